// The idle search: finds the end of a preamble at the cost of a few SIMD operations a sample.
//
// The discriminator is correlated with one byte of 0xAB. The scores of successive bytes are summed along the best path
// that slips by at most one sample a byte, which allows a clock 3% off, and the sum restarts from zero whenever it
// would go negative (Page's cumulative sum). It peaks where a preamble of any length ends.

import { addressOf, Floats, fill, floats, moveToFront } from '../dsp/floats';
import { CHUNK } from './baseband';
import { IS_SMALL } from './size';

/**
 * A bit whose discriminator agrees by d scores GAIN d - DOUBT d^2 - BIAS nats against noise. The square makes a
 * clear wrong bit cost more than a clear right one earns, so that other text does not pass for preamble.
 */
const GAIN: f32 = 2.6;
const DOUBT: f32 = 1.3;
const BIAS: f32 = 0.44;
const SLIP_COST: f32 = 1.2;
/** A peak is looked at from this score. It is a preamble if very strong, and may be one if strong. */
const WORTH_A_LOOK: f32 = 4;
const STRONG: f32 = 13;
const VERY_STRONG: f32 = 36;
/** A very strong one must also have risen this much in its last bytes. Plain alternation gains 2 a byte. */
const STEEP_BYTES = 6;
const STEEP: f32 = 18;
/** It is also a preamble if ZCZC or NNNN follows, and scores this much alone and with the preamble. */
const TEXT_ALONE: f32 = 3;
const WITH_TEXT: f32 = 15;
/** The most that a character's seven bits can score. */
const BEST_CHARACTER: f32 = 7 * (GAIN - DOUBT - BIAS);
/** A peak is judged this many samples later, when the first characters are in. */
const SETTLE = 8 * CHUNK;

const HISTORY = 16 * CHUNK;
const CAPACITY = (IS_SMALL ? 22 : 96) * CHUNK;
const ZCZC: u32 = 0x435a435a;
const NNNN: u32 = 0x4e4e4e4e;

export enum Finding {
  Nothing,
  /** Music gives these too. */
  Possible,
  Preamble,
}

export class PreambleSearch {
  /** After `run` finds something: the position at which the preamble ended, good to a byte or two. */
  found: f64 = 0;
  /** What the bit that ends at each sample scores as a mark, and as a space. */
  private readonly asMark: Floats = floats(CAPACITY);
  private readonly asSpace: Floats = floats(CAPACITY);
  /** The score of the best preamble that ends at each sample, in nats. */
  private readonly scores: Floats = floats(CAPACITY);
  private filled: i32 = HISTORY;
  /** The best score not yet judged, or 0, and its index. */
  private peak: f32 = 0;
  private peakAt: i32 = 0;

  /** Whether a preamble may be passing now. */
  get busy(): bool {
    return this.peak >= STRONG;
  }

  /** Takes the discriminator's levels for the chunk that ends at position `now`. */
  run(levels: Floats, now: f64): Finding {
    if (this.filled === CAPACITY) {
      moveToFront(this.asMark, CAPACITY - HISTORY, HISTORY);
      moveToFront(this.asSpace, CAPACITY - HISTORY, HISTORY);
      moveToFront(this.scores, CAPACITY - HISTORY, HISTORY);
      this.peakAt -= CAPACITY - HISTORY;
      this.filled = HISTORY;
    }
    const start = this.filled;
    const best = this.score(addressOf(levels, 0));
    this.filled += CHUNK;
    if (best > max(this.peak, WORTH_A_LOOK)) {
      this.peak = best;
      this.peakAt = start;
      while (this.scores[this.peakAt] < best) this.peakAt++;
    }
    if (this.peak === 0 || this.filled - this.peakAt < SETTLE) return Finding.Nothing;

    const isSure = (this.peak >= VERY_STRONG && this.isSteep()) || this.hasText();
    const finding = isSure ? Finding.Preamble : this.peak >= STRONG ? Finding.Possible : Finding.Nothing;
    this.found = now - f64(this.filled - this.peakAt);
    this.peak = 0;
    // As far back as the next peak's `hasText` can reach.
    fill(this.scores, 0, this.filled - 2 * CHUNK, this.filled);
    return finding;
  }

  /** Extends the arrays by a chunk, and returns its best score. 0xAB is sent as 1 1 0 1 0 1 0 1. */
  private score(levels: usize): f32 {
    const asMark = addressOf(this.asMark, this.filled);
    const asSpace = addressOf(this.asSpace, this.filled);
    const scores = addressOf(this.scores, this.filled);
    if (ASC_FEATURE_SIMD) {
      for (let i: usize = 0; i < 4 * CHUNK; i += 16) {
        const level = v128.load(levels + i);
        const gain = f32x4.mul(level, f32x4.splat(GAIN));
        const base = f32x4.sub(f32x4.splat(-BIAS), f32x4.mul(f32x4.mul(level, level), f32x4.splat(DOUBT)));
        v128.store(asMark + i, f32x4.add(base, gain));
        v128.store(asSpace + i, f32x4.sub(base, gain));
      }
      let best = f32x4.splat(0);
      for (let i: usize = 0; i < 4 * CHUNK; i += 16) {
        const m = asMark + i - 112;
        const b = asSpace + i - 112;
        const s = scores + i - 132;
        const early = f32x4.add(f32x4.add(v128.load(m), v128.load(m, 16)), v128.load(m, 48));
        const marks = f32x4.add(early, f32x4.add(v128.load(m, 80), v128.load(m, 112)));
        const spaces = f32x4.add(f32x4.add(v128.load(b, 32), v128.load(b, 64)), v128.load(b, 96));
        const gained = f32x4.add(marks, spaces);
        const slipped = f32x4.sub(f32x4.pmax(v128.load(s), v128.load(s, 8)), f32x4.splat(SLIP_COST));
        const score = f32x4.pmax(f32x4.add(gained, f32x4.pmax(v128.load(s, 4), slipped)), f32x4.splat(0));
        v128.store(scores + i, score);
        best = f32x4.pmax(best, score);
      }
      best = f32x4.pmax(best, f32x4.shuffle(best, best, 2, 3, 0, 1));
      return f32x4.extract_lane(f32x4.pmax(best, f32x4.shuffle(best, best, 1, 0, 3, 2)), 0);
    }
    let best: f32 = 0;
    for (let i: usize = 0; i < 4 * CHUNK; i += 4) {
      const level = load<f32>(levels + i);
      const base = -BIAS - level * level * DOUBT;
      store<f32>(asMark + i, base + level * GAIN);
      store<f32>(asSpace + i, base - level * GAIN);
      const m = asMark + i - 112;
      const b = asSpace + i - 112;
      const s = scores + i - 132;
      const marks = load<f32>(m) + load<f32>(m, 16) + load<f32>(m, 48) + (load<f32>(m, 80) + load<f32>(m, 112));
      const spaces = load<f32>(b, 32) + load<f32>(b, 64) + load<f32>(b, 96);
      const before = max(load<f32>(s, 4), max(load<f32>(s), load<f32>(s, 8)) - SLIP_COST);
      const score = max<f32>(marks + spaces + before, 0);
      store<f32>(scores + i, score);
      if (score > best) best = score;
    }
    return best;
  }

  private isSteep(): bool {
    const earlier = this.peakAt - STEEP_BYTES * CHUNK;
    for (let at = earlier - STEEP_BYTES; at <= earlier + STEEP_BYTES; at++) {
      if (this.scores[at] > this.peak - STEEP) return false;
    }
    return true;
  }

  /** Whether a preamble that ends near the peak runs on into ZCZC or NNNN. */
  private hasText(): bool {
    for (let end = this.peakAt - 2 * CHUNK; end <= this.peakAt + 2 * CHUNK; end += CHUNK) {
      const needed = max(TEXT_ALONE, WITH_TEXT - this.scores[end]);
      if (this.spells(end, ZCZC, needed) || this.spells(end, NNNN, needed)) return true;
    }
    return false;
  }

  private spells(after: i32, text: u32, needed: f32): bool {
    let total: f32 = 0;
    let end = after;
    for (let shift = 0; shift < 32; shift += 8) {
      const due = end + CHUNK;
      let best: f32 = -1000;
      for (let at = due - 1; at <= due + 1; at++) {
        // The eighth bit may be 0 or 1 (47 CFR 11.31(a)(1)).
        let score: f32 = at === due ? 0 : -SLIP_COST;
        for (let bit = 0; bit < 7; bit++) {
          score += ((text >> (shift + bit)) & 1 ? this.asMark : this.asSpace)[at - 28 + 4 * bit];
        }
        if (score <= best) continue;
        best = score;
        end = at;
      }
      total += best;
      if (total + BEST_CHARACTER * f32((24 - shift) >> 3) < needed) return false;
    }
    return true;
  }
}
