// The impulse response of the path that a burst took, from its known bits.
//
// The burst is made again as it was sent, and the spectrum of what was heard is divided by the spectrum of that. An
// echo then stands at its delay. Noise, a codec's damage and wrong bits spread evenly, before the direct sound as well
// as after it, and so do the division's own side lobes. So what comes before shows how much of the rest is no echo.

import { Fft } from '../dsp/fft';
import { Floats, floats } from '../dsp/floats';
import { BurstWindow, CENTER, WINDOW_HZ } from './window';

/** Every second sample of the window is enough for its 3 kHz. */
export const ECHO_STRIDE = 2;
const MIN_SIZE = 8192;
const MAX_SIZE = 32768;
/** The band is weighted by a bell of this deviation, which gives a path a width of about a millisecond. */
const BELL_HZ: f64 = 330;
/** Against the mean power of the bins: keeps the division from making much of those that the burst leaves empty. */
const EMPTY_SHARE: f32 = 0.01;

export class EchoMeter {
  /** The power at each delay. Those before the direct sound wrap round to the end. */
  readonly power: Floats = floats(MAX_SIZE);
  size: i32 = MIN_SIZE;
  private readonly fft: Fft = new Fft(MAX_SIZE);
  private readonly heardRe: Floats = floats(MAX_SIZE);
  private readonly heardIm: Floats = floats(MAX_SIZE);
  private readonly re: Floats = floats(MAX_SIZE);
  private readonly im: Floats = floats(MAX_SIZE);

  constructor(burst: BurstWindow) {
    const count = min(MAX_SIZE, burst.count / ECHO_STRIDE);
    while (this.size < count) this.size <<= 1;
    for (let n = 0; n < count; n++) {
      this.heardRe[n] = burst.re[ECHO_STRIDE * n];
      this.heardIm[n] = burst.im[ECHO_STRIDE * n];
    }
    this.fft.forward(this.heardRe, this.heardIm, this.size);
  }

  /** `start` and `period` are in samples of the window, and the tones in cycles a sample. */
  run(marks: StaticArray<u8>, count: i32, start: f64, period: f64, mark: f64, space: f64): void {
    const size = this.size;
    const empty = EMPTY_SHARE * f32(this.send(marks, count, start, period, mark - CENTER, space - CENTER));
    this.fft.forward(this.re, this.im, size);
    for (let bin = -size / 2; bin < size / 2; bin++) {
      const at = this.fft.placeOf(bin, size);
      const re = this.re[at];
      const im = this.im[at];
      const away = f32((f64(bin) * WINDOW_HZ) / f64(ECHO_STRIDE * size) / BELL_HZ);
      const gain = Mathf.exp(-0.5 * away * away) / (re * re + im * im + empty) / f32(size);
      this.re[at] = gain * (this.heardRe[at] * re + this.heardIm[at] * im);
      this.im[at] = gain * (this.heardIm[at] * re - this.heardRe[at] * im);
    }
    this.fft.inverse(this.re, this.im, size);
    for (let n = 0; n < size; n++) this.power[n] = this.re[n] * this.re[n] + this.im[n] * this.im[n];
  }

  /** Makes the burst with a continuous phase. Returns its energy, which is also the mean power of its bins. */
  private send(marks: StaticArray<u8>, count: i32, start: f64, period: f64, mark: f64, space: f64): i32 {
    let energy = 1;
    let bit = 0;
    let openingCycles: f64 = 0;
    for (let n = 0; n < this.size; n++) {
      const time = f64(ECHO_STRIDE * n) - start;
      for (; bit < count && time >= f64(bit + 1) * period; bit++) openingCycles += (marks[bit] ? mark : space) * period;
      this.re[n] = 0;
      this.im[n] = 0;
      if (time < 0 || bit === count) continue;
      const cycles = openingCycles + (marks[bit] ? mark : space) * (time - f64(bit) * period);
      const angle = f32(2 * Math.PI * (cycles - nearest(cycles)));
      this.re[n] = Mathf.cos(angle);
      this.im[n] = Mathf.sin(angle);
      energy++;
    }
    return energy;
  }
}
