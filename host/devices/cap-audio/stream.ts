// Streamed audio (ECIG 3.5.3): a progressive download or a streaming server, decoded as it arrives.

import { ByteReader } from '../../audio/byte-reader.js';
import type { ByteSource } from '../../audio/byte-source.js';
import { type AudioBlock, toFloat32 } from '../../audio/stream.js';
import { Resampler } from '../../core/resampler.js';
import { TocsinError } from '../../errors.js';
import { AudioCap, messageLimitSeconds } from '../../same/audio-cap.js';
import { Deadline } from './deadline.js';
import { type CapAudioOptions, STREAM_TIMEOUT_MS } from './options.js';
import { openUri, wavOrMp3 } from './source.js';

export interface LiveAudio {
  /** Mono, already limited to the event's time. A stream that stalls or breaks simply ends, so the EOM can follow. */
  blocks: AsyncIterable<Float32Array>;
  /** Once it has ended: whether the limit ended it, and what went wrong, if anything did. */
  readonly cut: boolean;
  readonly failure: string | undefined;
  /** Call it if the blocks will not be read to their end. */
  close(): void;
}

function average({ channels }: AudioBlock): Float32Array {
  const mono = new Float32Array(channels[0]?.length ?? 0);
  for (const channel of channels.map(toFloat32)) {
    for (let i = 0; i < mono.length; i++) mono[i] = (mono[i] ?? 0) + (channel[i] ?? 0) / channels.length;
  }
  return mono;
}

async function* decode(source: ByteSource, toHz: number): AsyncGenerator<Float32Array> {
  const reader = new ByteReader(source);
  const isWav = (await wavOrMp3(reader)) === 'wav';
  const read = isWav
    ? (await import('../../audio/read-wav.js')).readWav
    : (await import('../../audio/read-mp3.js')).readMp3;
  let resampler: Resampler | undefined;
  let fromHz = 0;
  for await (const block of await read(reader)) {
    // A server that falls back to another source may change its rate.
    if (!resampler || block.sampleRateHz !== fromHz) {
      if (resampler) yield resampler.end();
      fromHz = block.sampleRateHz;
      resampler = new Resampler(fromHz, toHz);
    }
    yield resampler.push(average(block));
  }
  if (resampler) yield resampler.end();
}

/** Resolves with the first audio, and rejects if there is none in time. */
export async function openStream(uri: string, event: string, options: CapAudioOptions): Promise<LiveAudio> {
  const { sampleRateHz, streamTimeoutMs = STREAM_TIMEOUT_MS } = options;
  const deadline = new Deadline(options.signal);
  const cap = new AudioCap(event, sampleRateHz);
  let source: ByteSource | undefined;
  let decoded: AsyncGenerator<Float32Array> | undefined;
  let failure: string | undefined;
  let closed = false;

  function close(): void {
    if (closed) return;
    closed = true;
    deadline.close();
    source?.close();
    decoded?.return(undefined).catch(() => {});
  }

  async function* play(rest: AsyncGenerator<Float32Array>, first: Float32Array): AsyncGenerator<Float32Array> {
    // A server that trickles must not hold the air for longer than a whole message would.
    let patienceMs = messageLimitSeconds(event) * 1000 + streamTimeoutMs;
    try {
      yield cap.take(first);
      while (!cap.cut && !closed) {
        const startedMs = performance.now();
        deadline.set(Math.max(0, Math.min(streamTimeoutMs, patienceMs)), 'it stalled');
        const next = await rest.next();
        deadline.pause();
        patienceMs -= performance.now() - startedMs;
        if (next.done) return;
        yield cap.take(next.value);
      }
    } catch (error) {
      if (!closed) failure = (error as Error).message;
    } finally {
      close();
    }
  }

  try {
    deadline.set(streamTimeoutMs, `it did not start within ${streamTimeoutMs / 1000} s`);
    // What is played as it comes is never held, so its size does not matter.
    const download =
      options.download && (options.live ? { ...options.download, maxBytes: Infinity } : options.download);
    source = await openUri(uri, { ...options, download }, deadline.signal);
    decoded = decode(source, sampleRateHz);
    const first = await decoded.next();
    if (first.done) throw new TocsinError('it holds no audio');
    deadline.pause();
    return {
      blocks: play(decoded, first.value),
      get cut() {
        return cap.cut;
      },
      get failure() {
        return failure;
      },
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
