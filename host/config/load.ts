// Reads a config file. Every mistake is reported at once, each with its line, its key and the remedy.

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { type DecodedText, decodeText } from '../cap/encoding.js';
import { openSource } from '../devices/open-source.js';
import { readAtMost } from '../devices/read-bytes.js';
import { TocsinError } from '../errors.js';
import { keyOf, type Path, type Table, valueAt } from './description.js';
import { expandSecrets } from './environment.js';
import { lineFinder } from './lines.js';
import { type Config, configSchema, describeSchema, type Written } from './schema.js';
import { followPlaces, writtenIn } from './watched-places.js';

export interface ConfigMistake {
  line?: number;
  /** Such as `monitor.file`. Absent when the file is not TOML. */
  key?: string;
  /** The same with each table's index, such as `["monitor", 1, "file"]`. */
  path?: Path;
  message: string;
}

export interface LoadOptions {
  /** False for a program that sends nothing, and so can do without the secrets that the environment holds. */
  needsSecrets?: boolean;
}

/** `missing` is the key to mark, where the text is about its table. */
type Fault = { path: Path; text: string; missing?: string };

type Spellings = NonNullable<Written['sections']>;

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
  else if (line.startsWith('```')) remedy = 'Remove the lines of ``` that were copied with the settings.';
  else if (/"[^"]*\\/.test(line)) remedy = "Put a path with backslashes in 'single quotes'.";
  else if (/redefine|already/.test(error.message))
    remedy = 'Give each key and [table] once, and repeat only [[tables]].';
  return { line: error.line, key, message: `${key ?? 'this line'} is not valid TOML (${cause}). ${remedy}` };
}

function explain(issue: z.core.$ZodIssue, data: Table, secrets: Path[]): Fault[] {
  const [path, message] = [issue.path as Path, issue.message];
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({ path: [...path, key], text: `is not a setting. Use one of: ${message}.` }));
  }
  if (issue.code === 'custom' && issue.params?.sentence)
    return [{ path, text: message, missing: issue.params.missing }];
  const given = valueAt(data, path);
  if (given === undefined) return [{ path, text: `is missing. Add it: it must be ${message}.` }];
  // A failed reload goes into the journal, so a secret is never quoted.
  const isShown = typeof given !== 'object' && !secrets.some((secret) => secret.every((part, at) => part === path[at]));
  return [
    { path, text: `${isShown ? `cannot be ${JSON.stringify(given).slice(0, 60)}: it ` : ''}must be ${message}.` },
  ];
}

/** A mistake at a path of the schema, named as the file names it. */
export function mistakesIn(toml: string, spellings: Spellings = {}): (path: Path, text: string) => ConfigMistake {
  const lineOf = lineFinder(toml);
  return ([section = '', ...rest], text) => {
    const path = [Object.hasOwn(spellings, section) ? `${spellings[section]}` : section, ...rest];
    return { line: lineOf(path), key: keyOf(path), path, message: `${keyOf(path)} ${text}` };
  };
}

/** Gives each section the schema's name for it, and says how the file spelled those that it has renamed. */
function respell(written: Table): { data: Table; spellings: Spellings; faults: Fault[] } {
  const [data, spellings, faults] = [{ ...written }, {} as Spellings, [] as Fault[]];
  for (const { key, formerName } of describeSchema().keys ?? []) {
    if (!formerName || !(formerName in data)) continue;
    if (key in data) faults.push({ path: [formerName], text: `is the same table as [${key}]. Keep one of them.` });
    else spellings[key] = formerName;
    data[key] ??= data[formerName];
    delete data[formerName];
  }
  return { data, spellings, faults };
}

/** Web pages and word processors leave no-break spaces around keys. */
export const tidyToml = (text: string): string =>
  text.replace(/\r\n?/g, '\n').replace(/^[^"'#\n]+/gm, (start) => start.replace(/[\u00a0\ufeff]/g, ' '));

/** `file` names the text in messages, and its folder is where relative paths start. Throws a ConfigError. */
export function parseConfig(text: string, file: string, { needsSecrets = true }: LoadOptions = {}): Config {
  const toml = tidyToml(text);
  let written: Table;
  try {
    written = parse(toml) as Table;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new ConfigError(file, [syntaxMistake(error, toml)]);
  }
  const { data, spellings, faults } = respell(written);
  const { values, uses, unset, secrets } = expandSecrets(data, describeSchema());
  for (const { path, name } of needsSecrets ? unset : [])
    faults.push({
      path,
      text: `needs the environment variable ${name}, which is not set. Set it, or write the value here. If \${${name}} is part of the value itself, write $\${${name}}.`,
    });
  const result = configSchema(resolve(file)).safeParse(values, { jitless: true });
  if (result.success && !faults.length) {
    const asWritten = { ...writtenIn(data), sections: spellings };
    return followPlaces({ ...result.data, written: asWritten, ...(uses.length > 0 && { variables: uses }) });
  }
  const mistakeAt = mistakesIn(toml, spellings);
  faults.push(...(result.error?.issues ?? []).flatMap((issue) => explain(issue, data, secrets)));
  const mistakes = faults.map(({ path, text, missing }) => {
    const mistake = mistakeAt(path, text);
    return missing ? { ...mistake, path: mistake.path?.concat(missing) } : mistake;
  });
  throw new ConfigError(file, mistakes.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)).slice(0, MAX_MISTAKES));
}

async function readDecoded(file: string): Promise<DecodedText> {
  try {
    const bytes = await readAtMost(openSource(file), MAX_CONFIG_BYTES);
    if (!bytes) throw new TocsinError('It is over 1 MB, so it is no config file. Check the path.');
    return decodeText(bytes);
  } catch (error) {
    throw new TocsinError(`${file}: ${(error as Error).message}`);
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

export async function loadConfig(file: string, options?: LoadOptions): Promise<Config> {
  const { text, warning } = await readConfigText(file).catch((error: Error) => {
    throw existsSync(file) ? error : new TocsinError(`${error.message} \`tocsin init\` writes a new one.`);
  });
  const config = parseConfig(text, file, options);
  return warning ? { ...config, warning } : config;
}
