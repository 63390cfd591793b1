// Soft bits from the filters' outputs, each as reliable as it claims to be.
//
// Four accounts of a bit compete: no signal; a tone of unknown phase; a tone that continues its near neighbors;
// a tone that continues the whole burst. A hidden Markov model, run forward and backward, weighs them bit by bit.
// Detection is therefore coherent where the burst is coherent and not elsewhere, and a dropout says nothing.

import { Exponential } from '../dsp/exponential';
import { addressOf, Floats, fill, slice } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { SEGMENT_BITS } from './baseband';
import { Carrier, Neighborhood } from './carrier';
import { Noise } from './noise';
import { CALL, LOOK } from './scratch';

/** A table has a row for each state, with a value for each bit. These are the rows' offsets in bytes. */
const ABSENT: usize = 0;
const INCOHERENT: usize = 4 * SEGMENT_BITS;
const MOVING: usize = 2 * INCOHERENT;
const STEADY: usize = 3 * INCOHERENT;
const STATES = 4;

/** The chance, at each bit, of passing to a given other state. */
const SWITCH: f32 = 3e-4;
/** A signal that is present is taken to have at least this Eb/N0, which is what tells it from none. */
const MIN_SNR: f32 = 2;
/** The share of a tone's power that no estimate is trusted to predict. */
const MODEL_ERROR: f32 = 0.004;
/** In nats under the best account of a bit: as good as impossible, and clear of denormals. */
const LEAST_SCORE: f32 = -40;

/** 2 would be exact for Gaussian scatter. Real scatter has a long tail toward zero, which is where errors come from. */
const SCATTER_GAIN: f32 = 3.5;

/** For each bit, the log-likelihood ratio of a tone of any phase against no tone. Also writes the tone's `levels`. */
function scoreIncoherent<T>(carrier: Carrier, floor: f32, rises: Floats, count: i32, levels: Floats, out: usize): void {
  const one = Lanes.splat<T>(1);
  const floors = Lanes.splat<T>(floor);
  for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
    const rise = Lanes.at<T>(rises, bit);
    const weight = Lanes.plus(Lanes.at<T>(carrier.level.weight, bit), Lanes.splat<T>(0.1));
    const heard = Lanes.over(Lanes.at<T>(carrier.level.re, bit), Lanes.times(weight, floors));
    const level = Lanes.most(Lanes.splat<T>(MIN_SNR), Lanes.minus(heard, one));
    const snr = Lanes.over(level, rise);
    // ln I0(x), within 0.02: its series for a small x, and its asymptote for a large one.
    const quarter = Lanes.times(snr, Lanes.over(carrier.filter.powers<T>(bit), Lanes.times(floors, rise)));
    const x = Lanes.most(Lanes.splat<T>(3), Lanes.times(Lanes.splat<T>(2), Lanes.root(quarter)));
    const small = Lanes.least(quarter, Lanes.splat<T>(2.25));
    let series = Lanes.plus(Lanes.times(small, Lanes.splat<T>(1 / 576)), Lanes.splat<T>(1 / 36));
    series = Lanes.plus(Lanes.times(small, series), Lanes.splat<T>(0.25));
    series = Lanes.plus(Lanes.times(small, Lanes.plus(Lanes.times(small, series), one)), one);
    const log = Exponential.log(Lanes.ifBelow(small, quarter, Lanes.times(x, Lanes.splat<T>(2 * Mathf.PI)), series));
    const large = Lanes.minus(
      Lanes.plus(x, Lanes.over(Lanes.splat<T>(0.14), x)),
      Lanes.times(log, Lanes.splat<T>(0.5)),
    );
    Lanes.put(levels, bit, level);
    store<T>(out + (usize(bit) << 2), Lanes.minus(Lanes.ifBelow(small, quarter, large, log), snr));
  }
}

/** The same for a tone that continues `around`. Powers are in units of `floor`. */
function scoreCoherent<T>(
  carrier: Carrier,
  around: Neighborhood,
  floor: f32,
  rises: Floats,
  count: i32,
  levels: Floats,
  out: usize,
): void {
  const one = Lanes.splat<T>(1);
  const perFloor = Lanes.splat<T>(1 / floor);
  const modelError = Lanes.splat<T>(MODEL_ERROR / floor);
  const scatter = Lanes.splat<T>((SCATTER_GAIN * carrier.scatter) / floor);
  for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
    const rise = Lanes.at<T>(rises, bit);
    const level = Lanes.at<T>(levels, bit);
    const doubt = Lanes.over(level, Lanes.plus(Lanes.times(Lanes.at<T>(around.weight, bit), level), one));
    const re = Lanes.times(Lanes.at<T>(around.re, bit), doubt);
    const im = Lanes.times(Lanes.at<T>(around.im, bit), doubt);
    const missRe = Lanes.minus(Lanes.at<T>(carrier.filter.re, bit), re);
    const missIm = Lanes.minus(Lanes.at<T>(carrier.filter.im, bit), im);
    const power = Lanes.plus(Lanes.norm(re, im), Lanes.splat<T>(1e-24));
    const across = Lanes.plus(Lanes.plus(rise, doubt), Lanes.times(modelError, power));
    const along = Lanes.plus(across, Lanes.times(scatter, power));
    const projected = Lanes.sumOfProducts(missRe, re, missIm, im);
    const missAlong = Lanes.times(Lanes.over(projected, power), projected);
    const missAcross = Lanes.minus(Lanes.norm(missRe, missIm), missAlong);
    const miss = Lanes.plus(Lanes.over(missAlong, along), Lanes.over(missAcross, across));
    const perRise = Lanes.over(one, rise);
    const explained = Lanes.minus(Lanes.times(carrier.filter.powers<T>(bit), perRise), miss);
    const widening = Exponential.log(Lanes.times(Lanes.times(across, perRise), Lanes.times(along, perRise)));
    store<T>(out + (usize(bit) << 2), Lanes.differenceOfProducts(explained, perFloor, widening, Lanes.splat<T>(0.5)));
  }
}

/** Turns two tables' scores into likelihoods. Only the rows up to `lastState` have been scored. */
function exponentiate<T>(ifMark: usize, ifSpace: usize, count: i32, lastState: usize): void {
  const least = Lanes.splat<T>(LEAST_SCORE);
  const zero = Lanes.splat<T>(0);
  for (let at: usize = 0; at < usize(count) << 2; at += sizeof<T>()) {
    let top = zero;
    for (let row = at + INCOHERENT; row <= at + lastState; row += INCOHERENT) {
      top = Lanes.most(top, Lanes.most(load<T>(ifMark + row), load<T>(ifSpace + row)));
    }
    const absent = Exponential.exp(Lanes.most(least, Lanes.minus(zero, top)));
    store<T>(ifMark + at, absent, ABSENT);
    store<T>(ifSpace + at, absent, ABSENT);
    for (let row = at + INCOHERENT; row <= at + lastState; row += INCOHERENT) {
      store<T>(ifMark + row, Exponential.exp(Lanes.most(least, Lanes.minus(load<T>(ifMark + row), top))));
      store<T>(ifSpace + row, Exponential.exp(Lanes.most(least, Lanes.minus(load<T>(ifSpace + row), top))));
    }
    for (let row = at + lastState + INCOHERENT; row <= at + STEADY; row += INCOHERENT) {
      store<T>(ifMark + row, zero);
      store<T>(ifSpace + row, zero);
    }
  }
}

/** Multiplies `out` by each state's probability given the bits already passed, going by `step` bytes from `first`. */
function pass(ifMark: usize, ifSpace: usize, first: usize, step: isize, count: i32, out: usize): void {
  let absent: f32 = 0.25;
  let incoherent: f32 = 0.25;
  let moving: f32 = 0.25;
  let steady: f32 = 0.25;
  for (let bit = 0, at = first; bit < count; bit++, at += step) {
    store<f32>(out + at, absent * load<f32>(out + at, ABSENT), ABSENT);
    store<f32>(out + at, incoherent * load<f32>(out + at, INCOHERENT), INCOHERENT);
    store<f32>(out + at, moving * load<f32>(out + at, MOVING), MOVING);
    store<f32>(out + at, steady * load<f32>(out + at, STEADY), STEADY);
    absent *= 2 * load<f32>(ifMark + at, ABSENT);
    incoherent *= load<f32>(ifMark + at, INCOHERENT) + load<f32>(ifSpace + at, INCOHERENT);
    moving *= load<f32>(ifMark + at, MOVING) + load<f32>(ifSpace + at, MOVING);
    steady *= load<f32>(ifMark + at, STEADY) + load<f32>(ifSpace + at, STEADY);
    const scale: f32 = (1 - f32(STATES) * SWITCH) / (absent + incoherent + (moving + steady));
    absent = absent * scale + SWITCH;
    incoherent = incoherent * scale + SWITCH;
    moving = moving * scale + SWITCH;
    steady = steady * scale + SWITCH;
  }
}

export class Detector {
  /** As in ./soft-bits.ts. */
  readonly soft: Floats = LOOK.take(SEGMENT_BITS);
  readonly present: Floats = LOOK.take(SEGMENT_BITS);
  /** The probability that each bit continues the whole burst's phase. */
  readonly steady: Floats = LOOK.take(SEGMENT_BITS);
  /** Tables: the likelihood of mark and of space, and the probability of each state given all the other bits. */
  private readonly ifMark: Floats = CALL.rewind().take(STATES * SEGMENT_BITS);
  private readonly ifSpace: Floats = CALL.take(STATES * SEGMENT_BITS);
  private readonly priors: Floats = CALL.take(STATES * SEGMENT_BITS);
  /** One tone's Eb/N0 at each bit. */
  private readonly levels: Floats = CALL.take(SEGMENT_BITS);

  /** Decides every bit, and updates each carrier's `on`. Until phases are known, `coherent` is false. */
  run(mark: Carrier, space: Carrier, noise: Noise, coherent: bool, count: i32): void {
    if (ASC_FEATURE_SIMD) this.runOn<v128>(mark, space, noise, coherent, count);
    else this.runOn<f32>(mark, space, noise, coherent, count);
  }

  private runOn<T>(mark: Carrier, space: Carrier, noise: Noise, coherent: bool, count: i32): void {
    const ifMark = addressOf(this.ifMark, 0);
    const ifSpace = addressOf(this.ifSpace, 0);
    const priors = addressOf(this.priors, 0);
    this.score<T>(mark, noise.mark, mark.rise, count, coherent, ifMark);
    this.score<T>(space, noise.space, space.rise, count, coherent, ifSpace);
    exponentiate<T>(ifMark, ifSpace, count, coherent ? STEADY : INCOHERENT);
    for (let state = 0; state < STATES; state++) fill(slice(this.priors, state * SEGMENT_BITS), 1, 0, count);
    pass(ifMark, ifSpace, 0, 4, count, priors);
    pass(ifMark, ifSpace, usize(count - 1) << 2, -4, count, priors);
    for (let bit = 0; bit < count; bit += Lanes.count<T>()) {
      const at = usize(bit) << 2;
      let marks = Lanes.splat<T>(0);
      let spaces = marks;
      let steady = marks;
      for (let row = at + INCOHERENT; row <= at + STEADY; row += INCOHERENT) {
        const prior = load<T>(priors + row);
        marks = Lanes.plus(marks, Lanes.times(prior, load<T>(ifMark + row)));
        spaces = Lanes.plus(spaces, Lanes.times(prior, load<T>(ifSpace + row)));
        steady = Lanes.times(prior, Lanes.plus(load<T>(ifMark + row), load<T>(ifSpace + row)));
      }
      const absent = Lanes.times(load<T>(priors + at), load<T>(ifMark + at));
      const total = Lanes.plus(Lanes.plus(marks, spaces), Lanes.plus(absent, absent));
      Lanes.put(mark.on, bit, chance(marks, total));
      Lanes.put(space.on, bit, chance(spaces, total));
      Lanes.put(this.soft, bit, Lanes.over(Lanes.minus(marks, spaces), total));
      Lanes.put(this.present, bit, Lanes.over(Lanes.plus(marks, spaces), total));
      Lanes.put(this.steady, bit, chance(steady, total));
    }
  }

  private score<T>(carrier: Carrier, floor: f32, rises: Floats, count: i32, coherent: bool, table: usize): void {
    scoreIncoherent<T>(carrier, floor, rises, count, this.levels, table + INCOHERENT);
    if (!coherent) return;
    scoreCoherent<T>(carrier, carrier.moving, floor, rises, count, this.levels, table + MOVING);
    scoreCoherent<T>(carrier, carrier.steady, floor, rises, count, this.levels, table + STEADY);
  }
}

/** A tiny one is made 0, since it goes on to weigh other tiny numbers, and denormals are slow. */
function chance<T>(part: T, total: T): T {
  const share = Lanes.over(part, total);
  return Lanes.ifBelow(share, Lanes.splat<T>(1e-9), Lanes.splat<T>(0), share);
}
