// A decoder that is a device: it hears a sound output, and answers on a serial port.

import { setTimeout as sleep } from 'node:timers/promises';
import { toFloat32 } from '../../audio/stream.js';
import { openDeviceSink } from '../../devices/output/device-sink.js';
import { readSerialAlerts, type SerialInput } from '../../devices/serial/input.js';
import type { SerialEvent } from '../../devices/serial/serial.js';
import { TocsinError } from '../../errors.js';
import type { Decoder, Heard } from '../../lab/score/run.js';

/** The next message is made when this much is left to play, so that the sound has no break. */
const AHEAD_SECONDS = 3;
const POLL_MS = 50;

export interface Device {
  port: SerialInput;
  output: string;
  sampleRateHz: number;
  /** How long after the sound has ended its last answer may come. */
  waitSeconds: number;
}

/** Nothing is played unless the port opens. Both stay open until `signal` aborts, and losing either is an error. */
export async function openDevice(device: Device, signal: AbortSignal): Promise<Decoder> {
  const { port, output, sampleRateHz, waitSeconds } = device;
  let heard: Heard = { headers: new Set(), eoms: 0 };
  let fault: unknown;
  const onEvent = (event: SerialEvent) => {
    if (event.type === 'eom') heard.eoms++;
    // A header that we voted from a raw port's unequal copies is our work, and not the device's.
    if (event.type === 'header' && (port.protocol !== 'raw' || event.validation === 'matched')) {
      heard.headers.add(event.header);
    }
  };
  await new Promise<void>((onOpen, reject) => {
    const lose = (error: unknown) => {
      fault ??= error;
      reject(error);
    };
    const closed = new TocsinError(`${port.path} has closed. Check the device's cable and power.`);
    readSerialAlerts(port, { onEvent, onOpen, signal }).then(() => lose(closed), lose);
  });
  const sink = openDeviceSink({
    device: output,
    sampleRateHz,
    onStatus(status) {
      if (status.state === 'lost') fault ??= new TocsinError(status.reason);
    },
  });
  signal.addEventListener('abort', () => sink.stop());

  async function until(isDone: () => boolean): Promise<void> {
    while (!fault && !isDone()) await sleep(POLL_MS);
    if (fault) throw fault;
  }
  return () => {
    heard = { headers: new Set(), eoms: 0 };
    return {
      async push(bytes) {
        sink.write(toFloat32(new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2)));
        await until(() => sink.queuedFrames() < AHEAD_SECONDS * sampleRateHz);
      },
      async end() {
        await until(() => !sink.queuedFrames());
        const endMs = performance.now() + 1000 * waitSeconds;
        await until(() => performance.now() > endMs);
        return heard;
      },
    };
  };
}
