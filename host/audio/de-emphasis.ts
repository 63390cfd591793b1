// Weather radio is sent with its treble raised by 6 dB an octave from 300 Hz (NWS 10-1712). This takes that back out,
// for whatever people will listen to. The decoder and the measurements of a recording get the audio as it came.

import type { Samples } from './stream.js';

const CORNER_HZ = 300;
/** The level is unchanged at this frequency. Much higher, and a low note at full deviation would clip. */
const UNITY_HZ = 700;
const GAIN = Math.hypot(1, UNITY_HZ / CORNER_HZ);

/** Give what it returns one stream's blocks, in order. It gives back a new block for each. */
export function deEmphasis(sampleRateHz: number): (block: Samples) => Float32Array {
  const share = 1 - Math.exp((-2 * Math.PI * CORNER_HZ) / sampleRateHz);
  let state = 0;
  return (block) => {
    const gain = block instanceof Int16Array ? GAIN / 32768 : GAIN;
    const samples = new Float32Array(block.length);
    let last = state;
    for (let i = 0; i < block.length; i++) {
      last += share * (gain * (block[i] as number) - last);
      samples[i] = last;
    }
    state = last;
    return samples;
  };
}
