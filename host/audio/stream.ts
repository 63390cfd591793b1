// What every audio input gives to the code above it.

/** Full scale is 32768 in an Int16Array and 1 in a Float32Array. */
export type Samples = Int16Array | Float32Array;

/** A stretch of audio: one array a channel, all of one length. The arrays are reused for the next block. */
export interface AudioBlock {
  sampleRateHz: number;
  channels: Samples[];
}

export interface AudioStream {
  /** How the audio was understood, such as `wav` or `raw`. */
  format: string;
  /** The rate and channel count may change, where recordings were joined end to end. */
  blocks: AsyncIterable<AudioBlock>;
  /** How much has been read, 0 to 1, where the length is known. */
  progress(): number | undefined;
  close(): void;
}

export const MAX_CHANNELS = 32;
/** No block is longer. */
export const MAX_BLOCK_FRAMES = 1 << 19;

/** The remedy for any audio that is not read here. */
export const CONVERT_HINT = 'Convert it to WAV first: ffmpeg -i FILE out.wav';

export const NO_AUDIO = 'It holds no audio. Check the program or copy that made it.';

export function toFloat32(samples: Samples): Float32Array {
  if (samples instanceof Float32Array) return samples;
  const floats = new Float32Array(samples.length);
  for (let i = 0; i < samples.length; i++) floats[i] = (samples[i] as number) / 32768;
  return floats;
}

/** Clips what is too loud. NaN becomes silence. */
export const toInt16 = (samples: Samples): Int16Array =>
  samples instanceof Int16Array ? samples : writeWords(new Int16Array(samples.length), samples);

/** As `toInt16`, but it overwrites the floats, and so takes no more memory. */
export const toInt16InPlace = (samples: Float32Array): Int16Array =>
  writeWords(new Int16Array(samples.buffer, samples.byteOffset, samples.length), samples);

function writeWords(words: Int16Array, samples: Float32Array): Int16Array {
  for (let i = 0; i < samples.length; i++) {
    words[i] = Math.max(-32768, Math.min(32767, Math.round((samples[i] as number) * 32768)));
  }
  return words;
}
