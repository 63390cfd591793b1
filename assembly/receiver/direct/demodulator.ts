// Soft bits straight from a narrow FM channel's IQ, with all the carrier's energy and no threshold.
//
//   history -> lines -> clock -> waveform (mark, space) -> carrier -> detector
//
// The lines' powers give the timing and first decisions. From those come the tones' phases, which need no carrier, and
// then the carrier. Waveforms, phases, carrier and decisions are then estimated from one another in turn.

import { addressOf, Floats, floats, ranked, rotate } from '../../dsp/floats';
import { Periodogram } from '../../dsp/periodogram';
import { fraction, Turns } from '../../dsp/turns';
import { CHUNK, MAX_BYTES } from '../baseband';
import { ClockRecovery } from '../clock';
import { CALL, LOOK } from '../scratch';
import { SoftBits } from '../soft-bits';
import { RadioCarrier } from './carrier';
import { DirectDetector } from './detector';
import { IqHistory } from './history';
import { LINES, LineDiscriminator, Resonators } from './lines';
import { Tracker } from './tracker';
import { Waveform } from './waveform';

/**
 * In cycles a bit: how far a tone is sought from where the bit clock puts it, and the carrier from where the radio
 * does.
 */
const MAX_TONE_OFFSET: f32 = 0.16;
const MAX_CARRIER_OFFSET: f32 = 0.48;
const ROUNDS = 3;
/**
 * Bits on each side of the preamble's end from which the levels are first taken. Even the shortest burst fills them.
 */
const SURE_BITS = 32;
/** The median of the lesser of two tones' four idle lines, over the mean of one, on a weak signal. */
const IDLE_MEDIAN: f32 = 3.4;

export class DirectDemodulator extends SoftBits {
  private readonly iq: IqHistory;
  private readonly periodogram: Periodogram;
  private readonly discriminator: LineDiscriminator;
  private readonly resonators: Resonators;
  private readonly mark: Waveform;
  private readonly space: Waveform;
  private readonly detector: DirectDetector;
  private readonly carrier: RadioCarrier;
  private readonly tracker: Tracker;
  private readonly recovery: ClockRecovery;
  private readonly levels: Floats = CALL.rewind().take(MAX_BYTES * CHUNK);
  /** A set of sums that stays zero, and one for a bit's lines. */
  private readonly sums: Floats = floats(4 * LINES);
  /** The window's position in baseband samples, and the carrier's frequency in cycles a sample. */
  private window: f64 = 0;
  private frequency: f64 = 0;
  /** Brings the noise in a line to about 1, whatever the level of the IQ. */
  private gain: f32 = 1;

  constructor(iq: IqHistory, periodogram: Periodogram) {
    super();
    LOOK.rewind();
    this.recovery = new ClockRecovery();
    this.carrier = new RadioCarrier();
    this.tracker = new Tracker();
    const mark = new Waveform(2);
    const space = new Waveform(3);
    this.iq = iq;
    this.periodogram = periodogram;
    this.discriminator = new LineDiscriminator(iq);
    this.resonators = new Resonators(iq);
    this.mark = mark;
    this.space = space;
    this.detector = new DirectDetector(mark, space);
  }

  /** Demodulates the `bytes` nominal bytes from position `window`. The preamble seems to end `anchor` samples in. */
  run(window: f64, bytes: i32, anchor: f32): void {
    const clock = this.clock;
    // The radio's estimate improves as the burst goes on.
    const late = window + min<f64>(f64(anchor) + 32 * CHUNK, (bytes - 1) * CHUNK);
    this.window = window;
    this.frequency = this.iq.carrierAt(this.iq.covers(late) ? late : window + f64(anchor));
    this.discriminator.run(window, bytes, f32(this.frequency), this.levels);
    this.recovery.measure(this.levels, 0, bytes);
    this.recovery.run(bytes, clock);
    const count = clock.count;
    this.mark.frequency = 4 / this.bitSamples;
    this.space.frequency = 3 / this.bitSamples;
    this.gain = 1;
    this.measureBoth();
    this.detector.guess(this.normalize(clock.bitAt(anchor)), this);
    this.acquire(this.mark);
    this.acquire(this.space);
    this.frequency += f64(this.findCarrier()) / this.bitSamples;
    this.measureBoth();
    this.lock(this.mark);
    this.lock(this.space);
    this.joinTones();
    for (let round = 0; round < ROUNDS; round++) {
      if (round > 0) {
        this.refine(this.mark);
        this.refine(this.space);
      }
      this.carrier.run(this.mark, this.space, this.detector.noise, this.tracker, count);
      this.detector.run(this.carrier, this);
    }
  }

  ebN0(_from: i32, _to: i32): f32 {
    return (0.5 * (this.mark.energy + this.space.energy) * this.carrier.power) / this.detector.noise;
  }

  private get bitSamples(): f64 {
    return f64(this.clock.period) * this.iq.scale;
  }

  private measureBoth(): void {
    this.measure(this.mark);
    this.measure(this.space);
  }

  /** Fills a tone's lines. Phases are measured against free-running oscillators, so the timing need not be exact. */
  private measure(tone: Waveform): void {
    const iq = this.iq;
    const sums = this.sums;
    const origin = iq.sampleAt(this.window);
    const half = 0.5 * f64(this.clock.period);
    for (let m = -tone.order; m <= tone.order; m++) {
      this.resonators.tune(tone.order + m, this.frequency + f64(m) * tone.frequency);
    }
    for (let bit = 0; bit < this.clock.count; bit++) {
      const center = this.window + f64(this.clock.centers[bit]);
      const from = iq.sampleAt(center - half);
      const to = iq.sampleAt(center + half);
      this.resonators.run(from, i32(to - from), addressOf(sums, 0), addressOf(sums, 2 * LINES));
      const carrierAngle = fraction(this.frequency * f64(to - origin));
      const cos = this.gain * Turns.cos(carrierAngle);
      const sin = this.gain * Turns.sin(carrierAngle);
      for (let line = 0, at = bit * tone.width; line < tone.width; line++, at++) {
        tone.lineRe[at] = sums[2 * LINES + line] * cos + sums[3 * LINES + line] * sin;
        tone.lineIm[at] = sums[3 * LINES + line] * cos - sums[2 * LINES + line] * sin;
      }
      const toneAngle = fraction(tone.frequency * f64(to - origin));
      tone.turn(bit, Turns.cos(toneAngle), Turns.sin(toneAngle));
    }
  }

  /** Sets the gain from the bits round `middle`, and returns the signal's power in the side lines there. */
  private normalize(middle: i32): f32 {
    const idle = this.tracker.re;
    const busy = this.tracker.im;
    const count = 2 * SURE_BITS;
    for (let i = 0, bit = middle - SURE_BITS; i < count; i++, bit++) {
      idle[i] = min(this.mark.sidePower(bit), this.space.sidePower(bit));
      busy[i] = max(this.mark.sidePower(bit), this.space.sidePower(bit));
    }
    const signal = ranked(busy, count, SURE_BITS);
    const noise = ranked(idle, count, SURE_BITS) / IDLE_MEDIAN + 1e-4 * signal + 1e-30;
    this.gain = 1 / sqrt(noise);
    this.amplify(this.mark);
    this.amplify(this.space);
    return signal / noise - 4;
  }

  private amplify(tone: Waveform): void {
    for (let at = 0; at < tone.width * this.clock.count; at++) rotate(tone.lineRe, tone.lineIm, at, this.gain, 0);
  }

  /** Finds a tone's deviation and frequency, and runs its matched filter for the first time. */
  private acquire(tone: Waveform): void {
    const count = this.clock.count;
    const tracker = this.tracker;
    tone.guess(this.detector.noise, count);
    tone.measureBeat(tracker, count);
    for (let bit = 0; bit < count; bit++) {
      this.periodogram.re[bit] = tracker.re[bit];
      this.periodogram.im[bit] = tracker.im[bit];
    }
    const offset = this.periodogram.strongest(count, MAX_TONE_OFFSET);
    tone.frequency += f64(offset) / this.bitSamples;
    for (let bit = 0; bit < count; bit++) {
      const angle = fraction(f64(offset) * f64(bit));
      tone.turn(bit, Turns.cos(angle), Turns.sin(angle));
    }
    this.lock(tone);
  }

  private lock(tone: Waveform): void {
    tone.measureBeat(this.tracker, this.clock.count);
    tone.follow(this.tracker, this.clock.count);
    tone.match(this.clock.count);
  }

  /** How far the carrier lies from `frequency`, in cycles a bit. */
  private findCarrier(): f32 {
    const periodogram = this.periodogram;
    const mark = this.mark;
    const space = this.space;
    // The phase between the tones is not known yet, but it is under a quarter turn, so they never cancel.
    for (let bit = 0; bit < this.clock.count; bit++) {
      periodogram.re[bit] = mark.on[bit] * mark.re[bit] + space.on[bit] * space.re[bit];
      periodogram.im[bit] = mark.on[bit] * mark.im[bit] + space.on[bit] * space.im[bit];
    }
    return periodogram.strongest(this.clock.count, MAX_CARRIER_OFFSET);
  }

  /** Turns space's waveform so that both tones show the carrier at the same phase. */
  private joinTones(): void {
    const count = this.clock.count;
    const tracker = this.tracker;
    const space = this.space;
    for (let bit = 0; bit < count; bit++) {
      tracker.re[bit] = this.mark.on[bit] * this.mark.re[bit];
      tracker.im[bit] = this.mark.on[bit] * this.mark.im[bit];
    }
    tracker.smooth(0.6, count);
    let re: f32 = 1e-9;
    let im: f32 = 0;
    for (let bit = 0; bit < count; bit++) {
      re += space.on[bit] * (space.re[bit] * tracker.sumRe[bit] + space.im[bit] * tracker.sumIm[bit]);
      im += space.on[bit] * (space.im[bit] * tracker.sumRe[bit] - space.re[bit] * tracker.sumIm[bit]);
    }
    const size = Mathf.hypot(re, im) + 1e-30;
    space.scale(re / size, im / size);
    space.match(count);
  }

  private refine(tone: Waveform): void {
    const count = this.clock.count;
    tone.measurePhase(this.carrier.re, this.carrier.im, this.tracker, count);
    tone.follow(this.tracker, count);
    tone.learn(this.carrier.re, this.carrier.im, count);
    tone.match(count);
  }
}
