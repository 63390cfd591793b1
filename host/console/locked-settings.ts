// What the page may not change in the config. With a command or a path, a login would be as good as a shell.

import { isAbsolute } from 'node:path';
import { lineFinder } from '../config/lines.js';
import type { ConfigMistake } from '../config/load.js';
import type { Config } from '../config/schema.js';

type Path = (string | number)[];

/** ALSA's `file` and `tee` devices write where they are told, and can start a command. */
export const PLAIN_DEVICE = /^(?!file|tee)[\w .-]+$|^(hw|plughw|default|sysdefault|dsnoop|dmix|front):[\w=,]+$/;

const keyOf = (path: Path): string => path.filter((part) => typeof part === 'string').join('.');

/** By shape and not by a list of keys, so that a new section is covered too. The schema makes every path absolute. */
function* powersIn(value: unknown, path: Path = []): Generator<{ path: Path; text: string }> {
  const name = String(path.at(-1));
  const isPower =
    /commands?$/.test(name) ||
    (typeof value === 'string' && (isAbsolute(value) || (name === 'device' && !PLAIN_DEVICE.test(value))));
  if (isPower) yield { path, text: `${keyOf(path)}=${JSON.stringify(value)}` };
  else if (value && typeof value === 'object') {
    for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value))
      yield* powersIn(item, [...path, key]);
  }
}

/** Removing a command or a path is allowed, and so is moving it about among tables of one kind. */
export function lockedChanges(running: Config, wanted: Config, toml: string): ConfigMistake[] {
  const lineOf = lineFinder(toml);
  const mistake = (path: Path, text: string) => ({
    line: lineOf(path),
    key: keyOf(path),
    message: `${keyOf(path)} ${text}`,
  });
  if (JSON.stringify(wanted.console) !== JSON.stringify(running.console))
    return [mistake(['console'], 'cannot be changed from the page. Edit the file, and reload the station.')];
  if (running.console?.edit === 'all') return [];
  const known = new Set([...powersIn(running)].map(({ text }) => text));
  const remedy = 'Edit the file and reload the station, or set edit = "all" under [console] there.';
  // The page cannot read the file, and must not have it sent to a server of its choosing.
  for (const [path, was, now] of [
    [['fleet'], running.fleet, wanted.fleet],
    [['output', 'icecast'], running.output?.icecast, wanted.output?.icecast],
  ] as const) {
    if (now?.password_file && now.url !== was?.url)
      return [mistake([...path, 'url'], `receives the password file, so the page may not set it. ${remedy}`)];
  }
  return [...powersIn(wanted)]
    .filter(({ text }) => !known.has(text))
    .map(({ path }) => mistake(path, `names a command or a file, which the page may not set. ${remedy}`));
}
