// Mono 16-bit WAV.

import { TocsinError } from '../errors.js';

/** wav-encoder builds the file in one buffer, and a WAV file's sizes have 32 bits. */
const MAX_SAMPLES = 2 ** 30;

/** The bytes of a WAV file. Samples beyond full scale are clipped. */
export async function encodeWav(samples: Float32Array, sampleRateHz: number): Promise<Uint8Array> {
  if (!Number.isInteger(sampleRateHz) || sampleRateHz <= 0) {
    throw new TocsinError(`A WAV file cannot have a rate of ${sampleRateHz} Hz: use a whole number.`);
  }
  if (samples.length > MAX_SAMPLES) throw new TocsinError('The audio is too long for a WAV file: use a lower rate.');
  const { default: encoder } = await import('wav-encoder');
  return new Uint8Array(await encoder.encode({ sampleRate: sampleRateHz, channelData: [samples] }));
}
