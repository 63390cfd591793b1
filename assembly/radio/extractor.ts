// Cuts one channel out of a frame's spectrum, by overlap-save: the bins round the carrier, times the filter's response,
// through a small inverse FFT. That mixes, filters and decimates in one step.
//
// The mixer's phase starts afresh in each frame. The discriminator compares samples within a frame alone, so it does
// not mind, and the tap undoes it.

import { Floats, floats } from '../dsp/floats';
import { kaiser, lowPass } from '../dsp/kaiser';
import { Plan } from './plan';
import { Transform } from './transform';

/** 80 dB down, from about 1.4 kHz past the cut-off. */
const KAISER_BETA: f64 = 8;
const SKIRT_HZ: f64 = 2200;

/** The response of a zero-phase low-pass filter from bin 0 up, with the FFT's gain taken out. */
export function designResponse(plan: Plan, cutoffHz: f64): Floats {
  const size = plan.channelSize;
  // One short of the overlap, since the discriminator needs the sample before the first that is kept.
  const taps = new StaticArray<f64>(plan.firstKept);
  const cutoff = min(cutoffHz, plan.channelRateHz / 2 - SKIRT_HZ) / plan.channelRateHz;
  for (let i = 0; i < taps.length; i++) taps[i] = kaiser(f64(i) / f64(taps.length), KAISER_BETA) * lowPass(i, cutoff);
  const response = floats(min(size >> 1, plan.bins(cutoffHz + SKIRT_HZ)));
  for (let bin = 0; bin < response.length; bin++) {
    let sum = taps[0];
    for (let i = 1; i < taps.length; i++) sum += 2 * taps[i] * Math.cos((2 * Math.PI * f64(bin * i)) / f64(size));
    response[bin] = f32(sum / f64(plan.inputSize));
  }
  return response;
}

/** One serves every channel in turn. */
export class Extractor {
  /** The bins that `watch` took, with the channel's nominal frequency in the middle. */
  readonly binRe: Floats;
  readonly binIm: Floats;
  /** What `extract` made: the sample before the first that is kept, and then those that are. */
  readonly re: Floats;
  readonly im: Floats;
  private readonly plan: Plan;
  private readonly inverse: Transform;

  constructor(plan: Plan) {
    this.binRe = floats(2 * plan.watch + 1);
    this.binIm = floats(2 * plan.watch + 1);
    this.re = floats(plan.kept + 1);
    this.im = floats(plan.kept + 1);
    this.plan = plan;
    this.inverse = new Transform(plan.channelSize);
  }

  watch(spectrum: Transform, bin: i32): void {
    spectrum.read(bin - this.plan.watch, this.binRe.length, this.binRe, this.binIm);
  }

  /** `shift` is the carrier's distance from the middle of the watched bins. */
  extract(shift: i32, response: Floats): void {
    const inverse = this.inverse;
    const data = inverse.data;
    const imaginary = inverse.imaginary;
    const mask = inverse.size - 1;
    const binRe = this.binRe;
    const binIm = this.binIm;
    const middle = this.plan.watch + shift;
    const last = min(response.length, binRe.length - middle) - 1;
    memory.fill(changetype<usize>(data), 0, usize(data.length) << 2);
    // With the bins in reverse order, the forward transform is the inverse.
    for (let bin = max(1 - response.length, -middle); bin <= last; bin++) {
      const gain = response[abs(bin)];
      data[-bin & mask] = gain * binRe[middle + bin];
      data[imaginary + (-bin & mask)] = gain * binIm[middle + bin];
    }
    inverse.run();
    inverse.read(this.plan.firstKept - 1, this.re.length, this.re, this.im);
  }
}
