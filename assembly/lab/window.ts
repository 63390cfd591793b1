// One burst and its surroundings, at 16 samples to the nominal bit.
//
// The bits come from the receiver's own demodulator. Measurements are made on a second copy of the signal, complex
// and 3 kHz wide, because the receiver's narrow filter smears each bit into the next.

import { Fft } from '../dsp/fft';
import { addressOf, dot, Floats, floats } from '../dsp/floats';
import { kaiser, lowPass } from '../dsp/kaiser';
import { Periodogram } from '../dsp/periodogram';
import { fraction, Turns } from '../dsp/turns';
import { BAUD, Baseband, CHUNK, MAX_BYTES } from '../receiver/baseband';
import { Decimator } from '../receiver/decimator';
import { Demodulator } from '../receiver/demodulator';
import { BLOCK } from '../receiver/intake';
import { Interpolator } from '../receiver/interpolator';

const BIT_SAMPLES = 16;
const PER_BASEBAND_SAMPLE = BIT_SAMPLES / 4;
export const WINDOW_HZ: f64 = f64(BIT_SAMPLES) * BAUD;
export const WINDOW_SAMPLES = MAX_BYTES * 8 * BIT_SAMPLES;

/** Midway between the tones, in cycles a sample. */
export const CENTER: f64 = 3.5 / f64(BIT_SAMPLES);
const HALF_BAND: f64 = 1500 / WINDOW_HZ;
/** A bit and a half on each side. */
const REACH = 24;
const TAPS = 2 * REACH + 4;

/** One tone's running sum, so that its mean over any stretch takes two look-ups. */
class Correlator {
  /** In cycles a sample, from the center. */
  offset: f64 = 0;
  private count: i32 = 0;
  private readonly sums: StaticArray<f64> = new StaticArray<f64>(2 * WINDOW_SAMPLES + 2);

  /** Phases are then measured against an oscillator of this frequency that starts at sample 0. */
  tune(burst: BurstWindow, frequency: f64): void {
    this.offset = frequency - CENTER;
    this.count = burst.count;
    const stepRe = Math.cos(2 * Math.PI * this.offset);
    const stepIm = -Math.sin(2 * Math.PI * this.offset);
    let re: f64 = 1;
    let im: f64 = 0;
    for (let n = 0; n < burst.count; n++) {
      this.sums[2 * n + 2] = this.sums[2 * n] + f64(burst.re[n]) * re - f64(burst.im[n]) * im;
      this.sums[2 * n + 3] = this.sums[2 * n + 1] + f64(burst.re[n]) * im + f64(burst.im[n]) * re;
      const turned = re * stepRe - im * stepIm;
      im = re * stepIm + im * stepRe;
      re = turned;
    }
  }

  mean(middle: f64, width: f64, out: StaticArray<f64>, at: i32): void {
    for (let part = 0; part < 2; part++) {
      out[at + part] = (this.sumTo(middle + width / 2, part) - this.sumTo(middle - width / 2, part)) / width;
    }
  }

  private sumTo(time: f64, part: i32): f64 {
    const position = time > -0.5 ? min(time + 0.5, f64(this.count)) : 0;
    const whole = max(0, min(i32(position), this.count - 1));
    const before = this.sums[2 * whole + part];
    return before + (this.sums[2 * whole + 2 + part] - before) * (position - f64(whole));
  }
}

export class BurstWindow {
  readonly samples: Floats = floats(WINDOW_SAMPLES);
  count: i32 = 0;
  /** The band, moved down by CENTER. A full-scale sine has magnitude 1. */
  readonly re: Floats = floats(WINDOW_SAMPLES);
  readonly im: Floats = floats(WINDOW_SAMPLES);
  /** The band's width for white noise, in cycles a sample. */
  noiseBandwidth: f64 = 0;
  readonly mark: Correlator = new Correlator();
  readonly space: Correlator = new Correlator();
  readonly demodulator: Demodulator = new Demodulator(new Interpolator(), new Periodogram(new Fft(4096), 4096));

  /**
   * Runs once. Writes the middle of each bit, in samples, to `centers`, and returns how many there are. The signal is
   * first moved down by `shift` cycles a sample, and every later measurement is of the moved one.
   */
  demodulate(count: i32, inside: f32, shift: f64, centers: StaticArray<f64>): i32 {
    this.count = count;
    this.filter(CENTER + shift);
    if (shift !== 0) this.remake();
    const signal = new Baseband();
    const decimator = new Decimator(WINDOW_HZ);
    for (let at = 0; at < count; at += BLOCK) {
      const block = min(BLOCK, count - at);
      memory.copy(decimator.intake.open(true), addressOf(this.samples, at), usize(block) << 2);
      decimator.run(block, signal);
    }
    const start = i32(-signal.origin);
    const bytes = min(MAX_BYTES, (signal.filled - start) / CHUNK);
    this.demodulator.run(signal, start, bytes, inside / f32(PER_BASEBAND_SAMPLE));
    const clock = this.demodulator.clock;
    for (let bit = 0; bit < clock.count; bit++) centers[bit] = f64(clock.centers[bit]) * f64(PER_BASEBAND_SAMPLE);
    return clock.count;
  }

  /** The mean power in each cycle a sample of the band, from sample `from` up to `to`. */
  density(from: i32, to: i32): f64 {
    let total: f64 = 0;
    for (let n = max(0, from); n < min(to, this.count); n++) total += this.re[n] * this.re[n] + this.im[n] * this.im[n];
    return total / f64(to - from) / this.noiseBandwidth;
  }

  /** Replaces the samples with the band, put back around CENTER. */
  private remake(): void {
    for (let n = 0; n < this.count; n++) {
      const turns = fraction(CENTER * f64(n));
      this.samples[n] = this.re[n] * Turns.cos(turns) - this.im[n] * Turns.sin(turns);
    }
  }

  private filter(middle: f64): void {
    const tapsRe = floats(TAPS);
    const tapsIm = floats(TAPS);
    for (let i = 0; i <= 2 * REACH; i++) {
      const ahead = f64(i - REACH);
      const gain = lowPass(ahead, HALF_BAND) * kaiser(ahead / f64(REACH), 5);
      tapsRe[i] = f32(2 * gain * Math.cos(2 * Math.PI * middle * ahead));
      tapsIm[i] = f32(-2 * gain * Math.sin(2 * Math.PI * middle * ahead));
      this.noiseBandwidth += gain * gain;
    }
    for (let n = REACH; n - REACH + TAPS <= this.count; n++) {
      const re = dot(addressOf(this.samples, n - REACH), addressOf(tapsRe, 0), TAPS);
      const im = dot(addressOf(this.samples, n - REACH), addressOf(tapsIm, 0), TAPS);
      const cycles = middle * f64(n);
      const angle = f32(2 * Math.PI * (nearest(cycles) - cycles));
      const cos = Mathf.cos(angle);
      const sin = Mathf.sin(angle);
      this.re[n] = re * cos - im * sin;
      this.im[n] = re * sin + im * cos;
    }
  }
}
