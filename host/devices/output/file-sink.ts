// Plays to a WAV file.

import { TocsinError } from '../../errors.js';
import { keepOpen, untilAborted } from '../input/keep-open.js';
import { REMEDIES } from '../write-wav.js';
import { copies, FrameQueue } from './frame-queue.js';
import { GrowingWav } from './growing-wav.js';
import type { AudioSink, FileSinkOptions } from './output.js';

const TICK_MS = 20;

export function openFileSink(options: FileSinkOptions): AudioSink {
  const { path, sampleRateHz, channelCount = 1, paced, existing, onStatus } = options;
  const queue = new FrameQueue(channelCount);
  let file: GrowingWav | undefined;
  let failure: TocsinError | undefined;
  let onFailure = () => {};
  let timer: NodeJS.Timeout | undefined;
  let playedToMs = 0;

  const drop = () => {
    queue.clear();
    clearInterval(timer);
    timer = undefined;
  };
  const close = () => {
    drop();
    file?.close();
    file = undefined;
  };
  const guarded = (work: () => void) => {
    try {
      work();
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      const cause = code === 'ESPIPE' ? 'it is a pipe. Name a file' : (REMEDIES[code] ?? message);
      failure = new TocsinError(`Cannot write ${path}: ${cause}.`);
      close();
      onFailure();
    }
  };
  const playWhatIsDue = () => {
    const frames = Math.floor(((performance.now() - playedToMs) * sampleRateHz) / 1000);
    playedToMs += (1000 * frames) / sampleRateHz;
    guarded(() => file?.append(queue.take(frames)));
    if (!queue.frames) drop();
  };

  // At once, so that a replay which never waits loses nothing.
  guarded(() => (file = new GrowingWav(path, { sampleRateHz, channelCount }, existing === 'replace')));
  let reopening = false;
  const running = keepOpen(
    async ({ signal, alive }) => {
      if (reopening) {
        guarded(() => {
          file = new GrowingWav(path, { sampleRateHz, channelCount }, false);
          file.checkRoom();
        });
      }
      reopening = true;
      const failed = new Promise<void>((resolve) => (onFailure = resolve));
      if (file && alive()) await Promise.race([failed, untilAborted(signal)]);
      throw failure;
    },
    { onStatus },
  );

  return {
    sampleRateHz,
    write(...channels) {
      if (!file) return;
      if (!paced) return guarded(() => file?.append(channels));
      queue.push(copies(channels));
      if (!timer) playedToMs = performance.now();
      timer ??= setInterval(playWhatIsDue, TICK_MS);
    },
    queuedFrames: () => queue.frames,
    drop,
    stop() {
      close();
      return running.stop();
    },
  };
}
