// Takes up tocsin.toml from the boot partition, which any computer can edit, and answers in a file beside it.
// A version of the file is taken once, so that a later edit of the copy in /etc lasts. It is then on trial until the
// station has started with it, because settings can be valid and still not work on this unit.

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig, readConfigText } from '../../dist/config/load.js';
import { replaceFile } from './replace-file.js';

/**
 * @typedef {{ boot: string, etc: string }} Folders
 * @typedef {{ version: 1, hashes: Record<string, string>, failure?: string }} Seen
 */

export const STATUS_FILE = 'tocsin-status.txt';

/** Notepad's Save As adds .txt, and Explorer hides it. That is then the edited one, so it comes first. */
const NAMES = ['tocsin.toml.txt', 'tocsin.toml'];

/** @param {string} etc */
const filesIn = (etc) => ({
  current: join(etc, 'tocsin.toml'),
  previous: join(etc, 'tocsin.toml.previous'),
  trial: join(etc, 'on-trial'),
  seen: join(etc, 'boot-seen.json'),
});

/** @type {(file: string) => Seen} */
function readSeen(file) {
  try {
    const { hashes, failure } = JSON.parse(readFileSync(file, 'utf8'));
    return { version: 1, hashes: { ...hashes }, failure };
  } catch {
    return { version: 1, hashes: {} };
  }
}

/** @type {(what: string, why: string, hasEarlier: boolean) => string} */
function refusal(what, why, hasEarlier) {
  const state = hasEarlier
    ? 'The station is using its last good settings.'
    : 'There are no earlier settings, so THE STATION IS NOT RUNNING.';
  return `NOT IN USE: ${what}\n\n${why}\n\n${state}\nMend the file, save it, and start the unit again.`;
}

/**
 * Returns what to tell the owner, or undefined if the card has no settings.
 * @type {(folders: Folders) => Promise<string | undefined>}
 */
export async function takeUp({ boot, etc }) {
  const files = filesIn(etc);
  const seen = readSeen(files.seen);
  const present = existsSync(boot) ? readdirSync(boot) : [];
  const names = NAMES.flatMap((name) => present.filter((other) => other.toLowerCase() === name));
  if (!names.length) return undefined;
  let [name] = names;
  try {
    /** @type {Record<string, string>[]} */
    const [texts, hashes, good] = [{}, {}, {}];
    for (name of names) {
      const { text, warning } = await readConfigText(join(boot, name));
      texts[name] = text.replace(/\r\n?/g, '\n');
      good[name] = `OK: the station is using ${name}.${warning ? `\n\nWARNING: ${warning}.` : ''}`;
      hashes[name] = createHash('sha256').update(texts[name]).digest('hex');
    }
    const hasCurrent = existsSync(files.current);
    const changed = names.find((other) => hashes[other] !== seen.hashes[other] || !hasCurrent);
    if (!changed) {
      if (seen.failure) return seen.failure;
      const inUse = names.find((other) => texts[other] === readFileSync(files.current, 'utf8'));
      return inUse
        ? good[inUse]
        : `OK: the station is using ${files.current}, which was edited after ${name}.\nChange ${name} to replace it.`;
    }
    name = changed;
    parseConfig(texts[name], name);
    // Settings that are still on trial were never shown to be good.
    const isNew = !hasCurrent || readFileSync(files.current, 'utf8') !== texts[name];
    if (hasCurrent && isNew && !existsSync(files.trial)) replaceFile(files.previous, readFileSync(files.current));
    // Nor were those that the image came with.
    if (isNew || !Object.keys(seen.hashes).length) replaceFile(files.trial, name);
    replaceFile(files.current, texts[name]);
    replaceFile(files.seen, JSON.stringify({ version: 1, hashes }));
    return good[name];
  } catch (error) {
    return refusal(`${name} could not be taken up.`, /** @type {Error} */ (error).message, existsSync(files.current));
  }
}

/**
 * Goes back to the settings before those on trial, and returns what to tell the owner. With none to go back to, the
 * trial goes on, since the cause may pass.
 * @type {(folders: Folders, reason: string) => string}
 */
export function rollBack({ etc }, reason) {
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

/**
 * With Windows line ends and a byte-order mark, so that every Notepad shows it rightly.
 * @type {(boot: string, text: string) => void}
 */
export function writeStatus(boot, text) {
  replaceFile(join(boot, STATUS_FILE), `\ufeff${text}\n`.replaceAll('\n', '\r\n'));
}
