// A serial port as a plain source of bytes, for PCM or IQ.

import { Readable } from 'node:stream';
import type { ByteSource } from '../../audio/byte-source.js';
import { TocsinError } from '../../errors.js';
import { streamSource } from '../input/stream-source.js';
import { openPort } from './port.js';
import type { SerialPortOptions } from './serial.js';

/** A port cannot be told to wait. */
const MAX_UNREAD_BYTES = 1 << 22;

/** The source ends when the port closes or `signal` aborts. Fails with a TocsinError. */
export async function openSerialBytes(options: SerialPortOptions, signal: AbortSignal): Promise<ByteSource> {
  const stream = new Readable({ read() {} });
  let overrun = false;
  const port = await openPort(options, signal, (bytes) => {
    overrun ||= stream.readableLength > MAX_UNREAD_BYTES;
    stream.push(overrun ? null : bytes);
  });
  const end = () => {
    port.release();
    stream.push(null);
  };
  if (port.lost.aborted) end();
  port.lost.addEventListener('abort', end);
  const explain = async () => {
    if (overrun) throw new TocsinError(`${options.path} sends faster than this machine can follow. Use a lower rate.`);
  };
  return streamSource(stream, explain, end);
}
