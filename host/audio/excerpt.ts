// Gathers a stretch of a recording for the lab, with its channels kept apart.

import { resample } from '../core/resampler.js';
import { joinSamples } from '../core/samples.js';
import type { Recording } from '../lab/analyze.js';
import { type AudioBlock, toFloat32 } from './stream.js';

/** Audio of one rate and channel count. A stream's advertisement and its program often differ in both. */
interface Part {
  sampleRateHz: number;
  startSeconds: number;
  /** The blocks of each channel. */
  channels: Float32Array[][];
}

export class Excerpt {
  /** How far the recording has been read, and how much of that was kept. */
  seconds = 0;
  keptSeconds = 0;
  /** The highest of any part. */
  sampleRateHz = 0;
  channelCount = 0;
  readonly #parts: Part[] = [];

  constructor(
    private readonly fromSeconds: number,
    private readonly toSeconds: number,
  ) {}

  /** How many samples `join` would give, over all channels. */
  get sampleCount(): number {
    return Math.round(this.keptSeconds * this.sampleRateHz) * this.channelCount;
  }

  add({ sampleRateHz, channels }: AudioBlock): void {
    const startSeconds = this.seconds;
    const frameAt = (time: number) => Math.max(0, Math.round((time - startSeconds) * sampleRateHz));
    const kept = channels.map((samples) =>
      toFloat32(samples.slice(frameAt(this.fromSeconds), frameAt(this.toSeconds))),
    );
    this.seconds += (channels[0]?.length ?? 0) / sampleRateHz;
    if (!kept[0]?.length) return;
    let part = this.#parts.at(-1);
    if (part?.sampleRateHz !== sampleRateHz || part.channels.length !== kept.length) {
      part = { sampleRateHz, startSeconds, channels: kept.map(() => []) };
      this.#parts.push(part);
    }
    for (const [channel, samples] of kept.entries()) part.channels[channel]?.push(samples);
    this.keptSeconds += kept[0].length / sampleRateHz;
    this.sampleRateHz = Math.max(this.sampleRateHz, sampleRateHz);
    this.channelCount = Math.max(this.channelCount, kept.length);
  }

  /** Parts that differ are brought to the highest rate and channel count, and the note says so. Call it once. */
  join(): Recording {
    const { sampleRateHz, channelCount } = this;
    const parts = this.#parts.map((part) =>
      part.channels.map((blocks) => {
        const samples = joinSamples(blocks.splice(0));
        return part.sampleRateHz === sampleRateHz ? samples : resample(samples, part.sampleRateHz, sampleRateHz);
      }),
    );
    const [, second] = this.#parts;
    if (!second) return { sampleRateHz, channels: parts[0] ?? [] };
    const channels = Array.from({ length: channelCount }, (_, channel) =>
      joinSamples(parts.map((part) => part[channel % part.length] as Float32Array)),
    );
    const change = `Its rate or channel count changes at ${second.startSeconds.toFixed(2)} s`;
    return { sampleRateHz, channels, note: `${change}, so its parts were joined at ${sampleRateHz} Hz.` };
  }
}
