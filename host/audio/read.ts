// Reads a whole recording into memory as one channel: for message audio, not for hours of it.

import { TocsinError } from '../errors.js';
import type { ByteSource } from './byte-source.js';
import { mixdown } from './mixdown.js';
import { type Convert, openAudio } from './open.js';
import { CONVERT_HINT, NO_AUDIO, toFloat32 } from './stream.js';

export interface MonoAudio {
  sampleRateHz: number;
  /** Nominally -1 to 1, and all finite. */
  samples: Float32Array;
}

export interface ReadAudioOptions {
  /** Stop after this much. To learn whether there was more than a limit, ask for a little over it. */
  maxSeconds?: number;
  /** Take input with no signature as s16le mono at this rate. Without it, such input is refused. */
  rawRateHz?: number;
}

/** Over all channels: 1 GB as floats. */
const MAX_SAMPLES = 250e6;

function joinFinite(parts: Float32Array[], frames: number): Float32Array {
  const whole = new Float32Array(frames);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  for (let i = 0; i < frames; i++) if (!Number.isFinite(whole[i])) whole[i] = 0;
  return whole;
}

export async function readMono(source: ByteSource, options: ReadAudioOptions, convert?: Convert): Promise<MonoAudio> {
  const stream = await openAudio(source, { rawRateHz: options.rawRateHz, convert });
  let sampleRateHz = 0;
  let parts: Float32Array[][] = [];
  let frames = 0;
  try {
    for await (const block of stream.blocks) {
      if (!sampleRateHz) parts = block.channels.map(() => []);
      sampleRateHz ||= block.sampleRateHz;
      if (block.sampleRateHz !== sampleRateHz) {
        throw new TocsinError(`Its sample rate changes part of the way through. ${CONVERT_HINT}`);
      }
      const maxFrames = Math.max(0, Math.round((options.maxSeconds ?? Infinity) * sampleRateHz));
      const channels = block.channels.map((samples) => toFloat32(samples.slice(0, maxFrames - frames)));
      const mono = channels.length === parts.length ? undefined : mixdown(channels);
      for (const [channel, part] of parts.entries()) part.push(mono ?? (channels[channel] as Float32Array));
      frames += channels[0]?.length ?? 0;
      if (frames >= maxFrames) break;
      if (frames * parts.length > MAX_SAMPLES) {
        const minutes = Math.floor(frames / sampleRateHz / 60);
        throw new TocsinError(`It is too long to hold: cut it to under ${minutes} minutes.`);
      }
    }
  } finally {
    stream.close();
  }
  if (!sampleRateHz) throw new TocsinError(NO_AUDIO);
  return { sampleRateHz, samples: mixdown(parts.map((channel) => joinFinite(channel.splice(0), frames))) };
}
