// Hands on a weak channel's IQ, one sample for each of its audio, so that SAME can be detected in it directly.
//
// The extractor's mixer moves with the carrier, and starts afresh in each frame. Both are undone here, so the phase
// runs on unbroken and the channel's nominal bin stays at 0 Hz. The band may then wrap round, which does no harm.

import { Floats, floats, zeros } from '../dsp/floats';
import { packIq } from '../dsp/iq-word';
import { Extractor } from './extractor';
import { Plan } from './plan';

export class Tap {
  /** One frame's IQ. */
  readonly words: StaticArray<u32>;
  private readonly plan: Plan;
  /** One turn, in as many steps as a channel's frame has samples. */
  private readonly cos: Floats;

  constructor(plan: Plan) {
    const cos = floats(plan.mode.hasTap ? plan.channelSize : 0);
    for (let i = 0; i < cos.length; i++) cos[i] = Mathf.cos((2 * Mathf.PI * f32(i)) / f32(cos.length));
    this.words = zeros<u32>(plan.kept / plan.mode.audioDecimation);
    this.plan = plan;
    this.cos = cos;
  }

  /** Takes what the extractor made of frame number `frame`, `shift` bins from the channel's `bin`. */
  run(extractor: Extractor, bin: i32, shift: i32, frame: i32): void {
    const words = this.words;
    const cos = this.cos;
    const re = extractor.re;
    const im = extractor.im;
    const mask = cos.length - 1;
    const quarter = cos.length >> 2;
    const stride = this.plan.mode.audioDecimation;
    // Frames are three quarters of a frame apart, in which bin n turns by 3n quarters.
    let angle = bin * frame * quarter + shift * this.plan.firstKept;
    for (let i = 0, at = 1; i < words.length; i++, at += stride, angle += stride * shift) {
      const c = cos[angle & mask];
      const s = cos[(angle - quarter) & mask];
      words[i] = packIq(re[at] * c - im[at] * s, re[at] * s + im[at] * c);
    }
  }
}
