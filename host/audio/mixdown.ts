// Makes one array of several channels.

import { type AudioBlock, type Samples, toFloat32 } from './stream.js';

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] as number) * (b[i] as number);
  return sum;
}

/** A channel 30 dB under the loudest is unused, and would only lower the level. */
const UNUSED_POWER = 1e-3;

/** The mean of the channels in use. One that opposes the loudest is turned over, since it would cancel the sound. */
export function mixdown(channels: Float32Array[]): Float32Array {
  if (channels.length === 1) return channels[0] as Float32Array;
  const powers = channels.map((samples) => dot(samples, samples));
  const peakPower = Math.max(...powers);
  const loudest = channels[Math.max(0, powers.indexOf(peakPower))] as Float32Array;
  const used = channels.filter((_, channel) => !((powers[channel] as number) < UNUSED_POWER * peakPower));
  const mono = new Float32Array(loudest.length);
  for (const samples of used) {
    const gain = (dot(samples, loudest) < 0 ? -1 : 1) / used.length;
    for (let i = 0; i < mono.length; i++) mono[i] = (mono[i] as number) + gain * (samples[i] as number);
  }
  return mono;
}

/** Channels count from 1; with none, all are mixed. Undefined if the audio has no such channel. */
export function pickChannel({ channels }: AudioBlock, channel: number | undefined): Samples | undefined {
  if (channel) return channels[channel - 1];
  return channels.length === 1 ? channels[0] : mixdown(channels.map(toFloat32));
}

/** Frame by frame, as files and encoders take it. One array is for every channel. */
export function interleave(channels: Float32Array[], channelCount: number): Float32Array {
  const first = channels[0] as Float32Array;
  if (channelCount === 1) return first;
  const frames = new Float32Array(first.length * channelCount);
  for (let channel = 0; channel < channelCount; channel++) {
    const samples = channels[channel] ?? first;
    for (let i = 0; i < first.length; i++) frames[i * channelCount + channel] = samples[i] as number;
  }
  return frames;
}
