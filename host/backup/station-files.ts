// Which files make up a station, besides its settings and its journal.

import { readdirSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Config } from '../config/schema.js';

const NAMES_FILE = /_file$|^tls_|^trust$/;

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch (error) {
    // One that may not be looked at must fail the backup, and not go missing from it.
    return (error as NodeJS.ErrnoException).code === 'EACCES';
  }
}

/** The path from `folder`, with forward slashes. Undefined if it lies outside. */
export function pathWithin(folder: string, path: string): string | undefined {
  const parts = relative(folder, path).split(sep);
  return parts[0] === '..' || isAbsolute(parts.join(sep)) ? undefined : parts.join('/');
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => !name.startsWith('.'));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw error;
  }
}

/** The credentials, the earlier settings and the like, by their paths in the state folder. */
export const stateFiles = (stateDir: string): string[] =>
  [
    ...namesIn(stateDir).filter((name) => name.endsWith('.json') || name === 'previous.toml'),
    ...namesIn(join(stateDir, 'attachments')).map((name) => `attachments/${name}`),
  ].filter((path) => isFile(join(stateDir, path)));

function* textsIn(value: unknown, key = ''): Generator<{ key: string; text: string }> {
  if (typeof value === 'string') yield { key, text: value };
  else if (value && typeof value === 'object') {
    for (const [name, item] of Object.entries(value)) yield* textsIn(item, Array.isArray(value) ? key : name);
  }
}

/** The password files, keys and certificates that the settings name, whether they are there or not. */
export const namedFiles = (config: Config): string[] =>
  [...textsIn(config)].flatMap(({ key, text }) => (NAMES_FILE.test(key) && isAbsolute(text) ? text : []));

/** The scripts in the station's own folder that its commands name. */
export const ownScripts = (config: Config): string[] =>
  [...textsIn(config)]
    .flatMap(({ key, text }) => (key === 'command' ? resolve(config.folder, text) : []))
    .filter((path) => pathWithin(config.folder, path) && isFile(path));
