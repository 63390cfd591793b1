// Reads the settings that the setup page has asked for.

import { ConfigError, type ConfigMistake, parseConfig } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import { lockedVariables } from '../locked-settings.js';
import { Refusal } from '../refusal.js';

/** The page has no lines to point at, but it can mark a field by its mistake's path. */
const refusal = (mistakes: ConfigMistake[]): Refusal =>
  new Refusal(422, mistakes.map(({ message }) => message).join(' '), { mistakes });

export function parseSetup(toml: string, file: string): Config {
  try {
    const config = parseConfig(toml, file, { needsSecrets: false });
    const mistakes = lockedVariables([], config, toml, 'Finish the setup, and then add it to the file.');
    if (mistakes.length) throw refusal(mistakes);
    return config;
  } catch (error) {
    throw error instanceof ConfigError ? refusal(error.mistakes) : error;
  }
}
