// RTS or DTR as a relay line. It is always active high: the kernel drops both lines when this process dies, and
// nothing can hold one up after that.

import type { StatusListener } from '../device.js';
import type { OutputLine } from '../gpio/gpio.js';
import { keepLine } from '../gpio/keep-line.js';
import { type ControlLine, openPort, relayLines } from './port.js';

export interface SerialLineOptions {
  path: string;
  line: ControlLine;
  onStatus: StatusListener;
}

export function openSerialLine({ path, line, onStatus }: SerialLineOptions): OutputLine {
  const relay = { path, line };
  relayLines.add(relay);
  const kept = keepLine(async (fail) => {
    const port = await openPort({ path }, new AbortController().signal);
    port.lost.addEventListener('abort', () => fail(port.lost.reason));
    return {
      drive: (active) => port.setLine(line, active),
      async close() {
        // Another user may keep the port open.
        await port.setLine(line, false).catch(() => {});
        await port.release();
      },
    };
  }, onStatus);
  return { set: kept.set, stop: () => kept.stop().then(() => void relayLines.delete(relay)) };
}
