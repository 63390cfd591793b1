// The test-signal generator's core: seeded random numbers, strips of audio in its memory, and an FM carrier.

import { binaries } from './generated/generator.js';
import { type CoreOptions, checkSampleRate, instantiate } from './load.js';
import { IQ_FORMATS, type IqFormat } from './radio.js';

/** See assembly/generator. */
type Kernel =
  | 'heapStart'
  | 'seed'
  | 'uniform'
  | 'normal'
  | 'writeBurst'
  | 'add'
  | 'addNoise'
  | 'addPulses'
  | 'addSine'
  | 'energy'
  | 'fade'
  | 'filter'
  | 'limit'
  | 'peak'
  | 'toInt16'
  | 'startCarrier'
  | 'transmit';
type Core = Record<Kernel, (...values: number[]) => number> & {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
};

/** What a sender's phase does at the start of each bit. */
export const PHASES = ['continuous', 'reset', 'random'] as const;

export interface Keying {
  baud: number;
  markHz: number;
  spaceHz: number;
  /** The amplitude of space. That of mark is 1. */
  spaceGain: number;
  phase: (typeof PHASES)[number];
  /** The share by which the speed swings, as on tape, and how often. */
  wow: number;
  wowHz: number;
}

export interface Carrier {
  format: IqFormat;
  sampleRateHz: number;
  offsetHz: number;
  driftHzPerSecond: number;
  /** For audio at full scale. */
  deviationHz: number;
  /** The oscillators' phase noise. */
  lineWidthHz: number;
  /** The widest Doppler shift of a fading path, or 0 for a steady one. */
  dopplerHz: number;
  /** Against full scale: the carrier's amplitude, and the deviation of the noise in each of I and Q. */
  amplitude: number;
  noise: number;
}

const PAGE_BYTES = 65_536;
const FADE_SECONDS = 0.005;
const SWAY_SECONDS = 1.5;
const IQ_BLOCK_SAMPLES = 65_536;

/** A run of samples in a generator's memory, valid until the generator restarts. Every change is made in place. */
export class Strip {
  readonly address: number;
  readonly length: number;
  readonly #core: Core;
  readonly #rateHz: number;

  constructor(core: Core, rateHz: number, address: number, length: number) {
    this.#core = core;
    this.#rateHz = rateHz;
    this.address = address;
    this.length = length;
  }

  /** Valid until the generator next makes a strip. */
  get samples(): Float32Array {
    return new Float32Array(this.#core.memory.buffer, this.address, this.length);
  }

  get peak(): number {
    return this.#core.peak(this.address, this.length);
  }

  get rms(): number {
    return Math.sqrt(this.#core.energy(this.address, this.length) / this.length);
  }

  /** As much as lies within this strip of the `count` samples from `first`. */
  part(first: number, count = Infinity): Strip {
    const start = Math.max(0, Math.min(this.length, Math.round(first)));
    const length = Math.max(0, Math.min(this.length - start, Math.round(count)));
    return new Strip(this.#core, this.#rateHz, this.address + 4 * start, length);
  }

  /** `other` must not overlap this strip. */
  add(other: Strip, gain = 1): this {
    this.#core.add(this.address, other.address, Math.min(this.length, other.length), gain);
    return this;
  }

  addNoise(deviation: number): this {
    this.#core.addNoise(this.address, this.length, deviation);
    return this;
  }

  /** Its frequency may drift, and may swing by `swayHz` once in a second and a half. */
  addSine(hz: number, gain: number, { hzPerSecond = 0, swayHz = 0 } = {}): this {
    const rateHz = this.#rateHz;
    const sway = [1 / (SWAY_SECONDS * rateHz), (swayHz * SWAY_SECONDS) / (2 * Math.PI)];
    const tone = [gain, hz / rateHz, hzPerSecond / rateHz ** 2, ...sway, FADE_SECONDS * rateHz];
    this.#core.addSine(this.address, this.length, ...tone);
    return this;
  }

  addPulses(fromHz: number, toHz: number): this {
    this.#core.addPulses(
      this.address,
      this.length,
      fromHz / this.#rateHz,
      (toHz - fromHz) / this.#rateHz / this.length,
    );
    return this;
  }

  /** Multiplies by `gain`, and then clips at `ceiling`. */
  amplify(gain: number, ceiling = Infinity): this {
    this.#core.limit(this.address, this.length, gain, ceiling);
    return this;
  }

  /** Rayleigh fading that keeps the mean power. */
  fade(dopplerHz: number): this {
    this.#core.fade(this.address, this.length, dopplerHz / this.#rateHz);
    return this;
  }

  /** Rings for a unit pulse with unit amplitude. */
  resonate(hz: number, widthHz: number): this {
    const [radius, angle] = [this.#poleAt(widthHz / 2), this.#angleOf(hz)];
    this.#core.filter(this.address, this.length, Math.sin(angle), 0, 2 * radius * Math.cos(angle), -(radius ** 2));
    return this;
  }

  /** Falls by 6 dB an octave above `cornerHz`, and leaves `unityHz` as loud as it was. */
  deEmphasize(cornerHz: number, unityHz: number): this {
    const pole = this.#poleAt(cornerHz);
    this.#core.filter(this.address, this.length, this.#distance(pole, unityHz), 0, pole, 0);
    return this;
  }

  /** The inverse of `deEmphasize`. */
  preEmphasize(cornerHz: number, unityHz: number): this {
    const zero = this.#poleAt(cornerHz);
    const gain = 1 / this.#distance(zero, unityHz);
    this.#core.filter(this.address, this.length, gain, -gain * zero, 0, 0);
    return this;
  }

  #angleOf(hz: number): number {
    return (2 * Math.PI * hz) / this.#rateHz;
  }

  #poleAt(cornerHz: number): number {
    return Math.exp(-this.#angleOf(cornerHz));
  }

  /** From a real pole or zero to a frequency on the unit circle. */
  #distance(root: number, hz: number): number {
    return Math.hypot(Math.cos(this.#angleOf(hz)) - root, Math.sin(this.#angleOf(hz)));
  }
}

/** All that it makes after `restart` follows from the seed, and is the same in both builds. */
export class SignalGenerator {
  readonly sampleRateHz: number;
  readonly #core: Core;
  #freeAddress = 0;

  constructor(sampleRateHz: number, { build }: CoreOptions = {}) {
    checkSampleRate(sampleRateHz);
    this.sampleRateHz = sampleRateHz;
    this.#core = instantiate<Core>(binaries, build);
    this.restart(0);
  }

  /** Drops every strip, and starts the random numbers that belong to this seed and label. */
  restart(seed: number, label = ''): this {
    // FNV-1a.
    let hash = 0x811c9dc5;
    for (let i = 0; i < label.length; i++) hash = Math.imul(hash ^ label.charCodeAt(i), 0x01000193);
    this.#core.seed(hash, seed);
    this.#freeAddress = this.#core.heapStart();
    return this;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.#core.uniform();
  }

  /** A whole number from 0 to `limit` - 1. */
  below(limit: number): number {
    return Math.floor(this.between(0, limit));
  }

  /** Of unit variance. */
  normal(): number {
    return this.#core.normal();
  }

  silence(length: number): Strip {
    const count = Math.round(length);
    const strip = new Strip(this.#core, this.sampleRateHz, this.#take(4 * count), count);
    strip.samples.fill(0);
    return strip;
  }

  copy(strip: Strip): Strip {
    return this.silence(strip.length).add(strip);
  }

  /** Each byte goes out lowest bit first. */
  burst(bytes: readonly number[], { baud, markHz, spaceHz, spaceGain, phase, wow, wowHz }: Keying): Strip {
    const samplesPerBit = this.sampleRateHz / baud;
    const address = this.#take(bytes.length);
    new Uint8Array(this.#core.memory.buffer, address).set(bytes);
    const room = this.silence((8 * bytes.length * samplesPerBit) / (1 - wow) + 2);
    const keying = [samplesPerBit, markHz / baud, spaceHz / baud, spaceGain, PHASES.indexOf(phase), wow, wowHz / baud];
    return room.part(0, this.#core.writeBurst(room.address, address, bytes.length, ...keying));
  }

  /** The strip must lie within full scale. */
  toInt16(strip: Strip): Int16Array {
    const address = this.#take(2 * strip.length);
    this.#core.toInt16(address, strip.address, strip.length);
    return new Int16Array(this.#core.memory.buffer, address, strip.length).slice();
  }

  /** The audio on an FM carrier, as blocks of interleaved I and Q. */
  *transmit(audio: Strip, carrier: Carrier): Generator<Uint8Array> {
    const { format, sampleRateHz: rateHz, offsetHz, driftHzPerSecond, deviationHz, lineWidthHz, dopplerHz } = carrier;
    const core = this.#core;
    const audioStep = this.sampleRateHz / rateHz;
    const frequencies = [offsetHz / rateHz, driftHzPerSecond / rateHz ** 2, deviationHz / rateHz];
    const path = [Math.sqrt(lineWidthHz / (2 * Math.PI * rateHz)), dopplerHz / rateHz];
    core.startCarrier(IQ_FORMATS.indexOf(format), audioStep, ...frequencies, ...path, carrier.amplitude, carrier.noise);
    const address = this.#take(8 * IQ_BLOCK_SAMPLES);
    const total = Math.floor(audio.length / audioStep);
    for (let first = 0; first < total; first += IQ_BLOCK_SAMPLES) {
      const count = Math.min(IQ_BLOCK_SAMPLES, total - first);
      const bytes = core.transmit(address, first, count, audio.address, audio.length);
      yield new Uint8Array(core.memory.buffer, address, bytes).slice();
    }
  }

  #take(bytes: number): number {
    const { memory } = this.#core;
    const address = 16 * Math.ceil(this.#freeAddress / 16);
    this.#freeAddress = address + bytes;
    const lacking = this.#freeAddress - memory.buffer.byteLength;
    if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return address;
  }
}
