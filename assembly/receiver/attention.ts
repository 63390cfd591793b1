// Hears the attention signals: 853 and 960 Hz together (47 CFR 11.31(a)(2)), and weather radio's 1050 Hz.
//
// Each tone has a single-bin DFT over frames of 31 ms, wide enough for a sound card that is off its rate. A tone is
// there when its phase advances steadily from frame to frame and it holds a fair share of the power. Speech has
// neither for long, and only a signal that lasts 3 s is reported.

import { addressOf, dot, Floats, floats } from '../dsp/floats';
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
  /** Cosine, sine and minus cosine, a frame of each: two overlapping pairs, for the two parts of the output. */
  private readonly waves: Floats = floats(3 * FRAME);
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
      this.waves[2 * FRAME + i] = -this.waves[i];
    }
  }

  /** `scale` makes the output's power a share of the frame's. */
  run(frame: usize, scale: f32): void {
    const re = scale * dot(frame, addressOf(this.waves, 0), 2 * FRAME);
    const im = -scale * dot(frame, addressOf(this.waves, FRAME), 2 * FRAME);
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
  /** The frame as it was before any whistle was taken out of it: the real parts, then the imaginary. */
  private readonly frame: Floats = floats(2 * FRAME);
  private readonly ones: Floats = floats(FRAME).fill(1);
  private filled: i32 = 0;

  /** Takes the chunk that ends at `signal.done`. */
  run(signal: Baseband, events: Events): void {
    copyChunk(addressOf(this.frame, this.filled), addressOf(signal.re, signal.done - CHUNK));
    copyChunk(addressOf(this.frame, FRAME + this.filled), addressOf(signal.im, signal.done - CHUNK));
    this.filled = (this.filled + CHUNK) % FRAME;
    if (this.filled > 0) return;
    const frame = addressOf(this.frame, 0);
    const whole = addressOf(signal.whole, signal.done - FRAME);
    const dc = dot(whole, addressOf(this.ones, 0), FRAME);
    const wholeEnergy = dot(whole, whole, FRAME) - (dc * dc) / f32(FRAME);
    const energy = max(dot(frame, frame, 2 * FRAME), ALIAS_GUARD * wholeEnergy);
    const scale: f32 = 1 / sqrt(f32(FRAME) * energy + 1e-24);
    const low = this.low;
    const high = this.high;
    low.run(frame, scale);
    high.run(frame, scale);
    this.weather.run(frame, scale);
    // The decimator weakens 853 Hz by 2 dB more than 960 Hz, and the two share the power.
    const share = min<f32>(2.5 * low.share, 1.6 * high.share);
    this.eas.run(share, min<f32>(2.5 * low.steadyShare, 1.6 * high.steadyShare), signal.now, events);
    this.nwr.run(this.weather.share, this.weather.steadyShare, signal.now, events);
  }

  finish(events: Events): void {
    this.eas.finish(events);
    this.nwr.finish(events);
  }
}

/** memory.copy is a call into the engine, which costs more than this. */
function copyChunk(to: usize, from: usize): void {
  for (let i: usize = 0; i < 4 * CHUNK; i += 16) {
    if (ASC_FEATURE_SIMD) {
      v128.store(to + i, v128.load(from + i));
    } else {
      store<u64>(to + i, load<u64>(from + i));
      store<u64>(to + i, load<u64>(from + i, 8), 8);
    }
  }
}
