// The FM receiver. It follows the signal through these files:
//
//   samples -> transform -> spike -> for each channel: survey -> extractor -> discriminator -> audio
//                                                                        \-> tap
//
// One FFT serves all the channels. Work is done a whole frame at a time, and frames are counted from the first sample,
// so the result does not depend on how the input arrives.

import { addressOf, dot, Floats } from '../dsp/floats';
import { AudioFilter } from './audio';
import { Discriminator } from './discriminator';
import { designResponse, Extractor } from './extractor';
import { Plan } from './plan';
import { Format, pairBytes, unpack } from './samples';
import { SpikeRemover } from './spike';
import { Reception, Survey } from './survey';
import { Tap } from './tap';
import { Transform } from './transform';

export class Channel {
  readonly bin: i32;
  readonly offsetHz: f64;
  readonly survey: Survey;
  readonly discriminator: Discriminator = new Discriminator();
  readonly audio: AudioFilter;
  readonly tap: Tap;
  private readonly hasTap: bool;

  constructor(plan: Plan, offsetHz: f64, reachHz: f64) {
    this.bin = plan.bins(offsetHz);
    this.offsetHz = offsetHz;
    this.survey = new Survey(plan, reachHz);
    this.audio = new AudioFilter(plan);
    this.tap = new Tap(plan);
    this.hasTap = plan.mode.hasTap;
  }

  /** A good signal needs nothing but its audio. */
  get isTapped(): bool {
    return this.hasTap && this.survey.reception === Reception.Poor;
  }
}

export class Radio {
  readonly plan: Plan;
  /** One frame as the radio sent it. The host fills it. */
  readonly frame: StaticArray<u8>;
  readonly channels: StaticArray<Channel>;
  private readonly format: Format;
  private readonly spectrum: Transform;
  private readonly extractor: Extractor;
  private readonly spike: SpikeRemover;
  private readonly wide: Floats;
  private readonly tight: Floats;
  private hearsSpike: bool = false;
  private isFirstFrame: bool = true;
  /** Frames so far. Only the last two bits matter. */
  private frames: i32 = 0;

  constructor(plan: Plan, format: Format, channelCount: i32) {
    this.plan = plan;
    this.frame = new StaticArray<u8>(plan.inputSize * pairBytes(format));
    this.channels = new StaticArray<Channel>(channelCount);
    this.format = format;
    this.spectrum = new Transform(plan.inputSize);
    this.extractor = new Extractor(plan);
    this.spike = new SpikeRemover(plan);
    this.wide = designResponse(plan, plan.mode.wideHz);
    this.tight = designResponse(plan, plan.mode.tightHz);
  }

  tune(index: i32, offsetHz: f64, reachHz: f64): void {
    const channel = new Channel(this.plan, offsetHz, reachHz);
    this.channels[index] = channel;
    if (abs(channel.bin) <= this.plan.watch) this.hearsSpike = true;
  }

  /** Turns the frame into audio, and keeps its last quarter as the start of the next. */
  run(): void {
    const spectrum = this.spectrum;
    const frame = changetype<usize>(this.frame);
    const re = addressOf(spectrum.data, 0);
    const im = addressOf(spectrum.data, spectrum.imaginary);
    unpack(this.format, frame, spectrum.size, re, im);
    // An eighth of the frame is enough for a level.
    const count = spectrum.size >> 3;
    const power = (dot(re, re, count) + dot(im, im, count)) / f32(count);
    const quarter = usize(this.frame.length >> 2);
    memory.copy(frame, frame + 3 * quarter, quarter);
    spectrum.run();
    // The first frame opens with padding, and the step after it is no part of the signal.
    if (this.hearsSpike && !this.isFirstFrame) this.spike.run(spectrum, this.extractor, this.wide);
    for (let i = 0; i < this.channels.length; i++) this.receive(this.channels[i], power);
    this.isFirstFrame = false;
    this.frames++;
  }

  private receive(channel: Channel, inputPower: f32): void {
    const extractor = this.extractor;
    const survey = channel.survey;
    extractor.watch(this.spectrum, channel.bin);
    if (!this.isFirstFrame) survey.run(extractor.binRe, extractor.binIm, inputPower);
    if (survey.reception === Reception.Splatter) memory.fill(channel.audio.input, 0, usize(this.plan.kept) << 2);
    else {
      extractor.extract(survey.shift, survey.reception === Reception.Good ? this.wide : this.tight);
      channel.discriminator.run(extractor.re, extractor.im, this.plan.kept, channel.audio.input);
    }
    if (channel.isTapped) channel.tap.run(extractor, channel.bin, survey.shift, this.frames);
    channel.audio.run();
  }
}
