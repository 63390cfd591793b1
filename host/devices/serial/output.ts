// Alerts to a character generator, a sign or an encoder.

import type { Running, StatusListener } from '../device.js';
import { type Attempt, keepOpen, untilAborted } from '../input/keep-open.js';
import { alertFrame, eomFrame } from './frames.js';
import { openPort, type Port } from './port.js';
import { DEFAULT_BAUD_RATES, type OutputProtocol, type SerialAlert } from './serial.js';

export interface SerialOutputOptions {
  path: string;
  protocol: OutputProtocol;
  baudRate?: number;
  /** How long a frame waits for a lost port before it is given up. The default is 30 s. */
  holdMs?: number;
  onStatus: StatusListener;
}

/** Frames go in order. Each call resolves with whether its frame was sent, and never rejects. */
export interface SerialOutput extends Running {
  sendAlert(alert: SerialAlert): Promise<boolean>;
  sendEom(): Promise<boolean>;
}

export function openSerialOutput(options: SerialOutputOptions): SerialOutput {
  const { path, protocol, baudRate = DEFAULT_BAUD_RATES[protocol], holdMs = 30_000, onStatus } = options;
  const waiting = new Set<{ bytes: Buffer; settle(sent: boolean): void }>();
  let port: Port | undefined;
  let writing = false;
  let stopped = false;

  /** A frame that fails stays first, and is sent whole when the port returns. */
  async function writeWaiting(): Promise<void> {
    if (writing) return;
    writing = true;
    for (const frame of waiting) {
      if (
        !(await port?.write(frame.bytes).then(
          () => true,
          () => false,
        ))
      )
        break;
      frame.settle(true);
    }
    writing = false;
  }

  async function use({ signal, alive }: Attempt): Promise<void> {
    const own = await openPort({ path, baudRate }, signal);
    try {
      port = own;
      alive();
      writeWaiting();
      await untilAborted(own.lost);
    } finally {
      port = undefined;
      await own.release();
    }
  }

  const send = (bytes: Buffer) =>
    new Promise<boolean>((resolve) => {
      if (stopped || !bytes.length) return resolve(!stopped);
      const settle = (sent: boolean) => {
        waiting.delete(frame);
        clearTimeout(timer);
        resolve(sent);
      };
      const frame = { bytes, settle };
      const timer = setTimeout(settle, holdMs, false);
      waiting.add(frame);
      writeWaiting();
    });

  const running = keepOpen(use, { onStatus });
  return {
    sendAlert: (alert) => send(alertFrame(protocol, alert, new Date())),
    sendEom: () => send(eomFrame(protocol)),
    async stop() {
      stopped = true;
      await running.stop();
      for (const frame of waiting) frame.settle(false);
    },
  };
}
