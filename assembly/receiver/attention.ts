// Hears the attention signals: 853 and 960 Hz together (47 CFR 11.31(a)(2)), and weather radio's 1050 Hz.
//
// Each tone has a single-bin DFT over frames of 31 ms, wide enough for a sound card that is off its rate. A tone is
// there when its phase advances steadily from frame to frame and it holds a fair share of the power. Speech has
// neither for long, and only a signal that lasts 3 s is reported.

import { addressOf, Floats, floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { BASEBAND_HZ, Baseband, CHUNK } from './baseband';
import { Events, EventType } from './events';

const FRAME = 2 * CHUNK;
/** What the running means keep at each frame: they span about a quarter of a second. */
const KEEP: f32 = 0.875;
/** Noise alone puts 1/64 of its power in a bin, and with no steady phase. */
const MIN_SHARE: f32 = 0.05;
/**
 * A loud tone above the band leaks through the decimator: 3133 Hz lands on 1050 Hz, 19 dB down. So shares are taken
 * of the band's energy or of this much of the whole input's, whichever is more.
 */
const ALIAS_GUARD: f32 = 0.25;
const MIN_STEADINESS: f32 = 0.7;
/** How far a tone may be from nominal: 1.7% at 853 Hz. */
const MAX_OFFSET_HZ: f64 = 15.5;
/** The signals last 8 s or more. The longest note of a WEA signal, on the same two tones, is 2 s. */
const MIN_SECONDS: f64 = 3;
const MAX_BREAK_SECONDS: f64 = 0.3;

class ToneBin {
  /** The share of the last frame's power in this bin. */
  share: f32 = 0;
  /** The running mean of that share, counting only what kept its phase. 0 when the tone is not there. */
  steadyShare: f32 = 0;
  /** A frame of the tone's cosine, then one of its sine. */
  private readonly waves: Floats = floats(2 * FRAME);
  /** This frame's output so far. */
  private re: f32 = 0;
  private im: f32 = 0;
  /** Undoes the nominal phase advance of one frame. */
  private readonly backRe: f32;
  private readonly backIm: f32;
  private readonly minCosine: f32 = f32(Math.cos((2 * Math.PI * MAX_OFFSET_HZ * f64(FRAME)) / BASEBAND_HZ));
  /** The last frame's output, and the running means of its product with the one before and of its power. */
  private lastRe: f32 = 0;
  private lastIm: f32 = 0;
  private turnRe: f32 = 0;
  private turnIm: f32 = 0;
  private meanShare: f32 = 0;

  constructor(frequencyHz: f64) {
    const step = (2 * Math.PI * frequencyHz) / BASEBAND_HZ;
    this.backRe = f32(Math.cos(step * f64(FRAME)));
    this.backIm = f32(-Math.sin(step * f64(FRAME)));
    for (let i = 0; i < FRAME; i++) {
      this.waves[i] = f32(Math.cos(step * f64(i)));
      this.waves[FRAME + i] = f32(Math.sin(step * f64(i)));
    }
  }

  /** Takes a chunk that starts `first` samples into the frame. */
  @inline add<T>(samplesRe: usize, samplesIm: usize, first: i32): void {
    const waves = addressOf(this.waves, first);
    let re = Lanes.splat<T>(0);
    let im = re;
    for (let at: usize = 0; at < 4 * CHUNK; at += sizeof<T>()) {
      const cos = load<T>(waves + at);
      const sin = load<T>(waves + at, 4 * FRAME);
      const x = load<T>(samplesRe + at);
      const y = load<T>(samplesIm + at);
      re = Lanes.plus(re, Lanes.sumOfProducts(x, cos, y, sin));
      im = Lanes.plus(im, Lanes.differenceOfProducts(y, cos, x, sin));
    }
    this.re += Lanes.total(re);
    this.im += Lanes.total(im);
  }

  /** Ends a frame. `scale` makes the output's power a share of the frame's. */
  run(scale: f32): void {
    const re = scale * this.re;
    const im = scale * this.im;
    this.re = 0;
    this.im = 0;
    // The tiny terms stop silence from decaying into denormals, which are slow.
    this.share = re * re + im * im;
    this.turnRe = KEEP * this.turnRe + (1 - KEEP) * (re * this.lastRe + im * this.lastIm) + 1e-12;
    this.turnIm = KEEP * this.turnIm + (1 - KEEP) * (im * this.lastRe - re * this.lastIm) + 1e-12;
    this.meanShare = KEEP * this.meanShare + (1 - KEEP) * this.share + 1e-12;
    this.lastRe = re;
    this.lastIm = im;
    const steady = sqrt(this.turnRe * this.turnRe + this.turnIm * this.turnIm);
    const inTune = this.turnRe * this.backRe - this.turnIm * this.backIm >= this.minCosine * steady;
    this.steadyShare = inTune && steady >= MIN_STEADINESS * this.meanShare ? steady : 0;
  }
}

/** Times one signal. The running means say whether it is there, and the single frames where its edges are. */
class Stopwatch {
  private readonly type: EventType;
  /** Positions in baseband samples. `start` is negative while there is no signal. */
  private start: f64 = -1;
  private end: f64 = 0;
  private lastQuiet: f64 = 0;

  constructor(type: EventType) {
    this.type = type;
  }

  run(share: f32, steadyShare: f32, now: f64, events: Events): void {
    const isSteady = steadyShare >= MIN_SHARE;
    const isLoud = share >= max<f32>(0.5 * MIN_SHARE, 0.3 * steadyShare);
    if (!isLoud) this.lastQuiet = now;
    if (isSteady && isLoud) {
      if (this.start < 0) this.start = max(this.lastQuiet, now - BASEBAND_HZ);
      this.end = now;
    } else if (now - this.end > MAX_BREAK_SECONDS * BASEBAND_HZ) {
      this.finish(events);
    }
  }

  finish(events: Events): void {
    if (this.start >= 0 && this.end - this.start >= MIN_SECONDS * BASEBAND_HZ) {
      events.add(this.type, this.start, this.end, 1, 0, null);
    }
    this.start = -1;
  }
}

export class AttentionDetector {
  private readonly low: ToneBin = new ToneBin(853);
  private readonly high: ToneBin = new ToneBin(960);
  private readonly weather: ToneBin = new ToneBin(1050);
  private readonly eas: Stopwatch = new Stopwatch(EventType.EasTone);
  private readonly nwr: Stopwatch = new Stopwatch(EventType.NwrTone);
  /** Samples of this frame so far. Their energy, and the whole input's sum and energy. */
  private filled: i32 = 0;
  private energy: f32 = 0;
  private wholeSum: f32 = 0;
  private wholeEnergy: f32 = 0;

  /** Takes the chunk that ends at `signal.done`, before any whistle is taken out of it. */
  run(signal: Baseband, events: Events): void {
    if (ASC_FEATURE_SIMD) this.add<v128>(signal);
    else this.add<f32>(signal);
    this.filled = (this.filled + CHUNK) % FRAME;
    if (this.filled > 0) return;
    const wholeEnergy = this.wholeEnergy - (this.wholeSum * this.wholeSum) / f32(FRAME);
    const energy = Lanes.most(this.energy, ALIAS_GUARD * wholeEnergy);
    this.energy = 0;
    this.wholeSum = 0;
    this.wholeEnergy = 0;
    const scale: f32 = 1 / sqrt(f32(FRAME) * energy + 1e-24);
    const low = this.low;
    const high = this.high;
    low.run(scale);
    high.run(scale);
    this.weather.run(scale);
    // The decimator weakens 853 Hz by 2 dB more than 960 Hz, and the two share the power.
    const share = min<f32>(2.5 * low.share, 1.6 * high.share);
    this.eas.run(share, min<f32>(2.5 * low.steadyShare, 1.6 * high.steadyShare), signal.now, events);
    this.nwr.run(this.weather.share, this.weather.steadyShare, signal.now, events);
  }

  finish(events: Events): void {
    this.eas.finish(events);
    this.nwr.finish(events);
  }

  private add<T>(signal: Baseband): void {
    const samplesRe = addressOf(signal.re, signal.done - CHUNK);
    const samplesIm = addressOf(signal.im, signal.done - CHUNK);
    const whole = addressOf(signal.whole, signal.done - CHUNK);
    let energy = Lanes.splat<T>(0);
    let wholeSum = energy;
    let wholeEnergy = energy;
    for (let at: usize = 0; at < 4 * CHUNK; at += sizeof<T>()) {
      const sample = load<T>(whole + at);
      energy = Lanes.plus(energy, Lanes.norm(load<T>(samplesRe + at), load<T>(samplesIm + at)));
      wholeSum = Lanes.plus(wholeSum, sample);
      wholeEnergy = Lanes.plus(wholeEnergy, Lanes.times(sample, sample));
    }
    this.energy += Lanes.total(energy);
    this.wholeSum += Lanes.total(wholeSum);
    this.wholeEnergy += Lanes.total(wholeEnergy);
    this.low.add<T>(samplesRe, samplesIm, this.filled);
    this.high.add<T>(samplesRe, samplesIm, this.filled);
    this.weather.add<T>(samplesRe, samplesIm, this.filled);
  }
}
