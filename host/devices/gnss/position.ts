// The position of a unit that moves, from a GNSS receiver on a serial port or from gpsd.

import type { Running, StatusListener } from '../device.js';
import { type Attempt, keepOpen, untilAborted } from '../input/keep-open.js';
import { LineSplitter } from '../serial/lines.js';
import { openPort } from '../serial/port.js';
import type { PositionFix, PositionSource } from './gnss.js';
import { watchGpsd } from './gpsd.js';
import { NmeaReader } from './nmea.js';

export interface PositionOptions {
  /** As often as the receiver gives one, which is usually each second. */
  onFix(fix: PositionFix): void;
  /** `up` means that fixes are coming. */
  onStatus: StatusListener;
  /** With no fix for this long the source is lost. The default is 60 s, which allows for a cold start. */
  stallMs?: number;
}

export function startPosition(source: PositionSource, { onFix, onStatus, stallMs = 60_000 }: PositionOptions): Running {
  async function use({ signal, alive }: Attempt): Promise<void> {
    const take = (fix: PositionFix | undefined) => fix && alive() && onFix(fix);
    if (source.kind === 'gpsd') return watchGpsd(source, signal, take);
    const lines = new LineSplitter();
    const reader = new NmeaReader();
    const port = await openPort({ path: source.path, baudRate: source.baudRate ?? 9600 }, signal, (bytes) => {
      for (const line of lines.push(bytes)) take(reader.read(line));
    });
    await untilAborted(port.lost).finally(port.release);
  }
  const suspect = source.kind === 'nmea' ? 'the baud rate' : 'that gpsd has a receiver';
  const reason = `No position has come for ${stallMs / 1000} s. Check the antenna's view of the sky, and ${suspect}.`;
  // Closing its port resets some receivers, which would never finish a cold start.
  return keepOpen(use, { onStatus, stall: { afterMs: stallMs, reason, keep: source.kind === 'nmea' } });
}
