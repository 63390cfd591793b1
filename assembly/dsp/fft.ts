// A radix-2 FFT, decimating in frequency, for power spectra.

import { addressOf, Floats, floats } from './floats';

function norm(re: f32, im: f32): f32 {
  return re * re + im * im;
}

export class Fft {
  /** The input. The caller fills both, and `powerSpectrum` uses them up. */
  readonly re: Floats;
  readonly im: Floats;
  /** The output: bin 0 is DC, and the upper half holds the negative frequencies. */
  readonly power: Floats;
  /** The twiddles of the stage with span n stand at n to 2n - 1, so that each stage reads them in order. */
  private readonly cos: Floats;
  private readonly sin: Floats;
  private readonly reversed: StaticArray<u16>;

  constructor(maxSize: i32) {
    this.re = floats(maxSize);
    this.im = floats(maxSize);
    this.power = floats(maxSize);
    this.cos = floats(maxSize);
    this.sin = floats(maxSize);
    this.reversed = new StaticArray<u16>(maxSize);
    for (let span = 1; span < maxSize; span <<= 1) {
      for (let i = 0; i < span; i++) {
        this.cos[span + i] = Mathf.cos((Mathf.PI * f32(i)) / f32(span));
        this.sin[span + i] = -Mathf.sin((Mathf.PI * f32(i)) / f32(span));
        this.reversed[span + i] = this.reversed[i] + u16(maxSize / (2 * span));
      }
    }
  }

  /** `size` is a power of two, from 4 to the constructor's. */
  powerSpectrum(size: i32): void {
    for (let span = size >> 1; span > 2; span >>= 1) this.stage(size, span);
    const re = this.re;
    const im = this.im;
    const power = this.power;
    const shift = ctz(power.length) - ctz(size);
    const quarter = size >> 2;
    // The last two stages need no multiplication, and are done together with the reordering.
    for (let i = 0; i < size; i += 4) {
      const bin = i32(this.reversed[i]) >> shift;
      const evenRe = re[i] + re[i + 2];
      const evenIm = im[i] + im[i + 2];
      const oddRe = re[i + 1] + re[i + 3];
      const oddIm = im[i + 1] + im[i + 3];
      const aRe = re[i] - re[i + 2];
      const aIm = im[i] - im[i + 2];
      const bRe = re[i + 1] - re[i + 3];
      const bIm = im[i + 1] - im[i + 3];
      power[bin] = norm(evenRe + oddRe, evenIm + oddIm);
      power[bin + quarter] = norm(aRe + bIm, aIm - bRe);
      power[bin + 2 * quarter] = norm(evenRe - oddRe, evenIm - oddIm);
      power[bin + 3 * quarter] = norm(aRe - bIm, aIm + bRe);
    }
  }

  /** The frequency of the strongest line in `count` weighted samples, up to `maxFrequency` cycles a sample from 0. */
  strongest(re: Floats, im: Floats, weights: Floats | null, count: i32, maxFrequency: f32): f32 {
    const size = min(this.power.length, 4 << (31 - clz(count)));
    for (let i = 0; i < count; i++) {
      this.re[i] = weights ? re[i] * weights[i] : re[i];
      this.im[i] = weights ? im[i] * weights[i] : im[i];
    }
    this.re.fill(0, count, size);
    this.im.fill(0, count, size);
    this.powerSpectrum(size);
    const reach = i32(maxFrequency * f32(size));
    let best = 0;
    for (let bin = -reach; bin <= reach; bin++) {
      if (this.power[bin & (size - 1)] > this.power[best & (size - 1)]) best = bin;
    }
    return (f32(best) + this.peakOffset(best, size)) / f32(size);
  }

  /** How far the true peak lies from the strongest `bin`, in bins: a parabola through the logarithms. */
  peakOffset(bin: i32, size: i32): f32 {
    const below = Mathf.log(this.power[(bin - 1) & (size - 1)] + 1e-30);
    const peak = Mathf.log(this.power[bin & (size - 1)] + 1e-30);
    const above = Mathf.log(this.power[(bin + 1) & (size - 1)] + 1e-30);
    const curve = below + above - 2 * peak;
    return curve < 0 ? max<f32>(-0.5, min<f32>(0.5, (0.5 * (below - above)) / curve)) : 0;
  }

  private stage(size: i32, span: i32): void {
    const re = addressOf(this.re, 0);
    const im = addressOf(this.im, 0);
    const cos = addressOf(this.cos, span);
    const sin = addressOf(this.sin, span);
    const half = usize(span) << 2;
    for (let group: usize = 0; group < usize(size) << 2; group += 2 * half) {
      let i: usize = 0;
      if (ASC_FEATURE_SIMD) {
        for (; i + 16 <= half; i += 16) {
          const a = group + i;
          const dRe = f32x4.sub(v128.load(re + a), v128.load(re + a + half));
          const dIm = f32x4.sub(v128.load(im + a), v128.load(im + a + half));
          v128.store(re + a, f32x4.add(v128.load(re + a), v128.load(re + a + half)));
          v128.store(im + a, f32x4.add(v128.load(im + a), v128.load(im + a + half)));
          v128.store(re + a + half, f32x4.sub(f32x4.mul(dRe, v128.load(cos + i)), f32x4.mul(dIm, v128.load(sin + i))));
          v128.store(im + a + half, f32x4.add(f32x4.mul(dRe, v128.load(sin + i)), f32x4.mul(dIm, v128.load(cos + i))));
        }
      }
      for (; i < half; i += 4) {
        const a = group + i;
        const dRe = load<f32>(re + a) - load<f32>(re + a + half);
        const dIm = load<f32>(im + a) - load<f32>(im + a + half);
        store<f32>(re + a, load<f32>(re + a) + load<f32>(re + a + half));
        store<f32>(im + a, load<f32>(im + a) + load<f32>(im + a + half));
        store<f32>(re + a + half, dRe * load<f32>(cos + i) - dIm * load<f32>(sin + i));
        store<f32>(im + a + half, dRe * load<f32>(sin + i) + dIm * load<f32>(cos + i));
      }
    }
  }
}
