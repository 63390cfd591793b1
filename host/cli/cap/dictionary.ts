// `--dictionary`: the user's own names, from a file of their own or from a station's config.

import { parse, TomlError } from 'smol-toml';
import { readConfigText, tidyToml } from '../../config/load.js';
import { TocsinError } from '../../errors.js';
import { checkDictionary, type Dictionary } from '../../spoken/dictionary.js';
import { tell } from '../tell.js';

function parseTable(text: string, file: string): Record<string, unknown> {
  try {
    return parse(tidyToml(text));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new TocsinError(
      `${file}, line ${error.line}: Give each name once, on a line such as "Wilkes-Barre" = "Wilks Berry", with straight quotes.`,
    );
  }
}

export async function loadDictionary(file: string): Promise<Dictionary> {
  const { text, warning } = await readConfigText(file);
  if (warning) tell(`warning: ${warning}`);
  const table = parseTable(text, file);
  const isConfig = [table.speech, table.station].some((section) => typeof section === 'object');
  const dictionary: unknown = isConfig
    ? ((table.speech as { dictionary?: unknown } | undefined)?.dictionary ?? {})
    : table;
  checkDictionary(dictionary, `${file}: `);
  if (!Object.keys(dictionary).length)
    tell(
      `warning: ${file} has no names. Add a line such as Bexar = "Bear"${isConfig ? ' under [speech.dictionary]' : ''}.`,
    );
  return dictionary;
}
