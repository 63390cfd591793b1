// The tocsin.toml that goes onto the card: the user's own text, with the boards that were named on the command line.

import { parse } from 'smol-toml';
import { ConfigError, parseConfig, readConfigText, tidyToml } from '#host/config/load.js';
import { configTemplate } from '#host/config/template.js';
import { TocsinError } from '#host/errors.js';
import { boardNames } from '#host/unit/boards.js';

const TABLE = /^[ \t]*\[[ \t]*hardware[ \t]*\].*$/m;

function boardsIn(text: string) {
  try {
    return (parse(text).hardware ?? {}) as Record<string, unknown>;
  } catch {
    // parseConfig explains it.
    return {};
  }
}

function freshSettings(boards: { audio?: string; relays?: string }) {
  const text = configTemplate('WXYZ/FM', ['039173'], boards);
  try {
    return { text, config: parseConfig(text, 'tocsin.toml') };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    // There is no file yet, so each mistake is named by its option.
    const lines = error.mistakes.map(({ message }) => message.replace(/^hardware\./, '--'));
    // Boards that are known can only be wrong together, and rewiring them takes a file.
    const areKnown = (['audio', 'relays'] as const).every((kind) => {
      const name = boards[kind];
      return name === undefined || boardNames(kind).includes(name);
    });
    if (areKnown) lines.push('That takes --config FILE. Start from hw/reference/tocsin.toml.');
    throw new TocsinError(lines.join('\n'));
  }
}

export async function cardSettings({
  config: file,
  audio,
  relays,
}: {
  config?: string;
  audio?: string;
  relays?: string;
}) {
  if (file === undefined) return freshSettings({ audio, relays });
  const saved = await readConfigText(file);
  if (saved.warning) console.error(`tocsin: ${saved.warning}`);
  let text = tidyToml(saved.text);
  const given = boardsIn(text);
  for (const [key, name] of Object.entries({ relays, audio })) {
    if (name === undefined || given[key] === name) continue;
    if (key in given) {
      throw new TocsinError(`${file} has ${key} = "${given[key]}", but --${key} is ${name}. Leave one of them out.`);
    }
    if (!TABLE.test(text)) text += '\n[hardware]\n';
    text = text.replace(TABLE, (line) => `${line}\n${key} = ${JSON.stringify(name)}`);
  }
  return { text, config: parseConfig(text, file, { needsSecrets: false }) };
}
