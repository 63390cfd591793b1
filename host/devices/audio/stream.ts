// What every audio input gives to the code above it.

/** Full scale is 32768 in an Int16Array and 1 in a Float32Array. */
export type Samples = Int16Array | Float32Array;

/** A stretch of audio: one array a channel, all of one length. The arrays are reused for the next block. */
export interface AudioBlock {
  sampleRateHz: number;
  channels: Samples[];
}

export interface AudioStream {
  /** Every block has this rate and this many channels. */
  sampleRateHz: number;
  channelCount: number;
  blocks: AsyncIterable<AudioBlock>;
  /** How much has been read, 0 to 1, where the length is known. */
  progress(): number | undefined;
  close(): void;
}

export const MAX_CHANNELS = 32;

/** The remedy for any audio that is not read here. */
export const CONVERT_HINT = 'Convert it to WAV first: ffmpeg -i FILE out.wav';

export function toFloat32(samples: Samples): Float32Array {
  if (samples instanceof Float32Array) return samples;
  const floats = new Float32Array(samples.length);
  for (let i = 0; i < samples.length; i++) floats[i] = (samples[i] as number) / 32768;
  return floats;
}
