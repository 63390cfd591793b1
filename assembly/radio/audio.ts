// Angles to audio: a low-pass decimator, de-emphasis, and a high-pass filter for what is left of the tuning error.

import { addressOf, dot, Floats, floats, moveToFront } from '../dsp/floats';
import { kaiser, lowPass } from '../dsp/kaiser';
import { Plan } from './plan';

/** With this length and window the transition is 3.6 kHz wide, which stops the stereo pilot by 55 dB. */
const FILTER_SECONDS: f64 = 0.001;
const KAISER_BETA: f64 = 5.5;
const HIGH_PASS_HZ: f64 = 20;
/** The audio's level at full deviation. The rest is room for noise and for over-deviation. */
const FULL_DEVIATION: f64 = 0.5;

export class AudioFilter {
  /** One frame's audio. */
  readonly samples: Floats;
  private readonly taps: Floats;
  /** The end of the last frame's angles, then this frame's. */
  private readonly angles: Floats;
  private readonly decimation: i32;
  /** The share of each new sample in the two one-pole filters, and their states. */
  private readonly toneShare: f32;
  private readonly meanShare: f32;
  private tone: f32 = 0;
  private mean: f32 = 0;

  constructor(plan: Plan) {
    const mode = plan.mode;
    const rateHz = plan.channelRateHz;
    const audioRateHz = rateHz / f64(mode.audioDecimation);
    const taps = floats(4 * i32(ceil((FILTER_SECONDS * rateHz) / 4)));
    const half = f64(taps.length) / 2;
    const gain = (FULL_DEVIATION * rateHz) / (2 * Math.PI * mode.deviationHz);
    const cutoff = min(mode.audioHz, 0.45 * audioRateHz) / rateHz;
    for (let i = 0; i < taps.length; i++) {
      const at = f64(i) + 0.5 - half;
      taps[i] = f32(gain * kaiser(at / half, KAISER_BETA) * lowPass(at, cutoff));
    }
    this.samples = floats(plan.kept / mode.audioDecimation);
    this.taps = taps;
    this.angles = floats(taps.length + plan.kept);
    this.decimation = mode.audioDecimation;
    this.toneShare = f32(1 - Math.exp(-1 / (mode.deEmphasisSeconds * audioRateHz)));
    this.meanShare = f32((2 * Math.PI * HIGH_PASS_HZ) / audioRateHz);
  }

  /** Where a frame's angles are to be written. */
  get input(): usize {
    return addressOf(this.angles, this.taps.length);
  }

  run(): void {
    const samples = this.samples;
    const length = this.taps.length;
    let tone = this.tone;
    let mean = this.mean;
    for (let i = 0; i < samples.length; i++) {
      // The small constant keeps the two states clear of denormals through silence.
      const sample = dot(addressOf(this.angles, (i + 1) * this.decimation), addressOf(this.taps, 0), length) + 1e-20;
      tone += this.toneShare * (sample - tone);
      mean += this.meanShare * (tone - mean);
      samples[i] = tone - mean;
    }
    this.tone = tone;
    this.mean = mean;
    moveToFront(this.angles, this.angles.length - length, length);
  }
}
