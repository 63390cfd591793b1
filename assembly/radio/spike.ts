// Removes the spike that a tuner leaves at its center frequency.
//
// Taking out the mean would also take out a carrier that lies there. But FM has a constant envelope: its samples lie
// on a circle, and the spike is that circle's center. So a circle is fitted by least squares (Kasa's method) to the
// band round 0 Hz. Where that band holds only noise, the fit gives the mean.

import { Floats } from '../dsp/floats';
import { Extractor } from './extractor';
import { Plan } from './plan';
import { Transform } from './transform';

const MEMORY_SECONDS: f64 = 2;
/** A frame with a sample this far above its variance holds an impulse, which would throw the fit for seconds. */
const MAX_CREST: f64 = 10;
const SAMPLES_PER_FRAME = 192;

export class SpikeRemover {
  private readonly decay: f64;
  private readonly stride: i32;
  private re: f64 = 0;
  private im: f64 = 0;
  /** Fading sums of 1, of x and y, of their products, and of each times r = x^2 + y^2. */
  private n: f64 = 0;
  private x: f64 = 0;
  private y: f64 = 0;
  private xx: f64 = 0;
  private xy: f64 = 0;
  private yy: f64 = 0;
  private xr: f64 = 0;
  private yr: f64 = 0;

  constructor(plan: Plan) {
    this.decay = 1 - plan.frameSeconds / MEMORY_SECONDS;
    this.stride = max(1, plan.kept / SAMPLES_PER_FRAME);
  }

  run(spectrum: Transform, extractor: Extractor, response: Floats): void {
    extractor.watch(spectrum, 0);
    extractor.extract(0, response);
    if (this.isCalm(extractor.re, extractor.im)) {
      this.add(extractor.re, extractor.im);
      this.fit();
    }
    const gain = f64(response[0]) * f64(spectrum.size);
    spectrum.subtractConstant(f32(this.re / gain), f32(this.im / gain));
  }

  private isCalm(re: Floats, im: Floats): bool {
    let sum: f64 = 0;
    let peak: f64 = 0;
    let count: f64 = 0;
    for (let i = 0; i < re.length; i += this.stride, count++) {
      const x = f64(re[i]) - this.re;
      const y = f64(im[i]) - this.im;
      sum += x * x + y * y;
      if (x * x + y * y > peak) peak = x * x + y * y;
    }
    return peak * count <= MAX_CREST * sum;
  }

  private add(re: Floats, im: Floats): void {
    const decay = this.decay;
    this.n *= decay;
    this.x *= decay;
    this.y *= decay;
    this.xx *= decay;
    this.xy *= decay;
    this.yy *= decay;
    this.xr *= decay;
    this.yr *= decay;
    for (let i = 0; i < re.length; i += this.stride) {
      const x = f64(re[i]);
      const y = f64(im[i]);
      this.n++;
      this.x += x;
      this.y += y;
      this.xx += x * x;
      this.xy += x * y;
      this.yy += y * y;
      this.xr += x * (x * x + y * y);
      this.yr += y * (x * x + y * y);
    }
  }

  /** Works about the mean, so that samples with no spread give the mean. */
  private fit(): void {
    const n = this.n;
    const x = this.x / n;
    const y = this.y / n;
    const r = (this.xx + this.yy) / n;
    const xx = this.xx / n - x * x;
    const xy = this.xy / n - x * y;
    const yy = this.yy / n - y * y;
    const skewX = (this.xr / n - x * r) / 2 - xx * x - xy * y;
    const skewY = (this.yr / n - y * r) / 2 - xy * x - yy * y;
    const ridge = 1e-9 * r + 1e-60;
    const determinant = (xx + ridge) * (yy + ridge) - xy * xy;
    this.re = x + ((yy + ridge) * skewX - xy * skewY) / determinant;
    this.im = y + ((xx + ridge) * skewY - xy * skewX) / determinant;
  }
}
