// Puts a backup's files in place. Nothing is touched until all of it has been checked, whatever it replaces is kept,
// and a failure puts everything back.

import { constants, existsSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { dirname, join, parse, resolve } from 'node:path';
import { ConfigError, loadConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import { journalPath } from '../store/database.js';
import { lockPath, lockState } from '../store/lock.js';
import { CONFIG_FILE, hashOf, type Manifest, OUTSIDE_FOLDER } from './manifest.js';
import { withStaging } from './staging.js';
import { isFile, namedFiles, pathWithin, stateFiles } from './station-files.js';
import { unpack } from './unpack.js';

export interface Restored {
  manifest: Manifest;
  config: Config;
  /** What its owner should know or do next, a sentence each. */
  notes: string[];
}

export class OccupiedError extends TocsinError {}

/** On a unit the settings are a link, which may lead to no file yet. */
async function followed(path: string): Promise<string> {
  const target = await fs.readlink(path).catch(() => undefined);
  return target ? resolve(dirname(path), target) : path;
}

async function move(from: string, to: string): Promise<void> {
  await fs.rename(from, to).catch(async (error) => {
    if (error.code !== 'EXDEV') throw error;
    // On another disk too, the file appears whole or not at all.
    const partial = `${to}.partial`;
    try {
      await fs.copyFile(from, partial, constants.COPYFILE_FICLONE);
      await flush(partial);
      await fs.rename(partial, to);
    } finally {
      await fs.rm(partial, { force: true });
    }
    await fs.rm(from);
  });
}

async function flush(path: string): Promise<void> {
  const file = await fs.open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** Under sudo, the station's own user must get the files. */
async function giveTo(folder: string, path: string): Promise<void> {
  const { uid, gid } = await fs.stat(folder);
  if (process.getuid?.() === 0) await fs.lchown(path, uid, gid).catch(() => {});
}

async function makeFolder(path: string): Promise<void> {
  if (existsSync(path)) return;
  await makeFolder(dirname(path));
  await fs.mkdir(path, 0o750);
  await giveTo(dirname(path), path);
}

/** The old station's files, and any other that differs from the one that would take its place. */
async function inTheWay(configFile: string, { manifest, config }: Omit<Restored, 'notes'>): Promise<string[]> {
  const { state_dir: stateDir } = config.station;
  const found = [
    configFile,
    ...['', '-wal', '-shm', '-journal'].map((end) => journalPath(stateDir) + end),
    ...stateFiles(stateDir).map((name) => join(stateDir, name)),
  ];
  for (const { path, sha256 } of manifest.files.filter((file) => file.path !== CONFIG_FILE)) {
    const file = join(config.folder, path);
    if (!isFile(file) || (await hashOf(file)) !== sha256) found.push(file);
  }
  return [...new Set(found)].filter((path) => existsSync(path));
}

/** Returns what lets go of them. */
async function lockStations(configFile: string, config: Config): Promise<() => void> {
  const old = await loadConfig(configFile, { needsSecrets: false }).catch(() => config);
  const unlocks: (() => void)[] = [];
  const unlock = () => {
    for (const each of unlocks) each();
  };
  for (const stateDir of new Set([old, config].map(({ station }) => station.state_dir))) {
    try {
      if (existsSync(lockPath(stateDir))) unlocks.push(lockState(stateDir));
    } catch (error) {
      unlock();
      if (!(error instanceof TocsinError)) throw error;
      throw new TocsinError(`A station is running on ${stateDir}. Stop it, and then restore.`);
    }
  }
  return unlock;
}

async function notesOn(configFile: string, { manifest, config }: Omit<Restored, 'notes'>): Promise<string[]> {
  const missing = namedFiles(config).filter((path) => !isFile(path));
  const unset = await loadConfig(configFile).then(
    () => [],
    (error) => (error instanceof ConfigError ? error.mistakes.map(({ message }) => message) : []),
  );
  const { formerStateDir } = manifest;
  return [
    ...(formerStateDir ? [`The state was in ${formerStateDir}, and is now in ${config.station.state_dir}.`] : []),
    ...missing.map((path) => {
      const copy = join(config.folder, OUTSIDE_FOLDER, pathWithin(parse(path).root, path) ?? '');
      return `The settings name ${path}, which is not here.${isFile(copy) ? ` Copy ${copy} there.` : ''}`;
    }),
    ...unset,
  ];
}

async function install(staging: string, configFile: string, unpacked: Omit<Restored, 'notes'>, mayReplace: boolean) {
  const { manifest, config } = unpacked;
  const { folder } = config;
  const old = await inTheWay(configFile, unpacked);
  if (old.length && !mayReplace) throw new OccupiedError(`${old[0]} is already there, so nothing was changed.`);
  const keptIn = join(folder, `replaced-${new Date().toISOString().replace(/[:.]/g, '-')}`);
  const moves: [from: string, to: string][] = [];
  async function place(from: string, to: string): Promise<void> {
    await makeFolder(dirname(to));
    await move(from, to);
    moves.unshift([from, to]);
    await giveTo(dirname(to), to);
  }
  try {
    // The settings go first and come last, so that a power cut leaves no station that is half of each.
    for (const path of old)
      await place(path === configFile ? await followed(path) : path, join(keptIn, pathWithin(folder, path) ?? ''));
    for (const { path } of config.feed) if (path && pathWithin(folder, path)) await makeFolder(path);
    const isLast = ({ path }: { path: string }) => Number(path === CONFIG_FILE);
    for (const { path, isProgram } of manifest.files.toSorted((a, b) => isLast(a) - isLast(b))) {
      const file = join(staging, path);
      await fs.chmod(file, isProgram ? 0o700 : 0o600).catch(() => {});
      await flush(file);
      await place(file, path === CONFIG_FILE ? await followed(configFile) : join(folder, path));
    }
  } catch (error) {
    for (const [from, to] of moves) await move(to, from).catch(() => {});
    throw error;
  }
  return old.length ? [`The files that were here are now in ${keptIn}.`] : [];
}

/** Restores into the folder of `configFile`. Throws an OccupiedError if that would replace something unasked. */
export function restore(
  source: AsyncIterable<Uint8Array>,
  { configFile: given, mayReplace }: { configFile: string; mayReplace: boolean },
): Promise<Restored> {
  const configFile = resolve(given);
  const folder = dirname(configFile);
  return withStaging(folder, async (staging) => {
    const unpacked = await unpack(source, staging, configFile);
    const unlock = await lockStations(configFile, unpacked.config);
    const notes = await install(staging, configFile, unpacked, mayReplace).finally(unlock);
    return { ...unpacked, notes: [...notes, ...(await notesOn(configFile, unpacked))] };
  }).catch((error) => {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    const remedy = code === 'ENOSPC' ? 'Free some space there' : 'Check the folder and its owner';
    throw new TocsinError(`Cannot restore into ${folder} (${code}), so nothing was changed. ${remedy}.`);
  });
}
