// Speech or music over a burst: a few harmonics at a time, which may cover one tone and leave the other clear.
//
// What is left in a tone's filter, once the tone as decided is taken out, is the interference. A harmonic turns
// steadily from bit to bit, so the part that its two neighbors predict is subtracted. The rest is that tone's own
// noise there, and the detector then leans on whichever tone is the clearer.

import { Floats, fill, slice } from '../dsp/floats';
import { SEGMENT_BITS } from './baseband';
import { Carrier, Neighborhood } from './carrier';
import { CALL } from './scratch';

/** In bits on each side: how long a harmonic keeps its pitch, and its level. */
const PITCH_REACH: f32 = 6;
const LEVEL_REACH: f32 = 4;
/** The local power, over the floor, that hiss alone seldom reaches. */
const CHANCE: f32 = 1.6;
/** A power from so few bits is uncertain, which makes large values likelier than it says. */
const CAUTION: f32 = 1.3;
/** In bits of plain hiss: what holds the prediction back where there is little to predict. */
const PITCH_DOUBT: f32 = 8;
/** A bit whose noise is this many times that of the bits round it holds a click. */
const CLICK: f32 = 3;

export class Interference {
  /** The factor, 1 or more, by which the noise in this tone's filter stands above its floor at each bit. */
  readonly rise: Floats;
  private readonly carrier: Carrier;
  /** The filter's output as it was, and what the tone does not explain of it. */
  private readonly heardRe: Floats;
  private readonly heardIm: Floats;
  private readonly leftRe: Floats = CALL.rewind().take(SEGMENT_BITS);
  private readonly leftIm: Floats = CALL.take(SEGMENT_BITS);
  /** The power that a doubtful decision may be hiding. */
  private readonly hidden: Floats = CALL.take(SEGMENT_BITS);
  private readonly valueRe: Floats = CALL.take(SEGMENT_BITS);
  private readonly valueIm: Floats = CALL.take(SEGMENT_BITS);
  private readonly weight: Floats = CALL.take(SEGMENT_BITS);
  private readonly pitch: Neighborhood = new Neighborhood(CALL, PITCH_REACH, true);
  private readonly level: Neighborhood = new Neighborhood(CALL, LEVEL_REACH, false);

  /** `room` is for 3 floats a bit, and is in use from `begin` on. */
  constructor(carrier: Carrier, room: Floats) {
    this.rise = room;
    this.heardRe = slice(room, SEGMENT_BITS);
    this.heardIm = slice(room, 2 * SEGMENT_BITS);
    this.carrier = carrier;
  }

  /** Notes the filter's output, before the first `run` on it. */
  begin(count: i32): void {
    for (let bit = 0; bit < count; bit++) {
      this.heardRe[bit] = this.carrier.filter.re[bit];
      this.heardIm[bit] = this.carrier.filter.im[bit];
    }
  }

  /** Corrects the filter in place. `common` is the rise that all filters share, of which only the clicks are kept. */
  run(floor: f32, common: Floats, count: i32): void {
    this.findLeft(count);
    this.subtract(floor, count);
    fill(this.weight, 1, 0, count);
    this.level.runReal(this.valueRe, this.weight, count);
    for (let bit = 0; bit < count; bit++) {
      const local = this.level.re[bit] / (this.level.weight[bit] * floor);
      const around = max(common[max(0, bit - 2)], common[min(count - 1, bit + 2)]);
      const rise = max<f32>(1, min(CAUTION * local, (3 * local) / CHANCE - 2));
      this.rise[bit] = common[bit] > CLICK * around ? max(rise, common[bit]) : rise;
    }
  }

  private findLeft(count: i32): void {
    const steady = this.carrier.steady;
    for (let bit = 0; bit < count; bit++) {
      const on = this.carrier.on[bit];
      const re = steady.re[bit] / (steady.weight[bit] + 0.1);
      const im = steady.im[bit] / (steady.weight[bit] + 0.1);
      this.leftRe[bit] = this.heardRe[bit] - on * re;
      this.leftIm[bit] = this.heardIm[bit] - on * im;
      this.hidden[bit] = on * (1 - on) * (re * re + im * im);
    }
  }

  /** Leaves in `valueRe` the power that remains at each bit. */
  private subtract(floor: f32, count: i32): void {
    const re = this.leftRe;
    const im = this.leftIm;
    const pitch = this.pitch;
    for (let bit = 0; bit < count; bit++) {
      const before = max(0, bit - 1);
      const power: f32 =
        0.5 * (re[bit] * re[bit] + im[bit] * im[bit] + re[before] * re[before] + im[before] * im[before]);
      this.weight[bit] = power / floor + 1;
      this.valueRe[bit] = (re[bit] * re[before] + im[bit] * im[before]) / (power + floor);
      this.valueIm[bit] = (im[bit] * re[before] - re[bit] * im[before]) / (power + floor);
    }
    pitch.run(this.valueRe, this.valueIm, this.weight, count);
    for (let bit = 0; bit < count; bit++) {
      const before = max(0, bit - 1);
      const after = min(count - 1, bit + 1);
      // The turn into the next bit also holds this one, and is left out too.
      const own = this.weight[after];
      const total = pitch.weight[bit] - own + PITCH_DOUBT;
      const turnRe = (pitch.re[bit] - own * this.valueRe[after]) / total;
      const turnIm = (pitch.im[bit] - own * this.valueIm[after]) / total;
      const share: f32 = 1 / (1 + turnRe * turnRe + turnIm * turnIm);
      const predictedRe = share * (turnRe * (re[before] + re[after]) + turnIm * (im[after] - im[before]));
      const predictedIm = share * (turnRe * (im[before] + im[after]) + turnIm * (re[before] - re[after]));
      const restRe = re[bit] - predictedRe;
      const restIm = im[bit] - predictedIm;
      this.carrier.filter.re[bit] = this.heardRe[bit] - predictedRe;
      this.carrier.filter.im[bit] = this.heardIm[bit] - predictedIm;
      this.valueRe[bit] = restRe * restRe + restIm * restIm + this.hidden[bit];
    }
  }
}
