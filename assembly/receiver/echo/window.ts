// The window that holds a burst, on the sender's own clock: four samples to its bit, with mark at 0 Hz.
//
// Echoes spoil the bit clock's estimate, but they cannot move the tones' spectral lines, so the rate comes from those.
// They lie one bit rate apart, even for a sender whose tones are not quite locked to its bits.

import { rotate } from '../../dsp/floats';
import { Periodogram } from '../../dsp/periodogram';
import { fraction, Turns } from '../../dsp/turns';
import { Baseband, CHUNK, MAX_BYTES, roomToRecall, Samples } from '../baseband';
import { PREAMBLE } from '../framing';
import { Interpolator } from '../interpolator';
import { Complex } from './complex';
import { spaceIm, spaceRe } from './pulse';

const MAX_RATE_ERROR: f32 = 0.03;
/**
 * Tones can be seen to be unlocked from the bits when both lines are this far over the mean, and disagree by this much.
 */
const PROMINENCE: f32 = 20;
const MAX_LOCKED_ERROR: f32 = 4e-5;
/** The share of the power in the first byte that the direct sound must hold. */
const MIN_ONSET_SHARE: f32 = 0.3;
/** What a byte keeps of its neighbor when the phase is smoothed. */
const PHASE_KEEP: f32 = 0.85;

export class SteadyWindow {
  /** Scaled to a mean power of 1. */
  readonly samples: Complex = new Complex(MAX_BYTES * CHUNK);
  bits: i32 = 0;
  /** In baseband samples: a bit's length, and the time of the first sample. */
  period: f32 = 4;
  first: f32 = 0;
  /** In cycles a baseband sample. */
  private markFrequency: f32 = 0;
  /** Set by `findTone`: its line's power over the mean. */
  private prominence: f32 = 0;
  private readonly heard: Samples = roomToRecall(MAX_BYTES * CHUNK);
  private readonly interpolator: Interpolator;
  private readonly periodogram: Periodogram;
  /** For each byte, how the samples stand to the model, and the same summed over its neighbors. */
  private readonly turns: Complex = new Complex(MAX_BYTES);
  private readonly earlier: Complex = new Complex(MAX_BYTES);

  constructor(interpolator: Interpolator, periodogram: Periodogram) {
    this.interpolator = interpolator;
    this.periodogram = periodogram;
  }

  /**
   * Sets `period` from the `bytes` nominal bytes at index `start`. False if unlocked tones are asked for and not seen.
   */
  findRate(signal: Baseband, start: i32, bytes: i32, isLocked: bool): bool {
    const mark = this.findTone(signal, start, 8 * bytes, 4);
    const markProminence = this.prominence;
    const space = this.findTone(signal, start, 8 * bytes, 3);
    const seemsLocked = abs(mark - space) < MAX_LOCKED_ERROR || min(markProminence, this.prominence) < PROMINENCE;
    this.markFrequency = isLocked && this.prominence > markProminence ? space : mark;
    this.period = 4 / (1 + (isLocked ? this.markFrequency : 4 * mark - 3 * space));
    return isLocked || !seemsLocked;
  }

  /** Samples them so that a bit starts at time `edge`. */
  take(signal: Baseband, start: i32, bytes: i32, edge: f32): void {
    const samples = this.samples;
    const step = this.period / 4;
    this.first = edge - floor(edge / this.period) * this.period + 0.5 * step;
    // The interpolator reaches 4 samples ahead.
    this.bits = min(8 * MAX_BYTES, i32((f32(bytes * CHUNK - 5) - this.first) / this.period)) & ~3;
    const count = 4 * this.bits;
    for (let i = 0; i < count; i++) samples.re[i] = this.first + f32(i) * step;
    signal.recall(start, bytes * CHUNK, this.heard);
    this.interpolator.run(this.heard, 0, samples.re, samples.im, count);
    let power: f32 = 1e-30;
    for (let i = 0; i < count; i++) power += samples.power(i);
    const gain = sqrt(f32(count) / power);
    for (let i = 0; i < count; i++) {
      const turns = fraction(-f64(this.markFrequency * step) * f64(i));
      rotate(samples.re, samples.im, i, gain * Turns.cos(turns), gain * Turns.sin(turns));
    }
  }

  /**
   * The time at which a preamble starts, no later than time `latest`, or -1. The direct sound comes first, so its
   * first byte is nearly free of echoes, and nothing comes before it.
   */
  findOnset(latest: f32): f32 {
    const samples = this.samples;
    let onset: f32 = -1;
    let best: f32 = 0;
    // The energy of the two bytes that end just before `at`, and of the byte from there.
    let sumBefore: f64 = 0;
    let sumWithin: f64 = 0;
    for (let i = 0; i < 2 * CHUNK; i++) sumBefore += samples.power(i);
    for (let i = 0; i < CHUNK; i++) sumWithin += samples.power(2 * CHUNK + 1 + i);
    for (let at = 2 * CHUNK + 1; at < min(i32(latest), 4 * this.bits - CHUNK); at++) {
      const before = f32(sumBefore);
      const within = f32(sumWithin);
      sumBefore += f64(samples.power(at - 1)) - f64(samples.power(at - 1 - 2 * CHUNK));
      sumWithin += f64(samples.power(at + CHUNK)) - f64(samples.power(at));
      const needed = max<f32>(best, 0.7) * (before + 0.2 * within + 1e-9);
      if (within <= needed) continue;
      let re: f32 = 0;
      let im: f32 = 0;
      for (let i = 0; i < CHUNK; i++) {
        const isMark = (PREAMBLE >> (i >> 2)) & 1;
        const sentRe: f32 = isMark ? 1 : spaceRe(i);
        const sentIm: f32 = isMark ? 0 : spaceIm(i);
        re += samples.re[at + i] * sentRe + samples.im[at + i] * sentIm;
        im += samples.im[at + i] * sentRe - samples.re[at + i] * sentIm;
      }
      const direct = (re * re + im * im) / f32(CHUNK);
      if (direct <= needed || direct < MIN_ONSET_SHARE * within) continue;
      best = direct / (before + 0.2 * within + 1e-9);
      onset = this.first + (f32(at) - 0.5) * 0.25 * this.period;
    }
    return onset;
  }

  /** Takes out what the samples' phase slowly does against `model`: an error in the rate, or a moving microphone. */
  steady(model: Complex, count: i32): void {
    const samples = this.samples;
    const turns = this.turns;
    const bytes = (count + CHUNK - 1) / CHUNK;
    turns.clear(0, bytes);
    for (let i = 0; i < count; i++) {
      turns.re[i / CHUNK] += samples.re[i] * model.re[i] + samples.im[i] * model.im[i];
      turns.im[i / CHUNK] += samples.im[i] * model.re[i] - samples.re[i] * model.im[i];
    }
    let re: f32 = 0;
    let im: f32 = 0;
    for (let byte = 0; byte < bytes; byte++) {
      this.earlier.re[byte] = re;
      this.earlier.im[byte] = im;
      re = PHASE_KEEP * (re + turns.re[byte]);
      im = PHASE_KEEP * (im + turns.im[byte]);
    }
    re = 0;
    im = 0;
    for (let byte = bytes - 1; byte >= 0; byte--) {
      const aroundRe = re + this.earlier.re[byte] + 1e-3;
      const aroundIm = im + this.earlier.im[byte];
      const scale: f32 = 1 / Mathf.hypot(aroundRe, aroundIm);
      for (let i = byte * CHUNK; i < (byte + 1 < bytes ? (byte + 1) * CHUNK : 4 * this.bits); i++) {
        rotate(samples.re, samples.im, i, scale * aroundRe, -scale * aroundIm);
      }
      re = PHASE_KEEP * (re + turns.re[byte]);
      im = PHASE_KEEP * (im + turns.im[byte]);
    }
  }

  /** The rate error that the line of the tone with this many cycles a bit shows. */
  private findTone(signal: Baseband, start: i32, bits: i32, cycles: i32): f32 {
    const periodogram = this.periodogram;
    let energy: f32 = 1e-30;
    for (let bit = 0; bit < bits; bit++) {
      let re: f32 = 0;
      let im: f32 = 0;
      for (let i = 0, at = start + 4 * bit; i < 4; i++, at++) {
        const toneRe: f32 = cycles === 4 ? 1 : spaceRe(i);
        const toneIm: f32 = cycles === 4 ? 0 : spaceIm(i);
        re += signal.re[at] * toneRe + signal.im[at] * toneIm;
        im += signal.im[at] * toneRe - signal.re[at] * toneIm;
      }
      periodogram.re[bit] = re;
      periodogram.im[bit] = im;
      energy += re * re + im * im;
    }
    const offset = periodogram.strongest(bits, f32(cycles) * MAX_RATE_ERROR);
    this.prominence = periodogram.peak / energy;
    return offset / f32(cycles);
  }
}
