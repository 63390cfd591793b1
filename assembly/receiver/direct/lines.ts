// A tone on an FM carrier is a set of spectral lines: the carrier, and the tone's multiples on each side of it.
//
// Mark's lie at 4 and 8 times the bit rate from the carrier, and space's at 3, 6 and 9 times, so over one bit they are
// all orthogonal. Their powers tell mark from space with no knowledge of deviation or phase, at a signal level where an
// ordinary discriminator gives only noise.

import { addressOf, Floats, floats } from '../../dsp/floats';
import { imaginaryPart, realPart } from '../../dsp/iq-word';
import { Lanes } from '../../dsp/lanes';
import { fraction, Turns } from '../../dsp/turns';
import { CHUNK } from '../baseband';
import { IqHistory } from './history';

/** The resonators that run together. */
export const LINES = 8;
/** Gives the discriminator about the spread in noise that the audio's has, for which the search is made. */
const LEVEL_GAIN: f32 = 1.6;

/** Horner's rule on two sets of lanes at once, 16 bytes apart, since each step waits on the last. */
function resonate<T>(iq: IqHistory, from: i32, count: i32, steps: usize, before: usize, after: usize): void {
  const words = iq.words;
  const mask = iq.mask;
  for (let at: usize = 0; at < 16; at += sizeof<T>()) {
    const cosA = load<T>(steps + at);
    const cosB = load<T>(steps + at, 16);
    const sinA = load<T>(steps + at, 32);
    const sinB = load<T>(steps + at, 48);
    let reA = load<T>(before + at);
    let reB = load<T>(before + at, 16);
    let imA = load<T>(before + at, 32);
    let imB = load<T>(before + at, 48);
    for (let n = 0; n < count; n++) {
      const word = words[(from + n) & mask];
      const re = Lanes.splat<T>(realPart(word));
      const im = Lanes.splat<T>(imaginaryPart(word));
      const nextA = Lanes.plus(re, Lanes.differenceOfProducts(reA, cosA, imA, sinA));
      const nextB = Lanes.plus(re, Lanes.differenceOfProducts(reB, cosB, imB, sinB));
      imA = Lanes.plus(im, Lanes.sumOfProducts(reA, sinA, imA, cosA));
      imB = Lanes.plus(im, Lanes.sumOfProducts(reB, sinB, imB, cosB));
      reA = nextA;
      reB = nextB;
    }
    store<T>(after + at, reA);
    store<T>(after + at, reB, 16);
    store<T>(after + at, imA, 32);
    store<T>(after + at, imB, 48);
  }
}

/** Sums the IQ at each of LINES frequencies. A set of sums is their real parts and then their imaginary parts. */
export class Resonators {
  private readonly iq: IqHistory;
  private readonly steps: Floats = floats(2 * LINES);

  constructor(iq: IqHistory) {
    this.iq = iq;
  }

  /** `frequency` is in cycles a sample. */
  tune(line: i32, frequency: f64): void {
    setTurn(this.steps, line, frequency);
  }

  /** Carries the sums at `before` on through `count` samples. Their phases are those at the last sample. */
  run(from: i64, count: i32, before: usize, after: usize): void {
    const steps = addressOf(this.steps, 0);
    if (ASC_FEATURE_SIMD) resonate<v128>(this.iq, i32(from), count, steps, before, after);
    else resonate<f32>(this.iq, i32(from), count, steps, before, after);
  }
}

function setTurn(set: Floats, line: i32, cycles: f64): void {
  set[line] = Turns.cos(fraction(cycles));
  set[LINES + line] = Turns.sin(fraction(cycles));
}

/**
 * Writes the power of each sum at `later`, less what is left in it of the sum at `earlier`, which `turns` carries on.
 */
function powersSince<T>(earlier: usize, later: usize, turns: usize, out: usize): void {
  for (let at: usize = 0; at < 4 * LINES; at += sizeof<T>()) {
    const re = load<T>(earlier + at);
    const im = load<T>(earlier + at, 4 * LINES);
    const cos = load<T>(turns + at);
    const sin = load<T>(turns + at, 4 * LINES);
    const bitRe = Lanes.minus(load<T>(later + at), Lanes.differenceOfProducts(re, cos, im, sin));
    const bitIm = Lanes.minus(load<T>(later + at, 4 * LINES), Lanes.sumOfProducts(re, sin, im, cos));
    store<T>(out + at, Lanes.norm(bitRe, bitIm));
  }
}

/** In multiples of the bit rate: the two strongest pairs of mark, and then of space. */
const MULTIPLES: StaticArray<i8> = [-8, -4, 4, 8, -6, -3, 3, 6];

/** Gives levels like those of ../discriminator.ts, from the IQ. */
export class LineDiscriminator {
  private readonly iq: IqHistory;
  private readonly resonators: Resonators;
  private carrier: f32 = NaN;
  /** A bit is this many samples or one more. Each line's turn over those two lengths. */
  private readonly bitSamples: i32;
  private readonly shortTurns: Floats = floats(2 * LINES);
  private readonly longTurns: Floats = floats(2 * LINES);
  /** The running sums at each quarter of a bit, from a bit before the chunk, and the samples that they have taken. */
  private readonly sums: Floats = floats(2 * LINES * (CHUNK + 4));
  private readonly taken: StaticArray<i32> = new StaticArray<i32>(CHUNK + 4);
  private readonly powers: Floats = floats(LINES);

  constructor(iq: IqHistory) {
    this.iq = iq;
    this.resonators = new Resonators(iq);
    this.bitSamples = i32(4 * iq.scale);
  }

  /** Writes the levels of `chunks` chunks from baseband position `start`. `carrier` is in cycles a sample. */
  run(start: f64, chunks: i32, carrier: f32, levels: Floats): void {
    if (carrier !== this.carrier) this.tune(carrier);
    for (let chunk = 0; chunk < chunks; chunk++) this.runChunk(start + f64(chunk * CHUNK), levels, chunk * CHUNK);
  }

  private tune(carrier: f32): void {
    this.carrier = carrier;
    for (let line = 0; line < LINES; line++) {
      const frequency = f64(carrier) + f64(MULTIPLES[line]) / (4 * this.iq.scale);
      this.resonators.tune(line, frequency);
      setTurn(this.shortTurns, line, frequency * f64(this.bitSamples));
      setTurn(this.longTurns, line, frequency * f64(this.bitSamples + 1));
    }
  }

  private runChunk(start: f64, levels: Floats, to: i32): void {
    const taken = this.taken;
    const powers = this.powers;
    const first = this.iq.sampleAt(start - 3.5);
    for (let step = 1; step < CHUNK + 4; step++) {
      const sums = addressOf(this.sums, 2 * LINES * step);
      taken[step] = i32(this.iq.sampleAt(start + f64(step) - 3.5) - first);
      this.resonators.run(first + i64(taken[step - 1]), taken[step] - taken[step - 1], sums - 8 * LINES, sums);
      if (step < 4) continue;
      const turns = addressOf(taken[step] - taken[step - 4] > this.bitSamples ? this.longTurns : this.shortTurns, 0);
      if (ASC_FEATURE_SIMD) powersSince<v128>(sums - 32 * LINES, sums, turns, addressOf(powers, 0));
      else powersSince<f32>(sums - 32 * LINES, sums, turns, addressOf(powers, 0));
      const mark = powers[0] + powers[1] + (powers[2] + powers[3]);
      const space = powers[4] + powers[5] + (powers[6] + powers[7]);
      const level = (LEVEL_GAIN * (mark - space)) / (mark + space + 1e-30);
      levels[to + step - 4] = Lanes.most<f32>(-1, Lanes.least<f32>(1, level));
    }
  }
}
