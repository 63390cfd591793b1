// `tocsin run`: the station.

import type { Command } from 'commander';
import type { Config } from '../config/schema.js';
import type { Devices } from '../station/devices.js';
import type { Station } from '../station/station.js';
import { parseTime } from './arguments.js';
import { entryPrinter } from './station/print.js';

interface Flags {
  config: string;
  replay?: Date;
  check?: true;
  json?: true;
}

async function openStation(config: Config, devices: Devices, flags: Flags): Promise<Station> {
  const { Station } = await import('../station/station.js');
  const station = new Station({ config, configFile: flags.config, devices });
  station.on('entry', await entryPrinter(station, flags.json));
  return station;
}

/** A second signal ends the process at once, which still leaves the lines safe. */
function onStopSignal(stop: () => void): void {
  const listener = () => {
    process.off('SIGINT', listener).off('SIGTERM', listener);
    stop();
  };
  process.on('SIGINT', listener).on('SIGTERM', listener);
}

async function replay(config: Config, start: Date, flags: Flags): Promise<void> {
  const { Replay, checkReplayable } = await import('../station/replay.js');
  checkReplayable(config);
  const devices = new Replay(start.getTime());
  const station = await openStation(config, devices, flags);
  onStopSignal(() => devices.interrupt());
  await devices.run(station);
}

async function live(config: Config, flags: Flags): Promise<void> {
  // Audio blocks are freed only when the young generation fills, so a large one holds tens of megabytes of them.
  (await import('node:v8')).setFlagsFromString('--semi-space-growth-factor=1');
  const { realDevices } = await import('../station/devices.js');
  const { connectSystemd } = await import('../devices/systemd.js');
  const station = await openStation(config, await realDevices(), flags);
  station.add(new (await import('../fleet/reporter.js')).Reporter(station));
  station.add(new (await import('../console/part.js')).WebConsole(station, { tell: console.error }));
  // The station must outlive whatever reads its output, and a full disk under a log file.
  for (const stream of [process.stdout, process.stderr]) stream.removeAllListeners('error').on('error', () => {});
  const systemd = connectSystemd({
    isHealthy: () => station.mayFeedWatchdog(),
    onError: (reason) => station.log({ event: 'notice', source: 'systemd', reason }),
  });
  station.on('entry', ({ event }) => {
    if (!['start', 'alarm', 'cleared'].includes(event)) return;
    const names = station.services.alarms.list().map(({ name }) => name);
    void systemd.status(names.length ? `Alarms: ${names.join(', ')}` : 'Monitoring');
  });
  const stopping = new Promise<void>((resolve) => onStopSignal(resolve));
  // The station logs a failure itself.
  process.on('SIGHUP', () => void station.reload('SIGHUP').catch(() => {}));
  station.add((await import('../station/status-socket.js')).statusSocket(() => station.status()));
  await station.start();
  await systemd.ready();
  await stopping;
  await Promise.all([systemd.stopping(), station.stop()]);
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
      const checks = flags.check && (await import('../config/warnings.js'));
      const { commandWarnings } = await import('../config/commands.js');
      const warnings = checks
        ? await checks.settingsWarnings(config)
        : [...(config.warning ? [config.warning] : []), ...commandWarnings(config)];
      if (checks && !flags.json) for (const line of checks.describeSettings(config)) console.error(line);
      for (const warning of warnings) console.error(`tocsin: warning: ${warning}.`);
      const verdict = JSON.stringify({ valid: true, ...(warnings.length && { warnings }) });
      if (flags.check) console.log(flags.json ? verdict : 'The config is valid.');
      else await (flags.replay ? replay(config, flags.replay, flags) : live(config, flags));
    });
}
