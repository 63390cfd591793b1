// Turns a window of baseband that holds a burst into soft bits. Timing comes first. Decisions, noise, frequency,
// phase and echoes are then estimated from one another in turn (expectation-maximisation). Speech or music over
// the burst is dealt with last, and only if there is any.

import { Floats, floats } from '../dsp/floats';
import { Periodogram } from '../dsp/periodogram';
import { Baseband, CHUNK, MAX_BITS, MAX_BYTES } from './baseband';
import { Carrier } from './carrier';
import { Detector } from './detector';
import { discriminate } from './discriminator';
import { Equaliser } from './equaliser';
import { FilterBank } from './filters';
import { Interference } from './interference';
import { Interpolator } from './interpolator';
import { Noise } from './noise';
import { SoftBits } from './soft-bits';

/** The preamble repeats, so its neighbours could explain a bit away altogether: the fit needs text as well. */
const MIN_EQUALISER_BITS: f32 = 240;
/** The noise is compared between stretches of this many bits. In hiss alone, a burst and chance triple it at most. */
const STRETCH_BITS = 64;
const RAISED: f32 = 4;
const INTERFERENCE_ROUNDS = 3;

export class Demodulator extends SoftBits {
  private readonly detector: Detector = new Detector();
  private readonly levels: Floats = floats(MAX_BYTES * CHUNK);
  private readonly bank: FilterBank;
  private readonly mark: Carrier;
  private readonly space: Carrier;
  private readonly noise: Noise;
  private readonly markInterference: Interference;
  private readonly spaceInterference: Interference;
  private readonly equaliser: Equaliser = new Equaliser();
  private readonly periodogram: Periodogram;
  /** For each bit, the power in the weaker of the two filters. */
  private readonly idlePower: Floats = floats(MAX_BITS);
  private readonly trust: Floats = floats(MAX_BITS);

  constructor(interpolator: Interpolator, periodogram: Periodogram) {
    super();
    const bank = new FilterBank(interpolator);
    this.periodogram = periodogram;
    this.bank = bank;
    const noise = new Noise();
    const mark = new Carrier(bank.mark, noise.rise);
    const space = new Carrier(bank.space, noise.rise);
    this.noise = noise;
    this.mark = mark;
    this.space = space;
    this.markInterference = new Interference(mark);
    this.spaceInterference = new Interference(space);
  }

  /**
   * Demodulates the `bytes` nominal bytes from index `start`. The preamble seems to end `anchor` samples in.
   */
  run(signal: Baseband, start: i32, bytes: i32, anchor: f32): void {
    const clock = this.clock;
    const bank = this.bank;
    discriminate(signal, start, bytes * CHUNK, this.levels);
    clock.run(this.levels, bytes);
    bank.run(signal, start, clock);
    this.mark.rise = this.noise.rise;
    this.space.rise = this.noise.rise;
    // Even the shortest burst fills the four bytes on each side.
    const middle = clock.bitAt(anchor);
    this.noise.guess(bank, middle - 32, middle, middle + 32, clock.count);
    for (let bit = 0; bit < clock.count; bit++) {
      const isMark = bank.mark.power(bit) > bank.space.power(bit);
      this.idlePower[bit] = isMark ? bank.space.power(bit) : bank.mark.power(bit);
      this.mark.on[bit] = isMark ? 1 : 0;
      this.space.on[bit] = isMark ? 0 : 1;
    }
    this.weigh();
    this.mark.scatter = 0;
    this.space.scatter = 0;
    this.detect(false);
    this.retune(this.mark);
    this.retune(this.space);
    this.detect(true);
    this.equalise();
    this.detect(true);
    this.equalise();
    this.noise.beWary(clock.count);
    this.detect(true);
    if (this.noise.isSustained(this.present, clock.count) && this.isSteady) this.cancelInterference();
  }

  ebN0(from: i32, to: i32): f32 {
    let signal: f32 = 0;
    let noise: f32 = 0;
    for (let bit = max(0, from); bit < min(to, this.clock.count); bit++) {
      const marks = this.mark.weight[bit];
      const spaces = this.space.weight[bit];
      signal += marks * this.bank.mark.power(bit) + spaces * this.bank.space.power(bit);
      noise += (marks * this.noise.mark + spaces * this.noise.space) * this.noise.rise[bit];
    }
    return max<f32>(0.01, signal / (noise + 1e-30) - 1);
  }

  /**
   * Whether the burst brings noise of its own, as echoes do: whether the idle filter anywhere hears far more
   * than it does at its quietest before bit `from`. Hiss alone comes nowhere near.
   */
  raisesNoise(from: i32): bool {
    let quietest = f32.MAX_VALUE;
    let loudest: f32 = 0;
    for (let start = 0; start + STRETCH_BITS <= this.clock.count; start += STRETCH_BITS / 2) {
      let idle: f32 = 0;
      for (let bit = start; bit < start + STRETCH_BITS; bit++) idle += this.idlePower[bit];
      if (start < from) quietest = min(quietest, idle);
      loudest = max(loudest, idle);
    }
    return loudest > RAISED * quietest;
  }

  private detect(coherent: bool): void {
    const count = this.clock.count;
    this.estimate(this.mark, coherent);
    this.estimate(this.space, coherent);
    this.detector.run(this.mark, this.space, this.noise, coherent, this);
    this.noise.refine(this.bank, this.mark.on, this.space.on, count);
    this.weigh();
    if (!coherent) return;
    this.mark.estimateScatter(this.detector.steady, this.noise.mark, this.noise.rise, count);
    this.space.estimateScatter(this.detector.steady, this.noise.space, this.noise.rise, count);
  }

  /** Whether most of the signal keeps one level and phase. Only then can it be told from interference. */
  private get isSteady(): bool {
    let lead: f32 = 0;
    for (let bit = 0; bit < this.clock.count; bit++) lead += this.detector.steady[bit] - 0.5 * this.present[bit];
    return lead > 0;
  }

  private cancelInterference(): void {
    const count = this.clock.count;
    this.markInterference.begin(count);
    this.spaceInterference.begin(count);
    this.mark.rise = this.markInterference.rise;
    this.space.rise = this.spaceInterference.rise;
    for (let round = 0; round < INTERFERENCE_ROUNDS; round++) {
      this.markInterference.run(this.noise.mark, this.noise.rise, count);
      this.spaceInterference.run(this.noise.space, this.noise.rise, count);
      this.weigh();
      this.estimate(this.mark, true);
      this.estimate(this.space, true);
      this.detector.run(this.mark, this.space, this.noise, true, this);
    }
  }

  private estimate(carrier: Carrier, coherent: bool): void {
    carrier.estimateLevel(this.clock.count);
    if (coherent) carrier.estimatePhase(this.clock.count);
  }

  private weigh(): void {
    for (let bit = 0; bit < this.clock.count; bit++) {
      this.mark.weight[bit] = this.mark.on[bit] / this.mark.rise[bit];
      this.space.weight[bit] = this.space.on[bit] / this.space.rise[bit];
    }
  }

  private retune(carrier: Carrier): void {
    const offset = carrier.estimateOffset(this.periodogram, this.clock.count) / this.clock.period;
    this.bank.tune(carrier.filter, carrier.filter.frequency + f64(offset), this.clock);
  }

  private equalise(): void {
    const count = this.clock.count;
    let trusted: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      this.trust[bit] = this.detector.steady[bit] / this.noise.rise[bit];
      trusted += this.trust[bit];
    }
    if (trusted < MIN_EQUALISER_BITS) return;
    this.equaliser.run(this.mark, this.space, this.trust, count);
    this.equaliser.run(this.space, this.mark, this.trust, count);
    this.noise.refine(this.bank, this.mark.on, this.space.on, count);
  }
}
