// Reads a config file. Every mistake is reported at once, each with its line, its key and the remedy.

import { resolve } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { type DecodedText, decodeText } from '../cap/encoding.js';
import { openSource } from '../devices/open-source.js';
import { readAtMost } from '../devices/read-bytes.js';
import { TocsinError } from '../errors.js';
import { lineFinder } from './lines.js';
import { type Config, configSchema } from './schema.js';
import { followPlaces, writtenIn } from './watched-places.js';

export interface ConfigMistake {
  line?: number;
  /** Such as `monitor.file`. Absent when the file is not TOML. */
  key?: string;
  message: string;
}

const MAX_CONFIG_BYTES = 1 << 20;
const MAX_MISTAKES = 20;

export class ConfigError extends TocsinError {
  constructor(
    file: string,
    readonly mistakes: ConfigMistake[],
  ) {
    const describe = ({ line, message }: ConfigMistake) => `${file}${line ? `, line ${line}` : ''}: ${message}`;
    super(mistakes.map((mistake) => describe(mistake).replace(/\p{Cc}/gu, '\ufffd')).join('\n'));
  }
}

function syntaxMistake(error: TomlError, toml: string): ConfigMistake {
  const line = toml.split('\n')[error.line - 1] ?? '';
  const key = /^\s*([\w.-]+)\s*=/.exec(line)?.[1];
  const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
  let remedy = 'Write key = value, with text in "quotes" and lists in [brackets].';
  if (/[“”‘’]/.test(line)) remedy = 'Use straight quotes (") in place of curly ones.';
  else if (/"[^"]*\\/.test(line)) remedy = "Put a path with backslashes in 'single quotes'.";
  else if (/redefine|already/.test(error.message))
    remedy = 'Give each key and [table] once, and repeat only [[tables]].';
  return { line: error.line, key, message: `${key ?? 'this line'} is not valid TOML (${cause}). ${remedy}` };
}

function explain(issue: z.core.$ZodIssue, data: unknown): { path: PropertyKey[]; text: string }[] {
  const { path, message } = issue;
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({ path: [...path, key], text: `is not a setting. Use one of: ${message}.` }));
  }
  if (issue.code === 'custom' && issue.params?.sentence) return [{ path, text: message }];
  const given = path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], data);
  if (given === undefined) return [{ path, text: `is missing. Add it: it must be ${message}.` }];
  // A PIN, an address or a hook's header may be a secret, and a failed reload goes into the journal.
  const isShown =
    typeof given !== 'object' &&
    !path.some((key) => /^(pin|commands|urls?|headers|password.*|token.*|user)$/.test(String(key)));
  return [
    { path, text: `${isShown ? `cannot be ${JSON.stringify(given).slice(0, 60)}: it ` : ''}must be ${message}.` },
  ];
}

/** Web pages and word processors leave no-break spaces around keys. */
export const tidyToml = (text: string): string =>
  text.replace(/\r\n?/g, '\n').replace(/^[^"'#\n]+/gm, (start) => start.replace(/[\u00a0\ufeff]/g, ' '));

/** `file` names the text in messages, and its folder is where relative paths start. Throws a ConfigError. */
export function parseConfig(text: string, file: string): Config {
  const toml = tidyToml(text);
  let data: unknown;
  try {
    data = parse(toml);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new ConfigError(file, [syntaxMistake(error, toml)]);
  }
  const result = configSchema(resolve(file)).safeParse(data, { jitless: true });
  if (result.success) return followPlaces({ ...result.data, written: writtenIn(data) });
  const lineOf = lineFinder(toml);
  const mistakes = result.error.issues
    .flatMap((issue) => explain(issue, data))
    .map(({ path, text }) => {
      const key = path.filter((part) => typeof part === 'string').join('.');
      return { line: lineOf(path), key, message: `${key} ${text}` };
    });
  throw new ConfigError(file, mistakes.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)).slice(0, MAX_MISTAKES));
}

async function readDecoded(file: string): Promise<DecodedText> {
  try {
    const bytes = await readAtMost(openSource(file), MAX_CONFIG_BYTES);
    if (!bytes) throw new TocsinError('It is over 1 MB, so it is no config file. Check the path.');
    return decodeText(bytes);
  } catch (error) {
    const { message } = error as Error;
    throw new TocsinError(
      `${file}: ${message}${/no such file/.test(message) ? ' `tocsin init` writes a new one.' : ''}`,
    );
  }
}

/** The file's text, in whatever encoding it was saved, with a warning if a setting rests on a guess at that. */
export async function readConfigText(file: string): Promise<DecodedText> {
  const { text, warning: isGuessed } = await readDecoded(file);
  // A guess about a comment does no harm.
  const line = isGuessed ? text.split(/\r\n?|\n/).findIndex((each) => /^[^#]*[^\p{ASCII}]/u.test(each)) + 1 : 0;
  if (!line) return { text };
  return { text, warning: `${file}, line ${line}: not UTF-8, so it was read as Windows-1252. Save the file as UTF-8` };
}

export async function loadConfig(file: string): Promise<Config> {
  const { text, warning } = await readConfigText(file);
  const config = parseConfig(text, file);
  return warning ? { ...config, warning } : config;
}
