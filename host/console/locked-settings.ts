// What the page may not change in the config. With a command or a path, a login would be as good as a shell.

import { isAbsolute } from 'node:path';
import { keyOf, type Path } from '../config/description.js';
import { type ConfigMistake, mistakesIn } from '../config/load.js';
import type { Config } from '../config/schema.js';

/** ALSA's `file` and `tee` devices write where they are told, and can start a command. */
export const PLAIN_DEVICE = /^(?!file|tee)[\w .-]+$|^(hw|plughw|default|sysdefault|dsnoop|dmix|front):[\w=,]+$/;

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

/** The page cannot read the environment, and must not have any of it sent to a server of its choosing. */
export function lockedVariables(known: Config[], wanted: Config, toml: string, remedy: string): ConfigMistake[] {
  const routes = known.flatMap(({ variables = [] }) => variables.map(({ route }) => route));
  const text = `comes from the environment, so the page may not set it or change where it is sent. ${remedy}`;
  return (wanted.variables ?? [])
    .filter(({ route }) => !routes.includes(route))
    .map(({ path }) => mistakesIn(toml, wanted.written?.sections)(path, text));
}

/**
 * Removing a command or a path is allowed, and so is moving it about among tables of one kind. What the owner has
 * already put in the file, as `saved`, may be applied.
 */
export function lockedChanges(running: Config, wanted: Config, toml: string, saved = running): ConfigMistake[] {
  const mistake = mistakesIn(toml, wanted.written?.sections);
  if (JSON.stringify(wanted.console) !== JSON.stringify(running.console))
    return [mistake(['console'], 'cannot be changed from the page. Edit the file, and reload the station.')];
  if (running.console?.edit === 'all') return [];
  const known = new Set([...powersIn(running), ...powersIn(saved)].map(({ text }) => text));
  const remedy = 'Edit the file and reload the station, or set edit = "all" under [console] there.';
  // The page cannot read the file, and must not have it sent to a server of its choosing.
  for (const [path, was, now] of [
    [['fleet'], running.fleet, wanted.fleet],
    [['output', 'icecast'], running.output?.icecast, wanted.output?.icecast],
  ] as const) {
    if (now?.password_file && now.url !== was?.url)
      return [mistake([...path, 'url'], `receives the password file, so the page may not set it. ${remedy}`)];
  }
  const variables = lockedVariables([running, saved], wanted, toml, remedy);
  if (variables.length) return variables;
  return [...powersIn(wanted)]
    .filter(({ text }) => !known.has(text))
    .map(({ path }) => mistake(path, `names a command or a file, which the page may not set. ${remedy}`));
}
