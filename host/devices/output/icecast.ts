// An MP3 source for an Icecast server. ffmpeg encodes, in a process of its own, and never learns the password. Nothing
// here makes the caller wait: audio that cannot be sent is thrown away.

import { readFile } from 'node:fs/promises';
import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { interleave } from '../../audio/mixdown.js';
import { TocsinError } from '../../errors.js';
import { Deadline } from '../cap-audio/deadline.js';
import type { Running } from '../device.js';
import { type Attempt, keepOpen, untilAborted } from '../input/keep-open.js';
import { LogDecoder } from '../text-encoding.js';
import { acknowledgedBytes } from './acknowledged.js';
import { hasStalled, type Mount, openMount, tryLogin } from './icecast-server.js';
import { MountWatch, type WatchState } from './icecast-watch.js';
import { startMp3Encoder } from './mp3-encoder.js';
import type { SinkOptions } from './output.js';

export interface IcecastOptions extends SinkOptions {
  url: string;
  username: string;
  password?: string;
  passwordFile?: string;
  bitrateKbps: number;
  name: string;
  /** With `alerts`, it is connected only from `setOnAir(true)` until a little after `setOnAir(false)`. */
  connect?: 'always' | 'alerts';
  onTitleRefused: WatchState['onTitleRefused'];
}

export interface Icecast extends Running {
  /** One array a channel, at the pace of real time. */
  write(channels: Float32Array[]): void;
  setTitle(title: string): void;
  setOnAir(isOnAir: boolean): void;
  /**
   * Whether all that has been written has reached the server. More must be written meanwhile, to push it through the
   * encoder. If it has not, the stream is also reported lost. Never rejects.
   */
  confirm(): Promise<boolean>;
}

const STALL_MS = 8000;
const OPENING_MS = 15_000;
const MAX_BACKLOG_SECONDS = 10;
const TICK_MS = 50;
/** The encoder puts a little silence of its own first. */
const ENCODER_DELAY_SECONDS = 0.2;
const CONFIRM_MS = 10_000;
const TRY_LOGIN_EVERY_MS = 30_000;
/** Silence follows an alert for so long, which also keeps the connection for one that comes straight after. */
const LINGER_MS = 3000;
/** Liquidsoap's harbor plays nothing of a source until it has had 12 s, unless its buffer is set. */
const MIN_SECONDS = 13;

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
      .split(/[\r\n]/)[0]
      ?.trimEnd();
  return `Basic ${Buffer.from(`${username}:${saved ?? password}`).toString('base64')}`;
}

/** The audio for one connection, from its first sample. */
interface Intake {
  samples: PassThrough;
  seconds: number;
  /** Present once the server has taken the connection. */
  link?: { confirm(seconds: number): Promise<void>; fail(error: unknown): void };
}

export function openIcecast(options: IcecastOptions): Icecast {
  const { sampleRateHz, channelCount = 1, bitrateKbps, onStatus, onTitleRefused } = options;
  const url = new URL(options.url);
  const isForAlerts = options.connect === 'alerts';
  const maxBacklogBytes = MAX_BACKLOG_SECONDS * sampleRateHz * channelCount * Float32Array.BYTES_PER_ELEMENT;
  const state: WatchState = { title: '', hasAnswered: false, onTitleRefused };
  const newIntake = (): Intake => ({ samples: new PassThrough(), seconds: 0 });
  let intake: Intake | undefined;
  let isOnAir = false;
  /** After a connection has failed, only another one shows that the fault is over. */
  let hasFailed = false;

  /** Between alerts, a wrong password or a lost server must still raise its alarm. */
  async function awaitAlert(mount: Mount, { signal, alive }: Attempt): Promise<void> {
    let fault: unknown;
    let isUp = false;
    const check = async () => {
      const status = await tryLogin(mount, signal);
      if (!status && state.hasAnswered) throw hasStalled(url);
      state.hasAnswered ||= Boolean(status);
      isUp = true;
    };
    for (let dueMs = 0; !intake; await sleep(TICK_MS, undefined, { signal })) {
      if (fault) throw fault;
      if (isUp) alive();
      if (performance.now() < dueMs) continue;
      dueMs = performance.now() + TRY_LOGIN_EVERY_MS;
      check().catch((error) => (fault = error));
    }
  }

  /** Resolves when the connection is no longer needed. */
  async function send(mount: Mount, alive: Attempt['alive'], signal: AbortSignal): Promise<void> {
    const headers = { 'Content-Type': 'audio/mpeg', 'Ice-Name': options.name, 'Ice-Bitrate': `${bitrateKbps}` };
    const { socket, lost } = await openMount(mount, { ...headers, 'Ice-Public': '0' }, signal);
    const encoder = startMp3Encoder(options, signal);
    const watch = new MountWatch(mount, state, signal);
    const own = intake ?? newIntake();
    intake = own;
    own.samples.pipe(encoder.input);
    encoder.output.on('data', () => alive()).pipe(socket, { end: false });

    /** Ticks are counted, not time: when this process is held up, the server is not to blame. */
    async function until(isDone: () => boolean | Promise<boolean>): Promise<void> {
      for (let ticks = 0; !(await isDone()); ticks++) {
        if (ticks * TICK_MS > CONFIRM_MS) throw hasStalled(url);
        await sleep(TICK_MS, undefined, { signal });
      }
    }
    async function confirm(seconds: number): Promise<void> {
      await until(() => encoder.encodedSeconds() >= seconds + ENCODER_DELAY_SECONDS);
      const { bytesWritten } = socket;
      await until(async () => (await acknowledgedBytes(socket)) >= bytesWritten);
      // Those bytes may have reached only a proxy, or the machine of a frozen server.
      await watch.check();
      signal.throwIfAborted();
    }
    async function untilUnneeded(): Promise<void> {
      for (let idleMs = 0; idleMs < LINGER_MS || own.seconds < MIN_SECONDS; idleMs = isOnAir ? 0 : idleMs + TICK_MS) {
        if (idleMs === TICK_MS) await confirm(own.seconds);
        await sleep(TICK_MS, undefined, { signal });
      }
      intake = undefined;
    }

    const failed = new Promise<never>((_, fail) => {
      own.link = { confirm, fail };
      encoder.output.once('data', () => watch.run().catch(fail));
    });
    await Promise.race([failed, lost, encoder.ended, untilAborted(signal), ...(isForAlerts ? [untilUnneeded()] : [])]);
  }

  async function use(attempt: Attempt): Promise<void> {
    for (;;) {
      const connection = new Deadline(attempt.signal);
      try {
        const mount = { url, login: await loginOf(options) };
        if (isForAlerts && !hasFailed) await awaitAlert(mount, { ...attempt, signal: connection.signal });
        hasFailed = true;
        await send(mount, attempt.alive, connection.signal);
        hasFailed = false;
      } catch (error) {
        intake = undefined;
        throw error;
      } finally {
        connection.close();
      }
    }
  }

  const stall = { afterMs: STALL_MS, firstMs: OPENING_MS, reason: hasStalled(url).message };
  const running = keepOpen(use, { onStatus, stall, maxRetryMs: 5000 });
  return {
    write(channels) {
      if (!intake) return;
      if (intake.samples.writableLength > maxBacklogBytes) intake.link?.fail(hasStalled(url));
      intake.samples.write(Buffer.from(interleave(channels, channelCount).slice().buffer));
      intake.seconds += (channels[0]?.length ?? 0) / sampleRateHz;
    },
    setTitle(text) {
      state.title = text;
    },
    setOnAir(value) {
      // The alert's start is kept while the connection is made.
      if (value && !isOnAir && isForAlerts) intake ??= newIntake();
      isOnAir = value;
    },
    async confirm() {
      const own = intake;
      const seconds = own?.seconds ?? 0;
      while (own && own === intake && !own.link) await sleep(TICK_MS);
      try {
        await own?.link?.confirm(seconds);
        return Boolean(own?.link);
      } catch (error) {
        own?.link?.fail(error);
        return false;
      }
    },
    stop: () => running.stop(),
  };
}
