// Power spectra, and the lines in them.

import { Fft } from './fft';
import { Floats, floats } from './floats';

export class Periodogram {
  /** The input. The caller fills both, and `run` uses them up. */
  readonly re: Floats;
  readonly im: Floats;
  /** After `strongest`: the power of the line that it found. */
  peak: f32 = 0;
  private readonly fft: Fft;
  private size: i32 = 0;

  constructor(fft: Fft, maxSize: i32) {
    this.re = floats(maxSize);
    this.im = floats(maxSize);
    this.fft = fft;
  }

  run(size: i32): void {
    this.size = size;
    this.fft.forward(this.re, this.im, size);
  }

  /** Bin 0 is DC, and bins wrap round. */
  @inline power(bin: i32): f32 {
    const at = this.fft.placeOf(bin, this.size);
    return this.re[at] * this.re[at] + this.im[at] * this.im[at];
  }

  /** The frequency of the strongest line in the first `count` samples, up to `maxFrequency` cycles a sample from 0. */
  strongest(count: i32, maxFrequency: f32): f32 {
    const size = min(this.re.length, 4 << (31 - clz(count)));
    this.re.fill(0, count, size);
    this.im.fill(0, count, size);
    this.run(size);
    const reach = i32(maxFrequency * f32(size));
    let best = 0;
    let peak = this.power(0);
    for (let bin = -reach; bin <= reach; bin++) {
      if (this.power(bin) <= peak) continue;
      peak = this.power(bin);
      best = bin;
    }
    this.peak = peak;
    return this.frequencyNear(best);
  }

  /** In cycles a sample, that of the line whose strongest bin is `bin`: a parabola through the logarithms. */
  frequencyNear(bin: i32): f32 {
    const below = Mathf.log(this.power(bin - 1) + 1e-30);
    const peak = Mathf.log(this.power(bin) + 1e-30);
    const above = Mathf.log(this.power(bin + 1) + 1e-30);
    const curve = below + above - 2 * peak;
    const offset: f32 = curve < 0 ? max<f32>(-0.5, min<f32>(0.5, (0.5 * (below - above)) / curve)) : 0;
    return (f32(bin) + offset) / f32(this.size);
  }
}
