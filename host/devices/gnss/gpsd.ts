// Fixes from gpsd, which sends a line of JSON for each report once it is asked to watch.

import { addAbortSignal } from 'node:stream';
import { TocsinError } from '../../errors.js';
import { openSocket } from '../connect.js';
import { LineSplitter } from '../serial/lines.js';
import type { PositionFix, PositionSource } from './gnss.js';
import { UNKNOWN_ACCURACY_M } from './nmea.js';

/** gpsd's statuses for dead reckoning alone, and for a simulation. */
const NOT_MEASURED = [5, 8];

const within = (value: unknown, limit: number): value is number =>
  typeof value === 'number' && Math.abs(value) <= limit;

export function readGpsdReport(line: string): PositionFix | undefined {
  try {
    const { class: kind, mode, status, lat, lon, eph, epx, epy } = JSON.parse(line);
    if (kind !== 'TPV' || !(mode >= 2) || NOT_MEASURED.includes(status)) return undefined;
    if (!within(lat, 90) || !within(lon, 180)) return undefined;
    const accuracyM = [eph, Math.hypot(epx, epy)].find((errorM) => within(errorM, 1e7) && errorM > 0);
    return { position: [lat, lon], accuracyM: accuracyM ?? UNKNOWN_ACCURACY_M };
  } catch {
    return undefined;
  }
}

/** Runs until the connection ends, and rejects with the reason. */
export async function watchGpsd(
  { host = '127.0.0.1', port = 2947 }: PositionSource & { kind: 'gpsd' },
  signal: AbortSignal,
  onReport: (fix: PositionFix | undefined) => void,
): Promise<never> {
  const fail = (cause: string): never => {
    throw new TocsinError(`Cannot read gpsd at ${host}:${port} (${cause}). Check that it is running.`);
  };
  const socket = await openSocket({ host, port }, signal).catch(({ code, message }) => fail(code ?? message));
  addAbortSignal(signal, socket);
  const lines = new LineSplitter();
  let cause = 'it closed the connection';
  socket.on('error', ({ code, message }: NodeJS.ErrnoException) => (cause = code ?? message));
  socket.on('data', (bytes) => {
    for (const line of lines.push(bytes)) onReport(readGpsdReport(line));
  });
  socket.write('?WATCH={"enable":true,"json":true};\n');
  await new Promise((resolve) => socket.on('close', resolve));
  return fail(cause);
}
