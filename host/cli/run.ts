// `tocsin run`: the station.

import type { Command } from 'commander';
import type { Config } from '../config/schema.js';
import { parseTime } from './arguments.js';
import { onStopSignal, openStation, startLive } from './station/live.js';
import { tell } from './tell.js';

interface Flags {
  config: string;
  replay?: Date;
  check?: true;
  json?: true;
}

async function replay(config: Config, start: Date, flags: Flags): Promise<void> {
  const { Replay, checkReplayable } = await import('../station/replay.js');
  checkReplayable(config);
  const devices = new Replay(start.getTime());
  const station = await openStation(config, devices, flags);
  onStopSignal(() => devices.interrupt());
  await devices.run(station);
}

export function define(command: Command): void {
  command
    .description(
      'Run the station until it is stopped. SIGHUP reloads the config. A terminal gets a line a hazard, and a pipe every entry of the journal.',
    )
    .option('-c, --config <FILE>', 'the settings; `tocsin init` writes them', 'tocsin.toml')
    .option(
      '--replay <TIME>',
      'play the input files at full speed, with the clock starting at TIME, then end',
      parseTime,
    )
    .option('--check', 'check the config and end')
    .option('--json', 'print one JSON object a line')
    .action(async (flags: Flags) => {
      const config = await (await import('../config/load.js')).loadConfig(flags.config);
      const { describeSettings, settingsWarnings } = await import('../config/warnings.js');
      const warnings = await settingsWarnings(config);
      if (flags.check && !flags.json) for (const line of describeSettings(config)) console.error(line);
      for (const warning of warnings) tell(`warning: ${warning}.`);
      const verdict = JSON.stringify({ valid: true, ...(warnings.length && { warnings }) });
      if (flags.check) console.log(flags.json ? verdict : 'The config is valid.');
      else await (flags.replay ? replay(config, flags.replay, flags) : startLive(config, flags));
    });
}
