// Plays to a sound device through node-web-audio-api, in a process of its own. When a device goes, that library says
// nothing and spins a core forever, so the only sign is a frozen clock and the only cure is to end the process.
// Audio that has been handed over also plays on, unbroken, while this process is held up.

import { type ChildProcess, fork } from 'node:child_process';
import { TocsinError } from '../../errors.js';
import { type Attempt, keepOpen } from '../input/keep-open.js';
import { endOf, killOnAbort } from '../program.js';
import { copies, FrameQueue } from './frame-queue.js';
import type { AudioSink, DeviceSinkOptions } from './output.js';
import { type FromPlayer, LEAD_SECONDS, type PlayerReport, type ToPlayer } from './player-messages.js';

const FROZEN_MS = 1500;
const OPENING_MS = 15_000;
const REMEDY = 'Check its cable, and its name in tocsin devices.';

export function openDeviceSink({ device, sampleRateHz, channelCount = 1, onStatus }: DeviceSinkOptions): AudioSink {
  /** What is written before the first status. */
  let early: FrameQueue | undefined = new FrameQueue(channelCount);
  let player: ChildProcess | undefined;
  let queuedFrames = 0;
  let latencyFrames = 0;
  let sentMessages = 0;
  /** The frames in each of the latest messages, which the player has yet to act on. */
  let unanswered: number[] = [];

  const send = (message: ToPlayer) => {
    sentMessages++;
    unanswered.push(message === 'drop' ? 0 : (message[0]?.length ?? 0));
    // A player that has died is noticed by its exit.
    player?.send(message, () => {});
  };
  const takeReport = (report: PlayerReport) => {
    latencyFrames = report.latencyFrames;
    unanswered = unanswered.slice(unanswered.length - (sentMessages - report.messages));
    const reported = unanswered.reduce((sum, frames) => sum + frames, report.queuedFrames);
    // The position never goes back, though a report may be older than a drop.
    queuedFrames = Math.min(queuedFrames, reported);
  };
  const forget = () => {
    early = player = undefined;
    queuedFrames = sentMessages = 0;
    unanswered = [];
  };

  async function use({ signal, alive }: Attempt): Promise<void> {
    const child = fork(new URL('./player.js', import.meta.url), [device, String(sampleRateHz), String(channelCount)], {
      execArgv: ['--max-semi-space-size=1', '--expose-gc'],
      env: { ...process.env, JACK_NO_START_SERVER: '1' },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
      // Ctrl-C must leave it running, to play the EOM of an alert that is cut short.
      detached: true,
    });
    killOnAbort(child, signal);
    let refusal: string | undefined;
    child.on('message', (message: FromPlayer) => {
      if (typeof message === 'string') refusal = message;
      if (typeof message === 'string' || signal.aborted) return;
      player = child;
      if (early?.frames) send(early.take(Infinity));
      early = undefined;
      takeReport(message);
      alive();
    });
    const { summary } = await endOf(child);
    forget();
    throw new TocsinError(`Cannot play on ${device} (${refusal ?? summary}). ${REMEDY}`);
  }

  const running = keepOpen(use, {
    onStatus(status) {
      if (status.state !== 'up') forget();
      onStatus(status);
    },
    stall: { afterMs: FROZEN_MS, firstMs: OPENING_MS, reason: `${device} has stopped playing. ${REMEDY}` },
    maxRetryMs: 4000,
  });

  return {
    sampleRateHz,
    startDelayMs: LEAD_SECONDS * 1000,
    write(...channels) {
      if (!channels[0].length || !(player ?? early)) return;
      queuedFrames += channels[0].length;
      if (player) send(channels);
      else early?.push(copies(channels));
    },
    queuedFrames: () => queuedFrames,
    drop() {
      early?.clear();
      queuedFrames = Math.min(queuedFrames, player ? latencyFrames : 0);
      if (player) send('drop');
    },
    stop() {
      forget();
      return running.stop();
    },
  };
}
