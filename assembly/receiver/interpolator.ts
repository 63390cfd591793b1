// The baseband between its samples. The filter's passband is centered between the tones.

import { addressOf, Floats, floats } from '../dsp/floats';
import { kaiser, lowPass } from '../dsp/kaiser';
import { Samples } from './baseband';

const TAPS = 8;
const PHASES = 64;

export class Interpolator {
  /** For each phase, the real taps and then the imaginary ones. Made when first needed. */
  private readonly taps: Floats = floats(2 * TAPS * PHASES);
  private isDesigned: bool = false;

  /** Replaces each of `count` times in `re`, in samples from index `start`, by the signal then: `re` + j `im`. */
  run(signal: Samples, start: i32, re: Floats, im: Floats, count: i32): void {
    if (!this.isDesigned) this.design();
    const samplesRe = addressOf(signal.re, start + 1 - TAPS / 2);
    const samplesIm = addressOf(signal.im, start + 1 - TAPS / 2);
    const taps = addressOf(this.taps, 0);
    for (let i = 0; i < count; i++) {
      const steps = i32(floor(re[i] * f32(PHASES)));
      const x = samplesRe + usize((steps >> ctz(PHASES)) << 2);
      const y = samplesIm + usize((steps >> ctz(PHASES)) << 2);
      const h = taps + usize((steps & (PHASES - 1)) * 8 * TAPS);
      if (ASC_FEATURE_SIMD) {
        const a = f32x4.sub(eightProducts(x, h), eightProducts(y, h + 4 * TAPS));
        const b = f32x4.add(eightProducts(x, h + 4 * TAPS), eightProducts(y, h));
        const pairs = f32x4.add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
        const sums = f32x4.add(pairs, f32x4.shuffle(pairs, pairs, 2, 3, 0, 1));
        v128.store32_lane(addressOf(re, i), sums, 0);
        v128.store32_lane(addressOf(im, i), sums, 1);
      } else {
        let sumRe: f32 = 0;
        let sumIm: f32 = 0;
        for (let at: usize = 0; at < 4 * TAPS; at += 4) {
          sumRe += load<f32>(x + at) * load<f32>(h + at) - load<f32>(y + at) * load<f32>(h + at, 4 * TAPS);
          sumIm += load<f32>(x + at) * load<f32>(h + at, 4 * TAPS) + load<f32>(y + at) * load<f32>(h + at);
        }
        re[i] = sumRe;
        im[i] = sumIm;
      }
    }
  }

  private design(): void {
    this.isDesigned = true;
    for (let phase = 0; phase < PHASES; phase++) {
      for (let i = 0; i < TAPS; i++) {
        const age = f64(TAPS / 2 - 1 - i) + (f64(phase) + 0.5) / f64(PHASES);
        const gain = lowPass(age, 0.5) * kaiser(age / f64(TAPS / 2), 3);
        this.taps[2 * TAPS * phase + i] = f32(gain * Math.cos((-Math.PI * age) / 4));
        this.taps[2 * TAPS * phase + TAPS + i] = f32(gain * Math.sin((-Math.PI * age) / 4));
      }
    }
  }
}

function eightProducts(a: usize, b: usize): v128 {
  return f32x4.add(f32x4.mul(v128.load(a), v128.load(b)), f32x4.mul(v128.load(a, 16), v128.load(b, 16)));
}
