// Soft bits from the lines of the IQ.
//
// A bit is a mark, a space, or no part of a burst: a bare carrier, one with program on it, or none. A hidden Markov
// model of two states weighs burst against no burst, so a fade inside a burst gives doubtful bits and does not end it.

import { Floats } from '../../dsp/floats';
import { MAX_BITS } from '../baseband';
import { LOOK } from '../scratch';
import { SoftBits } from '../soft-bits';
import { RadioCarrier } from './carrier';
import { Waveform } from './waveform';

/** The chance, at each bit, that a burst starts or ends. */
const SWITCH: f32 = 1e-4;
/** The carrier, two pairs of mark's lines and three of space's. */
const LINE_COUNT: f32 = 11;
/** Noise this many times its mean, in the lines that the signal leaves empty, is a click and not chance. */
const CLICK: f32 = 2.3;
/** In each side line, the least signal that is looked for. */
const MIN_SIDE_SNR: f32 = 0.7;

/**
 * The log-likelihood ratio, against noise alone, of a Gaussian signal spread over `lines`. Powers are over the noise.
 */
function spreadScore(heard: f32, signal: f32, lines: f32): f32 {
  return (heard * signal) / (lines + signal) - lines * Mathf.log(1 + signal / lines);
}

/** The same for a tone on the carrier as it was predicted. */
function coherentScore(tone: Waveform, carrier: RadioCarrier, bit: i32, noise: f32): f32 {
  const missRe = tone.re[bit] - tone.energy * carrier.re[bit];
  const missIm = tone.im[bit] - tone.energy * carrier.im[bit];
  const widening: f32 = 1 + (tone.energy * carrier.doubt[bit]) / noise;
  const explained = matchedPower(tone, bit) - (missRe * missRe + missIm * missIm) / (tone.energy * widening);
  return explained / noise - Mathf.log(widening);
}

function matchedPower(tone: Waveform, bit: i32): f32 {
  return (tone.re[bit] * tone.re[bit] + tone.im[bit] * tone.im[bit]) / tone.energy;
}

export class DirectDetector {
  /** The mean power in a line that holds no signal. */
  noise: f32 = 1;
  private readonly mark: Waveform;
  private readonly space: Waveform;
  /** For each bit, the likelihoods of mark, of space and of no burst, and the factor by which its noise is raised. */
  private readonly ifMark: Floats = LOOK.take(MAX_BITS);
  private readonly ifSpace: Floats = LOOK.take(MAX_BITS);
  private readonly ifAbsent: Floats = LOOK.take(MAX_BITS);
  private readonly rise: Floats = LOOK.take(MAX_BITS);

  constructor(mark: Waveform, space: Waveform) {
    this.mark = mark;
    this.space = space;
  }

  /** First decisions, from the lines' powers alone, which have been scaled so that the noise is about 1. */
  guess(signal: f32, out: SoftBits): void {
    const count = out.clock.count;
    const expected = max<f32>(4 * MIN_SIDE_SNR, signal);
    this.noise = 1;
    for (let bit = 0; bit < count; bit++) {
      const mark = this.mark.sidePower(bit);
      const space = this.space.sidePower(bit);
      this.rise[bit] = max<f32>(1, min(mark, space) / (4 * CLICK));
      const rise = this.rise[bit];
      this.weigh(bit, spreadScore(mark / rise, expected, 4), spreadScore(space / rise, expected, 4), 0);
    }
    this.decide(out);
  }

  run(carrier: RadioCarrier, out: SoftBits): void {
    const count = out.clock.count;
    const mark = this.mark;
    const space = this.space;
    for (let bit = 0; bit < count; bit++) {
      const bare = mark.power(bit, 0);
      const all = bare + mark.sidePower(bit) + space.sidePower(bit) + space.power(bit, -3) + space.power(bit, 3);
      const rest = (all - max(bare, max(matchedPower(mark, bit), matchedPower(space, bit)))) / (LINE_COUNT - 1);
      const noise = rest > CLICK * this.noise ? rest : this.noise;
      const signal =
        (carrier.re[bit] * carrier.re[bit] + carrier.im[bit] * carrier.im[bit] + carrier.doubt[bit]) / noise;
      const other = max(spreadScore(bare / noise, signal, 1), spreadScore(all / noise, signal, LINE_COUNT));
      this.rise[bit] = noise / this.noise;
      const absent = max<f32>(0, other) - min<f32>(0.7, 0.3 * signal);
      this.weigh(bit, coherentScore(mark, carrier, bit, noise), coherentScore(space, carrier, bit, noise), absent);
    }
    this.decide(out);
  }

  /** Notes a bit's three log-likelihoods. */
  private weigh(bit: i32, mark: f32, space: f32, absent: f32): void {
    const top = max(max(mark, space), absent);
    this.ifMark[bit] = 0.5 * Mathf.exp(max<f32>(-30, mark - top));
    this.ifSpace[bit] = 0.5 * Mathf.exp(max<f32>(-30, space - top));
    this.ifAbsent[bit] = Mathf.exp(max<f32>(-30, absent - top));
  }

  /** Runs the model forward and backward, and measures the noise in whichever tone is off. */
  private decide(out: SoftBits): void {
    const count = out.clock.count;
    let inBurst: f32 = 0.5;
    for (let bit = 0; bit < count; bit++) {
      out.present[bit] = inBurst;
      inBurst = this.advance(inBurst, bit);
    }
    inBurst = 0.5;
    // The last estimate counts as a few bits, for a window that holds no signal.
    let bits: f32 = 2;
    let idle: f32 = 4 * bits * this.noise;
    for (let bit = count - 1; bit >= 0; bit--) {
      const prior = out.present[bit] * inBurst;
      const marks = prior * this.ifMark[bit];
      const spaces = prior * this.ifSpace[bit];
      const total = marks + spaces + (1 - out.present[bit]) * (1 - inBurst) * this.ifAbsent[bit];
      out.soft[bit] = (marks - spaces) / total;
      out.present[bit] = (marks + spaces) / total;
      const isMark = marks / (total * this.rise[bit]);
      const isSpace = spaces / (total * this.rise[bit]);
      this.mark.on[bit] = isMark < 1e-6 ? 0 : isMark;
      this.space.on[bit] = isSpace < 1e-6 ? 0 : isSpace;
      idle += isMark * this.space.sidePower(bit) + isSpace * this.mark.sidePower(bit);
      bits += isMark + isSpace;
      inBurst = this.advance(inBurst, bit);
    }
    this.noise = max<f32>(1e-3, idle / (4 * bits));
  }

  private advance(inBurst: f32, bit: i32): f32 {
    const burst = inBurst * (this.ifMark[bit] + this.ifSpace[bit]);
    return SWITCH + ((1 - 2 * SWITCH) * burst) / (burst + (1 - inBurst) * this.ifAbsent[bit]);
  }
}
