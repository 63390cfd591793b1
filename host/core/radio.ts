// The FM receiver: IQ from a radio in, the audio of any number of its channels out.

import { TocsinError } from '../errors.js';
import { ChannelAudio } from './channel-audio.js';
import { binaries } from './generated/radio.js';
import { type CoreOptions, instantiate } from './load.js';

/** Interleaved I and Q, little-endian. In the order of Format in assembly/radio/samples.ts. */
export const IQ_FORMATS = ['u8', 's8', 's16', 'f32'] as const;
export type IqFormat = (typeof IQ_FORMATS)[number];

/** `narrow` is 5 kHz of deviation, as NOAA Weather Radio has; `broadcast` is 75 kHz. */
export type FmMode = 'narrow' | 'broadcast';

export interface FmOptions {
  format: IqFormat;
  sampleRateHz: number;
  /** Each channel's distance from the center frequency. */
  offsetsHz: readonly number[];
  /** The default is `narrow`. */
  mode?: FmMode;
}

/** Over about the last half second. */
export interface ChannelLevel {
  /** All the power in the channel, against a carrier at full scale. */
  levelDbfs: number;
  /** Carrier to noise in 16 kHz, or 200 kHz for broadcast FM. Never less than `NO_CARRIER_DB`. */
  cnrDb: number;
  /** How far above its stated frequency the carrier was last found. */
  errorHz: number;
}

interface RadioExports {
  create(sampleRateHz: number, format: number, isBroadcast: boolean, channelCount: number): void;
  tune(channel: number, offsetHz: number, reachHz: number): void;
  frameAddress(): number;
  frameBytes(): number;
  run(): void;
  audioAddress(channel: number): number;
  iqAddress(channel: number): number;
  iqCarrier(channel: number): number;
  audioSamples(): number;
  audioRateHz(): number;
  power(channel: number): number;
  noise(channel: number): number;
  errorHz(channel: number): number;
}

export const NO_CARRIER_DB = -10;
const SILENCE_DBFS = -200;
const MAX_IQ_RATE_HZ = 20_000_000;
const MAX_CHANNELS = 32;
/** Half the band that a channel cannot do without. */
const HALF_BAND_HZ = { narrow: 8000, broadcast: 85_000 };
/** 37 ppm at 162 MHz. Any more, and the search would come near the next channel. */
const REACH_HZ = 6000;

/** How far from the center frequency a channel can lie. */
export const maxOffsetHz = (sampleRateHz: number, mode: FmMode): number => sampleRateHz / 2 - HALF_BAND_HZ[mode];

export function checkIqRate(sampleRateHz: number, mode: FmMode): void {
  if (typeof sampleRateHz === 'number' && maxOffsetHz(sampleRateHz, mode) >= 0 && sampleRateHz <= MAX_IQ_RATE_HZ)
    return;
  throw new TocsinError(
    `An IQ rate of ${sampleRateHz} Hz is not supported for ${mode} FM: ` +
      `use one from ${2 * HALF_BAND_HZ[mode]} to ${MAX_IQ_RATE_HZ} Hz.`,
  );
}

export function checkFmOptions({ format, sampleRateHz, offsetsHz, mode = 'narrow' }: FmOptions): void {
  if (!IQ_FORMATS.includes(format)) throw new TocsinError(`No IQ format "${format}": use ${IQ_FORMATS.join(', ')}.`);
  if (!Object.hasOwn(HALF_BAND_HZ, mode)) throw new TocsinError(`No FM mode "${mode}": use narrow or broadcast.`);
  checkIqRate(sampleRateHz, mode);
  if (!(offsetsHz?.length >= 1 && offsetsHz.length <= MAX_CHANNELS)) {
    throw new TocsinError(`Give from 1 to ${MAX_CHANNELS} channels.`);
  }
  if (!offsetsHz.every((offsetHz) => Math.abs(offsetHz) <= sampleRateHz / 2)) {
    throw new TocsinError(`A channel lies outside the band: keep each within ${sampleRateHz / 2} Hz of the center.`);
  }
}

const decibels = (ratio: number, least: number) =>
  ratio > 0 ? Math.max(least, Math.round(100 * Math.log10(ratio)) / 10) : least;

/** Its results do not depend on how the bytes are cut into blocks, even within a sample. */
export class FmReceiver {
  /** From 8,000 to 55,000, depending on the IQ's rate. */
  readonly audioRateHz: number;
  readonly #core: RadioExports;
  readonly #frame: Uint8Array;
  readonly #zero: number;
  /** Each channel's audio and IQ for one frame, in the core. */
  readonly #heard: { audio: Float32Array; iq: Uint32Array }[];
  #audio: ChannelAudio[];
  #filled: number;

  constructor(options: FmOptions & CoreOptions) {
    checkFmOptions(options);
    const { format, sampleRateHz, offsetsHz, mode, build } = options;
    const core = instantiate<RadioExports>(binaries, build);
    core.create(sampleRateHz, IQ_FORMATS.indexOf(format), mode === 'broadcast', offsetsHz.length);
    for (const [channel, offsetHz] of offsetsHz.entries()) {
      // Two channels must never settle on one carrier.
      const gapsHz = offsetsHz.map((otherHz) => Math.abs(otherHz - offsetHz) || Infinity);
      core.tune(channel, offsetHz, Math.min(REACH_HZ, 0.45 * Math.min(...gapsHz)));
    }
    const { buffer } = core.memory;
    this.audioRateHz = Math.round(core.audioRateHz());
    this.#core = core;
    this.#zero = format === 'u8' ? 128 : 0;
    this.#frame = new Uint8Array(buffer, core.frameAddress(), core.frameBytes()).fill(this.#zero);
    this.#heard = offsetsHz.map((_, channel) => ({
      audio: new Float32Array(buffer, core.audioAddress(channel), core.audioSamples()),
      iq: new Uint32Array(buffer, core.iqAddress(channel), core.audioSamples()),
    }));
    this.#audio = offsetsHz.map(() => new ChannelAudio(0, core.audioSamples(), this.audioRateHz));
    // The filter spoils the first eighth of a frame. With that much padding, audio and IQ start together.
    this.#filled = this.#frame.length / 8;
  }

  /**
   * Returns one array a channel, which the next call overwrites. Full deviation is 0.5. A SameDecoder that is given
   * such an array or a subarray of it, and not a copy, also hears the channel's IQ.
   */
  push(bytes: Uint8Array): Float32Array[] {
    if (bytes?.[Symbol.toStringTag] !== 'Uint8Array') throw new TocsinError('The receiver takes IQ as a Uint8Array.');
    const frame = this.#frame;
    const overlap = frame.length / 4;
    const step = this.#core.audioSamples();
    const frames = Math.max(0, Math.floor((this.#filled + bytes.length - overlap) / (3 * overlap)));
    if (frames * step > (this.#audio[0] as ChannelAudio).samples.length) {
      this.#audio = this.#audio.map(() => new ChannelAudio(frames, step, this.audioRateHz));
    }
    for (let at = 0, made = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + frame.length - this.#filled);
      frame.set(part, this.#filled);
      at += part.length;
      this.#filled += part.length;
      if (this.#filled < frame.length) break;
      this.#core.run();
      this.#filled = overlap;
      this.#heard.forEach(({ audio, iq }, channel) => {
        this.#audio[channel]?.setFrame(made, audio, iq, this.#core.iqCarrier(channel));
      });
      made++;
    }
    return this.#audio.map(({ samples }) => samples.subarray(0, frames * step));
  }

  /** Ends the input, and returns the last few milliseconds. */
  flush(): Float32Array[] {
    return this.push(new Uint8Array((7 * this.#frame.length) / 8).fill(this.#zero));
  }

  levels(): ChannelLevel[] {
    const core = this.#core;
    return this.#heard.map((_, channel) => ({
      levelDbfs: decibels(core.power(channel), SILENCE_DBFS),
      cnrDb: decibels(core.power(channel) / core.noise(channel) - 1, NO_CARRIER_DB),
      errorHz: Math.round(core.errorHz(channel)) + 0,
    }));
  }
}
