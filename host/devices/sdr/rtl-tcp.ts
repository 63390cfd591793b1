// A client for rtl_tcp. All numbers are big-endian.
//
//   from the server:  "RTL0"  tuner type[4]  number of gains[4],  then u8 IQ forever
//   to the server:    command[1]  value[4],  with no reply

import { ByteReader, latin1 } from '../../audio/byte-reader.js';
import type { IqStream } from '../../audio/iq-raw.js';
import { readRaw } from '../../audio/iq-raw.js';
import { TocsinError } from '../../errors.js';
import { openSocket } from '../connect.js';
import { withinLimit } from '../http.js';
import { streamSource } from '../input/stream-source.js';
import { parseAddress } from './address.js';
import { RTL_TCP_PORT } from './tuning.js';

export interface RtlSettings {
  address: string;
  sampleRateHz: number;
  centerHz: number;
  gainDb?: number;
  ppm?: number;
}

const SET = { frequency: 1, sampleRate: 2, manualGain: 3, gain: 4, ppm: 5 };
const TUNERS = [undefined, 'E4000', 'FC0012', 'FC0013', 'FC2580', 'R820T', 'R828D'];
const GREETING_BYTES = 12;
const SILENCE_MS = 5000;

const REMEDIES: Record<string, string> = {
  ECONNREFUSED: 'Nothing is listening there. Start rtl_tcp, with -a if it is on another machine.',
  ENOTFOUND: 'There is no such host. Check its name.',
};

const explained = ({ code = '', message }: NodeJS.ErrnoException): string =>
  REMEDIES[code] ?? `The connection failed (${message || code}). Check the server and the network.`;

function commands({ sampleRateHz, centerHz, gainDb, ppm = 0 }: RtlSettings): Buffer {
  // The correction is sent even when it is 0, since the server keeps its last client's.
  const list: [number, number][] = [
    [SET.sampleRate, sampleRateHz],
    [SET.ppm, ppm],
    [SET.frequency, centerHz],
    [SET.manualGain, gainDb === undefined ? 0 : 1],
  ];
  if (gainDb !== undefined) list.push([SET.gain, 10 * gainDb]);
  const bytes = Buffer.alloc(5 * list.length);
  for (const [i, [command, value]] of list.entries()) {
    bytes[5 * i] = command;
    bytes.writeUInt32BE(Math.round(value) >>> 0, 5 * i + 1);
  }
  return bytes;
}

/** The stream ends when the server closes it or `signal` aborts. */
export async function openRtlTcp(settings: RtlSettings, signal: AbortSignal): Promise<IqStream> {
  const endpoint = parseAddress(settings.address, RTL_TCP_PORT);
  const socket = await withinLimit({ timeoutMs: SILENCE_MS, signal }, (limit) => openSocket(endpoint, limit)).catch(
    (error) => {
      throw new TocsinError(explained(error));
    },
  );
  let failure: string | undefined;
  let greeted = false;
  let chip: string | undefined;
  socket.on('error', (error: NodeJS.ErrnoException) => {
    // A server that closes with a command unread resets the connection.
    if (greeted && (error.code === 'ECONNRESET' || error.code === 'EPIPE')) return;
    failure ??= explained(error);
  });
  socket.setTimeout(SILENCE_MS).on('timeout', () => {
    // This process may have been held up, and then the server is not to blame.
    const bytesRead = socket.bytesRead;
    setTimeout(() => {
      if (socket.bytesRead > bytesRead) return;
      const remedy = greeted ? 'Check the dongle and the network.' : 'It serves one client at a time: stop the other.';
      failure ??= `rtl_tcp has sent nothing for ${SILENCE_MS / 1000} s. ${remedy}`;
      socket.destroy();
    }, 250).unref();
  });
  const close = () => {
    signal.removeEventListener('abort', close);
    socket.destroy();
  };
  signal.addEventListener('abort', close);
  if (signal.aborted) close();
  const explain = async () => {
    if (failure) throw new TocsinError(failure);
  };
  const reader = new ByteReader(streamSource(socket, explain, close));
  try {
    const greeting = await reader.peek(GREETING_BYTES);
    if (greeting.length < GREETING_BYTES || latin1(greeting, 0, 4) !== 'RTL0') {
      throw new TocsinError('It did not answer as rtl_tcp does. Check the port.');
    }
    chip = TUNERS[Buffer.from(greeting).readUInt32BE(4)];
  } catch (error) {
    close();
    throw error;
  }
  greeted = true;
  reader.consume(GREETING_BYTES);
  socket.write(commands(settings));
  return { format: 'u8', blocks: readRaw(reader), tuner: () => ({ chip }), progress: () => undefined, close };
}
