// Makes a backup of a station, which may be running.

import { execFile } from 'node:child_process';
import { access, chmod, constants, copyFile, mkdir, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, parse, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createGzip } from 'node:zlib';
import { parse as parseToml } from 'smol-toml';
import { create } from 'tar';
import { parseConfig, readConfigText, tidyToml } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import { journalPath } from '../store/database.js';
import { CONFIG_FILE, hashOf, MANIFEST_FILE, type Manifest, OUTSIDE_FOLDER, VERSION } from './manifest.js';
import { roomIn, withStaging } from './staging.js';
import { isFile, namedFiles, ownScripts, pathWithin, stateFiles } from './station-files.js';

export interface Backup {
  manifest: Manifest;
  /** The files that it was made from. */
  sources: string[];
  bytes: Readable;
}

const USUAL_STATE_DIR = 'state';
const STATE_DIR_VALUE = /^([^#\n]*?\bstate_dir["']?\s*=\s*)("(?:[^"\\\n]|\\.)*"|'[^'\n]*')/m;

/** A restored station must not share the state of the one that it came from, so its `state_dir` lies in its folder. */
function portable(text: string, { folder, station }: Config): { stateDir: string; movedText?: string } {
  const { state_dir: written = '' } = parseToml(tidyToml(text)).station as { state_dir?: string };
  const stateDir = pathWithin(folder, station.state_dir);
  if (stateDir !== undefined && !isAbsolute(written) && !written.includes('..')) return { stateDir };
  return { stateDir: USUAL_STATE_DIR, movedText: text.replace(STATE_DIR_VALUE, `$1"${USUAL_STATE_DIR}"`) };
}

async function fitsIn(folder: string, journal: string): Promise<boolean> {
  const sizes = await Promise.all([journal, `${journal}-wal`].map((path) => stat(path).catch(() => ({ size: 0 }))));
  return sizes.reduce((sum, { size }) => sum + size, 0) <= roomIn(folder);
}

/** Where to make a backup that goes to no file: beside the journal, unless that disk is full or read-only. */
export async function workFolderFor(stateDir: string): Promise<string> {
  const isUsable = await access(stateDir, constants.W_OK).then(
    () => fitsIn(stateDir, journalPath(stateDir)),
    () => false,
  );
  return isUsable ? stateDir : tmpdir();
}

async function copyJournal(from: string, to: string): Promise<void> {
  if (!(await fitsIn(dirname(to), from))) throw Object.assign(new Error('no room'), { code: 'ENOSPC' });
  const program = fileURLToPath(new URL('./snapshot.js', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [program, from, to]).catch(({ signal, code }) => {
    throw new TocsinError(`The copying of the journal was stopped (${signal ?? code}). Try again.`);
  });
  if (!stdout) return;
  const { message, code, isDamaged } = JSON.parse(stdout);
  if (isDamaged)
    throw new TocsinError(`${from} is damaged (${message}). Copy the whole folder instead, and check the disk.`);
  throw Object.assign(new Error(message), { code, path: from });
}

async function stage(configFile: string, staging: string): Promise<Omit<Backup, 'bytes'>> {
  const { text } = await readConfigText(configFile);
  const config = parseConfig(text, configFile, { needsSecrets: false });
  const { folder, station } = config;
  const { stateDir, movedText } = portable(text, config);
  const journal = journalPath(station.state_dir);
  const sources = new Map([[CONFIG_FILE, configFile]]);
  for (const path of [...namedFiles(config).filter(isFile), ...ownScripts(config)])
    sources.set(pathWithin(folder, path) ?? `${OUTSIDE_FOLDER}/${pathWithin(parse(path).root, path)}`, path);
  for (const name of stateFiles(station.state_dir))
    sources.set(posix.join(stateDir, name), join(station.state_dir, name));
  if (isFile(journal)) sources.set(posix.join(stateDir, parse(journal).base), journal);

  const files: Manifest['files'] = [];
  for (const [path, source] of sources) {
    const copy = join(staging, path);
    await mkdir(dirname(copy), { recursive: true });
    try {
      if (source === journal) await copyJournal(journal, copy);
      else if (path === CONFIG_FILE && movedText) await writeFile(copy, movedText);
      else await copyFile(source, copy);
    } catch (error) {
      // The station deletes old attachments as it runs.
      if ((error as NodeJS.ErrnoException).code === 'ENOENT' && !isFile(source)) continue;
      throw error;
    }
    const isProgram = Boolean((await stat(source).catch(() => ({ mode: 0 }))).mode & 0o100);
    files.push({ path, sha256: await hashOf(copy), isProgram });
    // A disk that was formatted for Windows has no modes.
    await chmod(copy, isProgram ? 0o700 : 0o600).catch(() => {});
  }
  const manifest: Manifest = {
    version: VERSION,
    station: station.id,
    madeAt: new Date().toISOString(),
    ...(movedText && { formerStateDir: station.state_dir }),
    files,
  };
  await writeFile(join(staging, MANIFEST_FILE), JSON.stringify(manifest, null, 2));
  return { manifest, sources: [...sources.values()] };
}

function explained(error: unknown, folder: string): unknown {
  const { code = '', path = folder } = error as NodeJS.ErrnoException;
  if (/ENOSPC|EDQUOT|SQLITE_FULL/.test(code))
    return new TocsinError(`There is no room in ${folder} for a copy of the journal. Back up to another disk.`);
  if (/EACCES|EPERM|SQLITE_(CANTOPEN|READONLY)/.test(code))
    return new TocsinError(`Cannot use ${path} (${code}). Run this as the station's user, or with sudo.`);
  return code ? new TocsinError(`Cannot make a backup in ${folder} (${code}). Check the folder and its disk.`) : error;
}

/** The files are first copied into `workFolder`, and they stay there until `use` has settled. */
export function withBackup<Result>(
  configFile: string,
  workFolder: string,
  use: (backup: Backup) => Promise<Result>,
): Promise<Result> {
  return withStaging(workFolder, async (staging) => {
    const staged = await stage(configFile, staging);
    // The library reads a name that starts with @ as another archive's.
    const paths = [MANIFEST_FILE, ...staged.manifest.files.map(({ path }) => path.replace(/^@/, './@'))];
    // Audio hardly shrinks at any level, so the quickest is used.
    const bytes = createGzip({ level: 1 });
    const archive = create({ cwd: staging, portable: true, strict: true, maxReadSize: 1 << 18 }, paths);
    archive.on('error', (error) => bytes.destroy(error as Error)).pipe(bytes);
    return use({ ...staged, bytes }).finally(() => bytes.on('error', () => {}).destroy());
  }).catch((error) => {
    throw explained(error, workFolder);
  });
}
