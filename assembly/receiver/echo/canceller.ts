// Soft bits from a burst that came through a room, or with a second copy of itself.
//
//   window -> response -> pulse -> expectation, round and round
//
// The echo response is fitted to the bits as they are believed to be. Each bit is then measured again with the echoes
// of all the others taken out and its own gathered in, which gives better bits for the next fit. It starts with the
// preamble alone, which is known, and takes in more of the burst at each round. The fit bends a little toward
// every belief, right or wrong, by the ratio of its taps to the samples, and that is allowed for.

import { Fft } from '../../dsp/fft';
import { Floats, fill } from '../../dsp/floats';
import { Periodogram } from '../../dsp/periodogram';
import { Baseband, MAX_BITS } from '../baseband';
import { Framer, Kind } from '../framing';
import { Grammar } from '../grammar';
import { Interpolator } from '../interpolator';
import { Reader } from '../reader';
import { CALL, LOOK } from '../scratch';
import { SoftBits } from '../soft-bits';
import { Complex, MAX_SIZE } from './complex';
import { Expectation } from './expectation';
import { PulseFilter, spaceIm, spaceRe } from './pulse';
import { EchoResponse, TAPS } from './response';
import { SteadyWindow } from './window';

/** Once all of the window has been taken in. */
const MAX_ROUNDS = 8;
/** With no text to be seen after this many, there is none. */
const SEARCH_ROUNDS = 5;
const FIRST_STEPS = 6;
const STEPS_PER_ROUND = 2;
/** Each round takes in this much more of the burst than the last. */
const GROWTH: f32 = 0.25;
/** 47 CFR 11.31(c). It is only the first belief. */
const PREAMBLE_BITS = 128;
/** What a belief keeps of itself at each round, so that neighbors do not overshoot together. */
const DAMPING: f32 = 0.25;
/** A bit's samples must miss the model by this many times the mean to count as a click. */
const CLICK: f32 = 3;
/** A fit to noise alone gives about a fifth of this. */
const MIN_ECHO_OVER_NOISE: f32 = 0.8;

export class EchoCanceller extends SoftBits {
  private readonly fft: Fft;
  private readonly window: SteadyWindow;
  private readonly response: EchoResponse;
  private readonly dataFilter: PulseFilter;
  private readonly commonFilter: PulseFilter;
  private readonly expectation: Expectation;
  /** The burst is believed to fill bits `from` to `to`, with this P(mark) - P(space), and so to have this spectrum. */
  private from: i32 = 0;
  private to: i32 = 0;
  private readonly belief: Floats = LOOK.rewind().take(MAX_BITS);
  private readonly sent: Complex = new Complex(MAX_SIZE, CALL.rewind());
  /** Each bit as measured, about 1 or -1, and the reciprocal of its variance over that of the rest. */
  private readonly measured: Floats = LOOK.take(MAX_BITS);
  private readonly weight: Floats = LOOK.take(MAX_BITS);
  /** Bits of the window that have been taken in so far. */
  private reach: i32 = 0;
  private size: i32 = 0;
  /** The power that is left unexplained in a sample, and the variance of a measured bit. */
  private noise: f32 = 1;
  private variance: f32 = 1;

  constructor(grammar: Grammar, reader: Reader, fft: Fft, interpolator: Interpolator, periodogram: Periodogram) {
    super();
    this.fft = fft;
    this.window = new SteadyWindow(interpolator, periodogram);
    this.response = new EchoResponse(fft);
    this.dataFilter = new PulseFilter(fft, -1);
    this.commonFilter = new PulseFilter(fft, 1);
    this.expectation = new Expectation(grammar, reader);
  }

  /**
   * Starts from a preamble at the first sound, no later than `anchor` samples into the `bytes` nominal bytes at index
   * `start`. `isLocked` takes the tones as locked to the bits. Returns false if there is nothing to start from.
   */
  startAtOnset(signal: Baseband, start: i32, bytes: i32, anchor: f32, isLocked: bool): bool {
    const window = this.window;
    if (!window.findRate(signal, start, bytes, isLocked)) return false;
    window.take(signal, start, bytes, 0);
    const onset = window.findOnset(anchor);
    if (onset < 0) return false;
    this.begin(signal, start, bytes, onset);
    this.from = this.clock.bitAt(onset);
    this.reach = this.to = min(window.bits, this.from + PREAMBLE_BITS);
    this.expectation.setPreamble(this.from, this.to);
    for (let bit = 0; bit < window.bits; bit++) this.belief[bit] = this.expectation.leaning[bit];
    return true;
  }

  /** Starts from the bits that `framer` has of the same window. */
  startFrom(signal: Baseband, start: i32, bytes: i32, framer: Framer): void {
    const edge = framer.bits.clock.startOf(framer.textStart);
    this.window.findRate(signal, start, bytes, true);
    this.begin(signal, start, bytes, edge);
    const shift = this.clock.bitAt(edge) - framer.textStart;
    this.from = max(0, framer.preambleStart + shift);
    this.expectation.setPreamble(this.from, framer.textStart + shift);
    for (let bit = this.from; bit < this.to; bit++) {
      const theirs = bit - shift;
      const soft: f32 = theirs < framer.bits.clock.count ? framer.bits.soft[theirs] : 0;
      this.belief[bit] = theirs < framer.textStart ? this.expectation.leaning[bit] : 0.8 * soft;
    }
  }

  /** Works until the bits are clear or no better. `framer` is for these bits, with its limits set. */
  run(framer: Framer): void {
    let sureRounds = 0;
    let wholeRounds = 0;
    this.fit(FIRST_STEPS);
    for (let round = 0; wholeRounds < MAX_ROUNDS && sureRounds < 2; round++) {
      if (round > 0) this.fit(STEPS_PER_ROUND);
      if (this.reach < this.window.bits) this.reachFurther();
      else wholeRounds++;
      this.measure();
      if (wholeRounds > 0) this.findExtent();
      this.decide();
      framer.run();
      if (framer.kind !== Kind.Unknown) this.expect(framer);
      else if (round + 1 >= SEARCH_ROUNDS) return;
      if (wholeRounds > 0 && framer.isClear) sureRounds++;
      this.believe();
    }
  }

  /** Whether it found echoes that matter beside the noise. */
  get hasFoundEchoes(): bool {
    return this.response.echoShare > MIN_ECHO_OVER_NOISE * this.variance;
  }

  ebN0(_from: i32, _to: i32): f32 {
    return 1 / this.variance;
  }

  private begin(signal: Baseband, start: i32, bytes: i32, edge: f32): void {
    const window = this.window;
    window.take(signal, start, bytes, edge);
    this.clock.setSteady(window.first + 0.375 * window.period, window.period, window.bits);
    this.size = 1 << (32 - clz(4 * window.bits + TAPS - 1));
    this.reach = this.to = window.bits;
    fill(this.belief, 0, 0, window.bits);
    this.response.reset(this.size);
    this.dataFilter.design(this.size);
    this.commonFilter.design(this.size);
  }

  /** The echoes after a burst pass for more of it, so its end is first taken from the grammar. */
  private expect(framer: Framer): void {
    const before = this.expectation.end;
    this.expectation.update(framer, this.from);
    const end = this.expectation.end;
    if (end > this.from && end !== before) this.to = min(end, this.reach);
  }

  /** Takes in more of the window. A response that was learned from a little is only good for a little more. */
  private reachFurther(): void {
    this.reach = min(this.window.bits, this.reach + i32(GROWTH * f32(this.reach - this.from)));
    this.to = this.expectation.end > this.from ? min(this.expectation.end, this.reach) : this.reach;
    this.send();
    this.response.explain(this.window.samples, 4 * this.reach, this.sent);
  }

  /** Sets `sent`, and returns the sum of the squares of the beliefs. */
  private send(): f32 {
    const sent = this.sent;
    let certainty: f32 = 1;
    sent.clear(0, this.size);
    for (let bit = this.from; bit < this.to; bit++) {
      const isMark: f32 = 0.5 + 0.5 * this.belief[bit];
      certainty += this.belief[bit] * this.belief[bit];
      for (let i = 0; i < 4; i++) {
        sent.re[4 * bit + i] = isMark + (1 - isMark) * spaceRe(i);
        sent.im[4 * bit + i] = (1 - isMark) * spaceIm(i);
      }
    }
    this.fft.forward(sent.re, sent.im, this.size);
    return certainty;
  }

  /** Fits the response to the beliefs, and leaves its error. */
  private fit(steps: i32): void {
    const sent = this.sent;
    const window = this.window;
    const certainty = this.send();
    for (let step = 0; step < steps; step++) {
      this.response.explain(window.samples, 4 * this.reach, sent);
      if (step === steps - 1) window.steady(this.response.model, 4 * this.reach);
      this.response.improve(sent, certainty, 4 * (this.reach - this.from));
    }
    this.response.explain(window.samples, 4 * this.reach, sent);
  }

  private measure(): void {
    const response = this.response;
    const samples = this.window.samples;
    const bits = this.reach;
    const span = f32(this.to - this.from);
    let missed: f32 = 0;
    let doubt: f32 = 0;
    for (let bit = 0; bit < bits; bit++) {
      let miss: f32 = 0;
      for (let i = 4 * bit; i < 4 * bit + 4; i++) {
        const re = samples.re[i] - response.model.re[i];
        const im = samples.im[i] - response.model.im[i];
        miss += 0.25 * (re * re + im * im);
      }
      this.weight[bit] = miss;
      if (bit < this.from || bit >= this.to) continue;
      missed += miss / span;
      doubt += (1 - this.belief[bit] * this.belief[bit]) / span;
    }
    // Part of the miss is the doubtful bits themselves, which the filter allows for.
    this.noise = missed * max<f32>(0.2, 1 - 2 * doubt) + 1e-6;
    const moves = this.dataFilter.run(response, this.size, this.noise, doubt);
    const unbent: f32 = max<f32>(0.5, 1 - response.freedom / (4 * span));
    for (let bit = 0; bit < bits; bit++) {
      // Echoes that come after the window's end cannot be gathered.
      const arrived = max<f32>(0.3, response.arrived(4 * (bits - bit)));
      this.measured[bit] = this.belief[bit] + moves[bit] / (arrived * unbent);
      const around = (this.weight[bit] + this.weight[min(bits - 1, bit + 1)]) / 2;
      this.weight[bit] = arrived / max<f32>(1, around / (CLICK * missed + 1e-6));
    }
  }

  /** Takes the run of bits that holds the most of the common pulse over a half. */
  private findExtent(): void {
    const bits = this.reach;
    const moves = this.commonFilter.run(this.response, this.size, this.noise, 0.2);
    const from = this.from;
    const to = this.to;
    let best: f32 = 0;
    let sum: f32 = 0;
    for (let bit = 0, start = 0; bit < bits; bit++) {
      const arrived = max<f32>(0.3, this.response.arrived(4 * (bits - bit)));
      sum += (bit >= from && bit < to ? 0.5 : -0.5) + moves[bit] / arrived;
      if (sum <= 0) {
        sum = 0;
        start = bit + 1;
      } else if (sum > best && bit - start >= 32) {
        best = sum;
        this.from = start;
        this.to = bit + 1;
      }
    }
  }

  /** Finds the level and variance of the measured bits (expectation-maximization), and from them the soft bits. */
  private decide(): void {
    const measured = this.measured;
    let level: f32 = 1;
    this.variance = 0.3;
    for (let pass = 0; pass < 4; pass++) {
      let total: f32 = 1e-9;
      let agreed: f32 = 0;
      let energy: f32 = 0;
      for (let bit = this.from; bit < this.to; bit++) {
        const weight = this.weight[bit];
        const soft = Mathf.tanh((weight * measured[bit] * level) / this.variance);
        total += weight;
        agreed += weight * measured[bit] * combine(soft, this.expectation.leaning[bit]);
        energy += weight * measured[bit] * measured[bit];
      }
      level = max<f32>(0.05, agreed / total);
      this.variance = max<f32>(1e-3, (energy - level * level * total) / f32(this.to - this.from));
    }
    for (let bit = 0; bit < this.window.bits; bit++) {
      const isSent = bit >= this.from && bit < this.to;
      this.present[bit] = isSent ? 1 : 0;
      this.soft[bit] = isSent ? Mathf.tanh((this.weight[bit] * measured[bit] * level) / this.variance) : 0;
    }
    this.variance /= level * level;
  }

  private believe(): void {
    for (let bit = 0; bit < this.window.bits; bit++) {
      const fresh = combine(this.soft[bit], this.expectation.leaning[bit]);
      const damping = DAMPING * (1 - abs(this.soft[bit]) * 0.8);
      this.belief[bit] = bit >= this.from && bit < this.to ? fresh + damping * (this.belief[bit] - fresh) : 0;
    }
  }
}

/** Adds two log-likelihood ratios, each given as P(mark) - P(space). */
function combine(a: f32, b: f32): f32 {
  return (a + b) / (1 + a * b);
}
