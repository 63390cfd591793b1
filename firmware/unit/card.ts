// Takes up tocsin.toml from the boot partition, which any computer can edit.
// A version of the file is taken once, so that a later edit of the copy in /etc lasts. It is then on trial until the
// station has started with it, because settings can be valid and still not work on this unit.

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig, readConfigText } from '#host/config/load.js';
import type { Folders } from './folders.js';
import { replaceFile } from './replace-file.js';

interface Seen {
  version: 1;
  hashes: Record<string, string>;
  failure?: string;
}

/** Notepad's Save As adds .txt, and Explorer hides it. That is then the edited one, so it comes first. */
const NAMES = ['tocsin.toml.txt', 'tocsin.toml'];

const filesIn = (etc: string) => ({
  current: join(etc, 'tocsin.toml'),
  previous: join(etc, 'tocsin.toml.previous'),
  trial: join(etc, 'on-trial'),
  seen: join(etc, 'boot-seen.json'),
});

function readSeen(file: string): Seen {
  try {
    const { hashes, failure } = JSON.parse(readFileSync(file, 'utf8'));
    return { version: 1, hashes: { ...hashes }, failure };
  } catch {
    return { version: 1, hashes: {} };
  }
}

function refusal(what: string, why: string, hasEarlier: boolean): string {
  const state = hasEarlier
    ? 'The station is using its last good settings.'
    : 'There are no earlier settings, so THE STATION IS NOT RUNNING.';
  return `NOT IN USE: ${what}\n\n${why}\n\n${state}\nMend the file, save it, and start the unit again.`;
}

async function readSaved(boot: string, name: string) {
  const { text: raw, warning } = await readConfigText(join(boot, name));
  const text = raw.replace(/\r\n?/g, '\n');
  const verdict = `OK: the station is using ${name}.${warning ? `\n\nWARNING: ${warning}.` : ''}`;
  return { name, text, verdict, hash: createHash('sha256').update(text).digest('hex') };
}

/** Returns what to tell the owner, or undefined if the card has no settings. */
export async function takeUp({ boot, etc }: Folders): Promise<string | undefined> {
  const files = filesIn(etc);
  const seen = readSeen(files.seen);
  const present = existsSync(boot) ? readdirSync(boot) : [];
  const names = NAMES.flatMap((name) => present.filter((other) => other.toLowerCase() === name));
  let [name] = names;
  if (!name) return undefined;
  try {
    const saved = [];
    for (name of names) saved.push(await readSaved(boot, name));
    const current = existsSync(files.current) ? readFileSync(files.current, 'utf8') : undefined;
    const changed = saved.find((file) => file.hash !== seen.hashes[file.name] || current === undefined);
    if (!changed) {
      const edited = `OK: the station is using ${files.current}, which was edited after ${name}.\nChange ${name} to replace it.`;
      return seen.failure ?? saved.find(({ text }) => text === current)?.verdict ?? edited;
    }
    name = changed.name;
    parseConfig(changed.text, name, { needsSecrets: false });
    // Settings that are still on trial were never shown to be good.
    const isNew = current !== changed.text;
    if (current !== undefined && isNew && !existsSync(files.trial)) replaceFile(files.previous, current);
    // Nor were those that the image came with.
    if (isNew || !Object.keys(seen.hashes).length) replaceFile(files.trial, name);
    replaceFile(files.current, changed.text);
    const hashes = Object.fromEntries(saved.map((file) => [file.name, file.hash]));
    replaceFile(files.seen, JSON.stringify({ version: 1, hashes }));
    return changed.verdict;
  } catch (error) {
    return refusal(`${name} could not be taken up.`, (error as Error).message, existsSync(files.current));
  }
}

/**
 * Goes back to the settings before those on trial, and returns what to tell the owner. With none to go back to, the
 * trial goes on, since the cause may pass.
 */
export function rollBack({ etc }: Folders, reason: string): string {
  const files = filesIn(etc);
  const name = readFileSync(files.trial, 'utf8');
  const hasEarlier = existsSync(files.previous);
  const failure = refusal(`the station could not start with ${name}.`, reason, hasEarlier);
  if (!hasEarlier) return failure;
  replaceFile(files.current, readFileSync(files.previous));
  replaceFile(files.seen, JSON.stringify({ ...readSeen(files.seen), failure }));
  rmSync(files.trial);
  return failure;
}

export const isOnTrial = ({ etc }: Folders): boolean => existsSync(filesIn(etc).trial);
