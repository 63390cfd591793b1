// Turns a window of baseband that holds a burst into soft bits. Timing comes first. Decisions, noise, frequency,
// phase and echoes are then estimated from one another in turn (expectation-maximization). Speech or music over
// the burst is dealt with last, and only if there is any.
//
// The small receiver has no room for all the bits at once. It times the whole window, and does the rest on segments
// that overlap.

import { copy, Floats, fill, floats, slice } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Periodogram } from '../dsp/periodogram';
import { Baseband, CHUNK, MAX_BITS, roomToRecall, Samples, SEGMENT_BITS } from './baseband';
import { Carrier } from './carrier';
import { ClockRecovery } from './clock';
import { Detector } from './detector';
import { discriminate } from './discriminator';
import { Equalizer } from './equalizer';
import { FilterBank } from './filters';
import { Interference } from './interference';
import { Interpolator } from './interpolator';
import { Noise } from './noise';
import { CALL, LOOK } from './scratch';
import { IS_SMALL } from './size';
import { SoftBits } from './soft-bits';

/** The preamble repeats, so its neighbors could explain a bit away altogether: the fit needs text as well. */
const MIN_EQUALIZER_BITS: f32 = 240;
/** The noise is compared between stretches of this many bytes. In hiss alone, a burst and chance triple it at most. */
const STRETCH_BYTES = 8;
const RAISED: f32 = 4;
const INTERFERENCE_ROUNDS = 3;
/** Bits at the edge of a segment have neighbors on one side only, and are taken from the next. */
const EDGE_BITS = 40;
/** The discriminator runs on this many bytes at a time. */
const PIECE_BYTES = 32;

export class Demodulator extends SoftBits {
  private readonly recovery: ClockRecovery;
  private readonly samples: Samples;
  private readonly levels: Floats;
  private readonly bank: FilterBank;
  private readonly detector: Detector;
  private readonly mark: Carrier;
  private readonly space: Carrier;
  private readonly noise: Noise;
  private readonly markInterference: Interference;
  private readonly spaceInterference: Interference;
  private readonly equalizer: Equalizer = new Equalizer();
  private readonly periodogram: Periodogram;
  /** Bits in the segment. */
  private count: i32 = 0;
  /** For each 8 bits of the window, the power in the tone that is on, the noise in it, and that in the weaker filter. */
  private readonly signalPower: Floats = floats(MAX_BITS / 8);
  private readonly noisePower: Floats = floats(MAX_BITS / 8);
  private readonly idlePower: Floats = floats(IS_SMALL ? 0 : MAX_BITS / 8);

  constructor(interpolator: Interpolator, periodogram: Periodogram) {
    super();
    LOOK.rewind();
    this.recovery = new ClockRecovery();
    this.levels = CALL.rewind().take(PIECE_BYTES * CHUNK);
    this.samples = roomToRecall(PIECE_BYTES * CHUNK);
    // The timing is done before the rest starts, and the filters are tuned before interference is cancelled.
    const shared = LOOK.rewind().take(8 * SEGMENT_BITS);
    const bank = new FilterBank(interpolator, shared);
    const noise = new Noise();
    const mark = new Carrier(bank.mark, noise.rise);
    const space = new Carrier(bank.space, noise.rise);
    this.periodogram = periodogram;
    this.bank = bank;
    this.detector = new Detector();
    this.noise = noise;
    this.mark = mark;
    this.space = space;
    this.markInterference = new Interference(mark, shared);
    this.spaceInterference = new Interference(space, slice(shared, 4 * SEGMENT_BITS));
  }

  /**
   * Demodulates the `bytes` nominal bytes from index `start`. The preamble seems to end `anchor` samples in.
   */
  run(signal: Baseband, start: i32, bytes: i32, anchor: f32): void {
    const clock = this.clock;
    this.findBits(signal, start, bytes);
    for (let done = 0; done < clock.count; ) {
      const first = max(0, min(done - EDGE_BITS, (clock.count - SEGMENT_BITS + 7) & ~7));
      this.count = min(SEGMENT_BITS, clock.count - first);
      this.bank.run(signal, start, clock, first, this.count);
      if (first === 0) {
        // Even the shortest burst fills the four bytes on each side.
        const middle = clock.bitAt(anchor);
        this.noise.guess(this.bank, middle - 32, middle, middle + 32, this.count);
      } else this.noise.measure(this.bank, this.count);
      this.demodulate();
      const end = first + this.count < clock.count ? this.count - EDGE_BITS : this.count;
      this.keep(first, done - first, end);
      done = first + end;
    }
  }

  ebN0(from: i32, to: i32): f32 {
    let signal: f32 = 0;
    let noise: f32 = 0;
    for (let byte = max(0, from + 4) >> 3; byte < (min(to, this.clock.count) + 4) >> 3; byte++) {
      signal += this.signalPower[byte];
      noise += this.noisePower[byte];
    }
    return max<f32>(0.01, signal / (noise + 1e-30) - 1);
  }

  /**
   * Whether the burst brings noise of its own, as echoes do: whether the idle filter anywhere hears far more
   * than it does at its quietest before byte `from`. Hiss alone comes nowhere near.
   */
  raisesNoise(from: i32): bool {
    let quietest = f32.MAX_VALUE;
    let loudest: f32 = 0;
    for (let start = 0; start + STRETCH_BYTES <= this.clock.count >> 3; start += STRETCH_BYTES / 2) {
      let idle: f32 = 0;
      for (let byte = start; byte < start + STRETCH_BYTES; byte++) idle += this.idlePower[byte];
      if (start < from) quietest = min(quietest, idle);
      loudest = max(loudest, idle);
    }
    return loudest > RAISED * quietest;
  }

  private findBits(signal: Baseband, start: i32, bytes: i32): void {
    const samples = this.samples;
    for (let first = 0; first < bytes; first += PIECE_BYTES) {
      const piece = min(PIECE_BYTES, bytes - first);
      signal.recall(start + first * CHUNK, piece * CHUNK, samples);
      discriminate(samples.re, samples.im, 0, piece * CHUNK, this.levels);
      this.recovery.measure(this.levels, first, piece);
    }
    this.recovery.run(bytes, this.clock);
  }

  private demodulate(): void {
    const bank = this.bank;
    const count = this.count;
    this.mark.rise = this.noise.rise;
    this.space.rise = this.noise.rise;
    if (!IS_SMALL) fill(this.idlePower, 0, 0, (count + 7) >> 3);
    for (let bit = 0; bit < count; bit++) {
      const isMark = bank.mark.power(bit) > bank.space.power(bit);
      if (!IS_SMALL) this.idlePower[bit >> 3] += Lanes.least(bank.mark.power(bit), bank.space.power(bit));
      this.mark.on[bit] = f32(isMark);
      this.space.on[bit] = f32(!isMark);
    }
    this.weigh();
    this.mark.scatter = 0;
    this.space.scatter = 0;
    this.detect(false);
    this.retune(this.mark);
    this.retune(this.space);
    this.detect(true);
    this.equalize();
    this.detect(true);
    this.equalize();
    this.noise.beWary(this.bank, count);
    this.detect(true);
    if (this.noise.isSustained(this.detector.present, count) && this.isSteady) this.cancelInterference();
  }

  /** Keeps bits `from` to `to` of the segment that starts at bit `first`. `first` and `from` are multiples of 8. */
  private keep(first: i32, from: i32, to: i32): void {
    copy(this.detector.soft, from, this.soft, first + from, to - from);
    copy(this.detector.present, from, this.present, first + from, to - from);
    for (let bit = from; bit < to; ) {
      const byte = (first + bit) >> 3;
      let signal: f32 = 0;
      let noise: f32 = 0;
      for (const end = min(to, bit + 8); bit < end; bit++) {
        const marks = this.mark.weight[bit];
        const spaces = this.space.weight[bit];
        signal += marks * this.bank.mark.power(bit) + spaces * this.bank.space.power(bit);
        noise += (marks * this.noise.mark + spaces * this.noise.space) * this.noise.rise[bit];
      }
      this.signalPower[byte] = signal;
      this.noisePower[byte] = noise;
    }
  }

  private detect(coherent: bool): void {
    const count = this.count;
    this.estimate(this.mark, coherent);
    this.estimate(this.space, coherent);
    this.detector.run(this.mark, this.space, this.noise, coherent, count);
    this.noise.refine(this.bank, this.mark.on, this.space.on, count);
    this.weigh();
    if (!coherent) return;
    this.mark.estimateScatter(this.detector.steady, this.noise.mark, this.noise.rise, count);
    this.space.estimateScatter(this.detector.steady, this.noise.space, this.noise.rise, count);
  }

  /** Whether most of the signal keeps one level and phase. Only then can it be told from interference. */
  private get isSteady(): bool {
    let lead: f32 = 0;
    for (let bit = 0; bit < this.count; bit++) lead += this.detector.steady[bit] - 0.5 * this.detector.present[bit];
    return lead > 0;
  }

  private cancelInterference(): void {
    const count = this.count;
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
      this.detector.run(this.mark, this.space, this.noise, true, count);
    }
  }

  private estimate(carrier: Carrier, coherent: bool): void {
    carrier.estimateLevel(this.count);
    if (coherent) carrier.estimatePhase(this.count);
  }

  private weigh(): void {
    for (let bit = 0; bit < this.count; bit++) {
      this.mark.weight[bit] = this.mark.on[bit] / this.mark.rise[bit];
      this.space.weight[bit] = this.space.on[bit] / this.space.rise[bit];
    }
  }

  private retune(carrier: Carrier): void {
    const offset = carrier.estimateOffset(this.periodogram, this.count) / this.clock.period;
    this.bank.tune(carrier.filter, carrier.filter.frequency + offset);
  }

  private equalize(): void {
    const count = this.count;
    let trusted: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      this.equalizer.trust[bit] = this.detector.steady[bit] / this.noise.rise[bit];
      trusted += this.equalizer.trust[bit];
    }
    if (trusted < MIN_EQUALIZER_BITS) return;
    this.equalizer.run(this.mark, this.space, count);
    this.equalizer.run(this.space, this.mark, count);
    this.noise.refine(this.bank, this.mark.on, this.space.on, count);
  }
}
