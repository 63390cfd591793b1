// Puts a station together with its console and its other watchers, and ties it to the process's signals.

import type { Config } from '../../config/schema.js';
import type { Devices } from '../../station/devices.js';
import type { Station } from '../../station/station.js';
import { reportFailure } from '../exit.js';
import { entryPrinter } from './print.js';

interface Flags {
  config: string;
  json?: true;
}

export async function openStation(config: Config, devices: Devices, flags: Flags): Promise<Station> {
  const { Station } = await import('../../station/station.js');
  const station = new Station({ config, configFile: flags.config, devices });
  station.on('entry', await entryPrinter(station, flags.json));
  return station;
}

/** A second signal ends the process at once, which still leaves the lines safe. */
export function onStopSignal(stop: () => void): void {
  const listener = () => {
    process.off('SIGINT', listener).off('SIGTERM', listener);
    stop();
  };
  process.on('SIGINT', listener).on('SIGTERM', listener);
}

/** Resolves once it has started. It then runs until a signal stops it. */
export async function startLive(config: Config, flags: Flags, onListening?: (path: string) => void): Promise<void> {
  const { collectDuring, keepHeapSmall } = await import('./memory.js');
  keepHeapSmall();
  const { realDevices } = await import('../../station/devices.js');
  const { connectSystemd } = await import('../../devices/systemd.js');
  const station = await openStation(config, await realDevices(), flags);
  collectDuring(() => station.pending !== undefined);
  station.add(new (await import('../../fleet/reporter.js')).Reporter(station));
  station.add(new (await import('../../console/part.js')).WebConsole(station, { tell: console.error, onListening }));
  station.add(new (await import('../../heartbeat/heartbeat.js')).Heartbeat(station));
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
  station.add((await import('../../station/status-socket.js')).statusSocket(() => station.status()));
  await station.start();
  const { TOCSIN_NOTES } = process.env;
  if (TOCSIN_NOTES) {
    const { noteAlarms } = await import('../../unit/notes.js');
    // A station drops its alarms as it stops, and the card is read after that.
    void stopping.then(noteAlarms(TOCSIN_NOTES, () => station.services.alarms.list()));
  }
  await systemd.ready();
  stopping.then(() => Promise.all([systemd.stopping(), station.stop()])).catch(reportFailure);
}
