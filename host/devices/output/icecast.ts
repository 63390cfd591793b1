// An MP3 source for an Icecast server. ffmpeg encodes, in a process of its own, and never learns the password. Nothing
// here makes the caller wait: audio that cannot be sent is thrown away.

import { spawn } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { interleave } from '../../audio/mixdown.js';
import { TocsinError } from '../../errors.js';
import type { Running } from '../device.js';
import { INSTALL_FFMPEG } from '../ffmpeg.js';
import { type Attempt, keepOpen } from '../input/keep-open.js';
import { endOf, killOnAbort } from '../program.js';
import { LogDecoder } from '../text-encoding.js';
import { askStatus, cannotReach, type Mount, openMount, SERVER_REMEDY, sendTitle } from './icecast-server.js';
import type { SinkOptions } from './output.js';

export interface IcecastOptions extends SinkOptions {
  url: string;
  username: string;
  password?: string;
  passwordFile?: string;
  bitrateKbps: number;
  name: string;
  /** The server takes the audio and not the title. Told once a connection. */
  onTitleRefused(status: number | undefined): void;
}

export interface Icecast extends Running {
  /** One array a channel, at the pace of real time. */
  write(channels: Float32Array[]): void;
  setTitle(title: string): void;
}

/** At a constant rate. ffmpeg's AAC sends next to nothing for silence, and players then lag by minutes. */
const TO_MP3 = '-c:a libmp3lame -write_xing 0 -id3v2_version 0 -f mp3 -flush_packets 1 pipe:1';
const STALL_MS = 8000;
const OPENING_MS = 15_000;
const MAX_BACKLOG_SECONDS = 10;
const TITLE_TICK_MS = 100;
/** The server takes no title until it has started the mount, a moment after it says yes. */
const TITLE_RETRY_MS = 500;
const TITLE_TRIES = 6;
const ASK_EVERY_MS = 30_000;

async function loginOf({ username, password = '', passwordFile }: IcecastOptions): Promise<string> {
  const unreadable = ({ code }: NodeJS.ErrnoException): never => {
    throw new TocsinError(`Cannot read the Icecast password_file (${code}). Check its path, owner and mode.`);
  };
  const bytes = passwordFile ? await readFile(passwordFile).catch(unreadable) : undefined;
  const saved =
    bytes &&
    new LogDecoder()
      .decode(bytes)
      .trim()
      .split(/\s*[\r\n]/)[0];
  return `Basic ${Buffer.from(`${username}:${saved ?? password}`).toString('base64')}`;
}

export function openIcecast(options: IcecastOptions): Icecast {
  const { sampleRateHz, channelCount = 1, bitrateKbps, onStatus } = options;
  const url = new URL(options.url);
  const stalled = `Icecast at ${url.host} has stopped taking audio, or takes it too slowly. ${SERVER_REMEDY}`;
  const maxBacklogBytes = MAX_BACKLOG_SECONDS * sampleRateHz * channelCount * Float32Array.BYTES_PER_ELEMENT;
  let encoder: { input: Writable; fail(error: Error): void } | undefined;
  let title = '';

  /** Also notices a frozen server, whose socket can go on taking audio for minutes. */
  async function keepTitle(mount: Mount, signal: AbortSignal): Promise<never> {
    let [shown, dueMs, failures, hasAnswered] = ['', 0, 0, false];
    for (; ; await sleep(TITLE_TICK_MS, undefined, { signal })) {
      const wanted = title;
      const isNew = wanted !== shown;
      if (performance.now() < dueMs && (!isNew || failures)) continue;
      const ask = () => (isNew ? sendTitle(mount, wanted, signal) : askStatus(mount, signal));
      const status = (await ask()) ?? (await ask());
      signal.throwIfAborted();
      // A proxy may let the stream through and nothing else.
      if (!status && hasAnswered) throw new TocsinError(stalled);
      hasAnswered ||= Boolean(status);
      if (status === 200 || !isNew) [shown, failures] = [wanted, 0];
      else if (++failures === TITLE_TRIES) options.onTitleRefused(status);
      dueMs = performance.now() + (failures && failures < TITLE_TRIES ? TITLE_RETRY_MS : ASK_EVERY_MS);
    }
  }

  async function use({ signal, alive }: Attempt): Promise<void> {
    const mount = { url, login: await loginOf(options) };
    signal.throwIfAborted();
    const headers = { 'Content-Type': 'audio/mpeg', 'Ice-Name': options.name, 'Ice-Bitrate': `${bitrateKbps}` };
    const socket = await openMount(mount, { ...headers, 'Ice-Public': '0' }, signal);
    const from = `-v error -probesize 32 -analyzeduration 1 -f f32le -ar ${sampleRateHz} -ac ${channelCount} -i pipe:0`;
    // Ctrl-C must leave it running, to carry the EOM of an alert that is cut short.
    const child = spawn('ffmpeg', `${from} -b:a ${bitrateKbps}k ${TO_MP3}`.split(' '), {
      detached: true,
    });
    killOnAbort(child, signal);
    try {
      await new Promise((_, fail) => {
        encoder = { input: child.stdin.on('error', () => {}), fail };
        child.stdout.on('data', () => alive()).pipe(socket, { end: false });
        child.stdout.once('data', () => keepTitle(mount, signal).catch(fail));
        socket.on('error', (error) => fail(cannotReach(url, error as NodeJS.ErrnoException)));
        socket.on('close', () => fail(cannotReach(url)));
        endOf(child).then(({ missing, summary }) => {
          const cause = missing ? `needs ffmpeg. ${INSTALL_FFMPEG}` : `lost its encoder, ffmpeg (${summary}).`;
          fail(new TocsinError(`The Icecast stream ${cause}`));
        });
      });
    } finally {
      encoder = undefined;
      child.stdout.destroy();
    }
  }

  const stall = { afterMs: STALL_MS, firstMs: OPENING_MS, reason: stalled };
  const running = keepOpen(use, { onStatus, stall, maxRetryMs: 5000 });
  return {
    write(channels) {
      if (!encoder?.input.writable) return;
      if (encoder.input.writableLength > maxBacklogBytes) encoder.fail(new TocsinError(stalled));
      else encoder.input.write(Buffer.from(interleave(channels, channelCount).slice().buffer));
    },
    setTitle(text) {
      title = text;
    },
    stop: () => running.stop(),
  };
}
