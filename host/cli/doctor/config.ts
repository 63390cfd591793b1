// The settings: whether they load, and whether they make a station that can hear and air.

import { accessSync, constants } from 'node:fs';
import { ConfigError, loadConfig } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import { describeSettings, settingsWarnings } from '../../config/warnings.js';
import { AS_STATION_USER, about, errorCode, type Finding, failed, failedWith, ok, warning } from './finding.js';

function doubts({ output, rule }: Config): Finding[] {
  if (!output || rule.length) return [];
  return [warning('with no rule, only EAN, NPT and RMT are relayed', 'Add a [[rule]] for the warnings to relay.')];
}

export async function checkConfig(file: string): Promise<{ config?: Config; findings: Finding[] }> {
  try {
    accessSync(file, constants.R_OK);
  } catch (error) {
    const code = errorCode(error);
    const remedy = code === 'EACCES' ? AS_STATION_USER : 'Name it with --config, or write one with tocsin init.';
    return {
      findings: [
        about(file, failed(code === 'ENOENT' ? 'there is no such file' : `it cannot be read (${code})`, remedy)),
      ],
    };
  }
  try {
    const config = await loadConfig(file);
    const warnings = (await settingsWarnings(config)).map((words) => {
      const at = words.search(/(?<!\bSte?)\. (?=[A-Z])/);
      return warning(words.slice(0, at), `${words.slice(at + 2)}.`);
    });
    const echoes = describeSettings(config).map((line) => ok(line));
    return { config, findings: [about(file, ok('it is valid')), ...echoes, ...warnings, ...doubts(config)] };
  } catch (error) {
    if (!(error instanceof ConfigError)) return { findings: [failedWith(error, 'Check the path.')] };
    const findings = error.mistakes.map(({ line, message }) =>
      about(
        line ? `${file}, line ${line}` : file,
        failedWith(message, 'Correct that line: docs/config.md lists every key.'),
      ),
    );
    return { findings };
  }
}
