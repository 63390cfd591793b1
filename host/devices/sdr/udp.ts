// Audio over UDP, as gqrx and SDR++ send it: each datagram is 16-bit little-endian samples, with no header.
//
//   openUdpAudio     one stream to pull, which never ends by itself
//   startUdpAudio    live audio forever, with word of when the sender stops

import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { ByteReader } from '../../audio/byte-reader.js';
import { readPcm } from '../../audio/pcm.js';
import type { AudioStream } from '../../audio/stream.js';
import { checkSampleRate } from '../../core/load.js';
import { TocsinError } from '../../errors.js';
import type { Running } from '../device.js';
import type { AudioInputOptions } from '../input/input.js';
import { keepOpen } from '../input/keep-open.js';
import { pump } from '../input/start.js';
import { type Address, parseAddress } from './address.js';

export interface UdpInput {
  /** PORT, or HOST:PORT to listen on an address other than loopback. */
  address: string;
  /** The default is 48000. */
  sampleRateHz?: number;
  /** The default is 1. */
  channelCount?: 1 | 2;
}

export const UDP_PORT = 7355;
/** A sender cannot be told to wait. Past this, about 45 s of audio, what comes is dropped. */
const MAX_UNREAD_BYTES = 1 << 22;

const REMEDIES: Record<string, string> = {
  EADDRINUSE: 'Another program is listening on that port. Stop it, or choose another port.',
  EADDRNOTAVAIL: "That is not an address of this machine. Give this machine's address, not the sender's.",
  EACCES: 'Permission to listen on that port was denied. Choose one above 1023.',
};

const explain = ({ code = '', message }: NodeJS.ErrnoException): TocsinError =>
  new TocsinError(REMEDIES[code] ?? `It cannot be listened on (${message}). Check the address.`);

/** With no host, both loopback addresses: gqrx sends to `localhost`, which is ::1 on some machines. */
export function udpAddresses(address: string): Address[] {
  const { host, port } = parseAddress(address, UDP_PORT);
  const isLoopback = /^\s*(:?\d*|localhost(:\d+)?)\s*$/i.test(address);
  return (isLoopback ? ['127.0.0.1', '::1'] : [host]).map((each) => ({ host: each, port }));
}

/** Whether listening failed only because this machine has IPv6 turned off. */
export const lacksIpv6 = ({ code = '' }: NodeJS.ErrnoException): boolean =>
  ['EADDRNOTAVAIL', 'EAFNOSUPPORT'].includes(code);

async function bindUdp(address: string): Promise<Socket[]> {
  const sockets: Socket[] = [];
  for (const { host, port } of udpAddresses(address)) {
    const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4');
    try {
      await once(socket.bind(port, host), 'listening');
      sockets.push(socket);
    } catch (error) {
      socket.close();
      if (sockets.length && lacksIpv6(error as Error)) continue;
      for (const other of sockets) other.close();
      throw explain(error as Error);
    }
  }
  return sockets;
}

/** Fails with a TocsinError. The stream ends when `signal` aborts. */
export async function openUdpAudio(input: UdpInput, signal: AbortSignal): Promise<AudioStream> {
  const { sampleRateHz = 48_000, channelCount = 1 } = input;
  checkSampleRate(sampleRateHz);
  const sockets = await bindUdp(input.address);
  const unread = Buffer.allocUnsafe(MAX_UNREAD_BYTES);
  let unreadBytes = 0;
  let closed = false;
  let failure: TocsinError | undefined;
  let wake = () => {};
  const close = () => {
    signal.removeEventListener('abort', close);
    if (!closed) for (const socket of sockets) socket.close();
    closed = true;
    wake();
  };
  for (const socket of sockets) {
    socket.on('error', (error) => {
      failure ??= explain(error);
      close();
    });
    socket.on('message', (datagram) => {
      // A stray byte would put every later sample out of step.
      unreadBytes += datagram.copy(unread, unreadBytes, 0, datagram.length - (datagram.length % (2 * channelCount)));
      if (unreadBytes) wake();
    });
    try {
      socket.setRecvBufferSize(MAX_UNREAD_BYTES);
    } catch {
      // Linux takes what it allows, and other systems refuse. Their default holds enough for a sender in real time.
    }
  }
  signal.addEventListener('abort', close);
  if (signal.aborted) close();

  async function read(target: Uint8Array): Promise<number> {
    if (!unreadBytes && !closed) {
      await new Promise<void>((resolve) => (wake = resolve));
      // Lets the other datagrams that are waiting join this one.
      await new Promise(setImmediate);
    }
    if (failure) throw failure;
    const count = unread.copy(target, 0, 0, unreadBytes);
    unread.copyWithin(0, count, unreadBytes);
    unreadBytes -= count;
    return count;
  }
  const blocks = readPcm(new ByteReader({ read, close }), { encoding: 's16', sampleRateHz, channelCount }, Infinity);
  return { format: 'raw', blocks, progress: () => undefined, close };
}

/** The port stays open while the sender is silent. */
export function startUdpAudio(input: UdpInput, { onAudio, onStatus, stallMs = 15_000 }: AudioInputOptions): Running {
  const reason = `No audio has come for ${stallMs / 1000} s. Check that the radio program is sending to this port.`;
  return keepOpen(async (attempt) => pump(await openUdpAudio(input, attempt.signal), attempt, onAudio), {
    onStatus,
    stall: { afterMs: stallMs, reason, keep: true },
  });
}
