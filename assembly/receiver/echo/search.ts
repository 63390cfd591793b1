// Finds a preamble that echoes have made unrecognizable. Whatever a room does to it, it still repeats with each byte.
//
// The change over one bit is compared with the same a byte earlier. That leaves out steady mark and space, which a
// room builds up. The likeness is summed as in ../search.ts, and peaks where the repeating ends.

import { addressOf } from '../../dsp/floats';
import { Lanes } from '../../dsp/lanes';
import { Baseband, CHUNK } from '../baseband';

/** A byte adds its likeness to the one before, from -1 to 1, less this. */
const BIAS: f32 = 0.55;
/** About 10 bytes of preamble, and 40. What repeats for longer is a steady tone. */
const MIN_PEAK: f32 = 3.2;
const MAX_PEAK: f32 = 18;
/** A peak is judged this many chunks later, after the ordinary search has had its turn. */
const SETTLE = 12;

/** `re` and `im` point to a byte and a bit before it. */
function likeness<T>(re: usize, im: usize): f32 {
  let product = Lanes.splat<T>(0);
  let energy = Lanes.splat<T>(1e-24);
  for (let at: usize = 0; at < 4 * CHUNK; at += sizeof<T>()) {
    const oldRe = Lanes.minus(load<T>(re + at, 16), load<T>(re + at));
    const oldIm = Lanes.minus(load<T>(im + at, 16), load<T>(im + at));
    const newRe = Lanes.minus(load<T>(re + at, 4 * CHUNK + 16), load<T>(re + at, 4 * CHUNK));
    const newIm = Lanes.minus(load<T>(im + at, 4 * CHUNK + 16), load<T>(im + at, 4 * CHUNK));
    product = Lanes.plus(product, Lanes.sumOfProducts(oldRe, newRe, oldIm, newIm));
    energy = Lanes.plus(energy, Lanes.plus(Lanes.norm(oldRe, oldIm), Lanes.norm(newRe, newIm)));
  }
  return (2 * Lanes.total(product)) / Lanes.total(energy);
}

export class RepeatSearch {
  /** After `run` returns true: the position at which the repeating ended. */
  found: f64 = 0;
  private score: f32 = 0;
  private isResting: bool = false;
  private peak: f32 = 0;
  private chunksSincePeak: i32 = 0;

  /** Takes the chunk that ends at `signal.done`. */
  run(signal: Baseband): bool {
    // While nothing is repeating, every other chunk will do.
    this.isResting = this.score === 0 && !this.isResting;
    if (!this.isResting) this.add(signal);
    if (this.peak === 0 || ++this.chunksSincePeak <= SETTLE) return false;
    const passed = this.peak >= MIN_PEAK && this.peak <= MAX_PEAK;
    this.found = signal.now - f64(SETTLE * CHUNK);
    this.peak = 0;
    if (passed || this.score > MIN_PEAK) this.score = 0;
    return passed;
  }

  private add(signal: Baseband): void {
    const re = addressOf(signal.re, signal.done - 2 * CHUNK - 4);
    const im = addressOf(signal.im, signal.done - 2 * CHUNK - 4);
    const gained = (ASC_FEATURE_SIMD ? likeness<v128>(re, im) : likeness<f32>(re, im)) - BIAS;
    this.score = Lanes.most<f32>(0, this.score + gained);
    if (this.score > this.peak) {
      this.peak = this.score;
      this.chunksSincePeak = 0;
    }
  }
}
