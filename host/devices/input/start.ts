// Runs an audio input live, forever.

import { closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { AudioBlock, AudioStream } from '../../audio/stream.js';
import { TocsinError } from '../../errors.js';
import { BLOCK_MS, type StartAudioInput } from './input.js';
import { type Attempt, keepOpen } from './keep-open.js';
import { isStandardInput, openAudioInput } from './open.js';
import { Played } from './played.js';
import { HLS_PIECE_MS, openStream, STREAM_REMEDY, STREAM_STALL_MS } from './stream.js';

const SOURCES = {
  device: { stallMs: 3000, firstMs: 10_000, maxRetryMs: 2000, remedy: 'Check the sound card and its cable.' },
  file: { stallMs: 15_000, maxRetryMs: 500, remedy: 'Check the program that writes to the pipe.' },
  serial: { stallMs: 15_000, maxRetryMs: 2000, remedy: 'Check the board and its cable.' },
  // A playlist's first entries may be dead.
  url: { stallMs: STREAM_STALL_MS, firstMs: 30_000, maxRetryMs: 10_000, remedy: STREAM_REMEDY },
};

function isPipe(path: string): boolean {
  try {
    const stats = isStandardInput(path) ? fstatSync(0) : statSync(path);
    return stats.isFIFO() || stats.isSocket();
  } catch {
    return false;
  }
}

/** Hands on a stream in short blocks until it ends, and closes it. `paced` holds each block until it is due. */
export async function pump(
  stream: AudioStream,
  { signal, alive }: Attempt,
  onAudio: (block: AudioBlock) => void,
  paced = false,
): Promise<void> {
  const restMs = stream.format === 'hls' ? HLS_PIECE_MS : 0;
  let dueMs = performance.now();
  try {
    for await (const block of stream.blocks) {
      const { sampleRateHz, channels } = block;
      const frames = channels[0]?.length ?? 0;
      const step = Math.ceil((sampleRateHz * BLOCK_MS) / 1000);
      if (!paced && frames <= 2 * step) {
        if (!alive(restMs)) return;
        onAudio(block);
        continue;
      }
      for (let at = 0; at < frames; at += step) {
        dueMs += (1000 * Math.min(step, frames - at)) / sampleRateHz;
        if (paced) await sleep(Math.max(0, dueMs - performance.now()), undefined, { signal });
        if (!alive(restMs)) return;
        onAudio({ sampleRateHz, channels: channels.map((samples) => samples.subarray(at, at + step)) });
      }
      // A writer that is always ahead must not starve the other inputs.
      await nextTurn();
    }
  } finally {
    stream.close();
  }
}

export const startAudioInput: StartAudioInput = (input, { onAudio, onStatus, stallMs, steady, onTitle }) => {
  const source = SOURCES[input.kind];
  const afterMs = stallMs ?? source.stallMs;
  const path = input.kind === 'file' ? input.path : undefined;
  const once = path !== undefined && isStandardInput(path);
  let playedFile = false;
  const played = new Played();
  /** A second reader, so that the pipe's next writer is not killed by SIGPIPE between two openings. */
  let spareFd: number | undefined;
  const closeSpare = () => spareFd === undefined || closeSync(spareFd);

  const use = async (attempt: Attempt) => {
    const pipe = path !== undefined && isPipe(path);
    const paced = path !== undefined && !pipe;
    if (pipe && !once) {
      const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      closeSpare();
      spareFd = fd;
    }
    const take = (block: AudioBlock) => {
      playedFile = paced;
      onAudio(block);
    };
    played.mayBeLive = input.kind !== 'url';
    played.hasRepeat = false;
    const stream = await (input.kind === 'url'
      ? openStream(input.url, { ...input, onTitle, played }, attempt.signal)
      : openAudioInput(input, attempt.signal));
    const comesAhead = stream.format === 'hls' || stream.progress() !== undefined;
    await pump(stream, attempt, take, paced || (steady && comesAhead));
    if (paced || once || !played.mayBeLive) return;
    const what = played.hasRepeat ? 'It gives a recording that has been played' : 'The audio has ended';
    throw new TocsinError(`${what}. ${source.remedy}`);
  };

  const running = keepOpen(use, {
    onStatus,
    stall: {
      afterMs,
      firstMs: 'firstMs' in source && !stallMs ? source.firstMs : 0,
      reason: `No audio has come for ${afterMs / 1000} s. ${source.remedy}`,
      keep: path !== undefined,
    },
    maxRetryMs: source.maxRetryMs,
    // A file that breaks off would otherwise play its alerts again and again.
    canRetry: () => !once && !playedFile,
  });
  return {
    async stop() {
      await running.stop();
      closeSpare();
      spareFd = undefined;
    },
  };
};
