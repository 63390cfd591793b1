// The streaming SAME decoder: one channel of audio in, headers, ends of message and attention signals out.

import { TocsinError } from '../errors.js';
import { ChannelAudio, type IqRun } from './channel-audio.js';
import type { DecoderEvent } from './events.js';
import { binaries } from './generated/receiver.js';
import { type CoreOptions, checkSampleRate, instantiate } from './load.js';

export interface DecoderOptions extends CoreOptions {
  /** From 8,000 to 192,000. */
  sampleRateHz: number;
  /** Also report each burst as it is heard. */
  bursts?: boolean;
}

interface ReceiverExports {
  blockSamples: WebAssembly.Global;
  eventBytes: WebAssembly.Global;
  create(sampleRateHz: number): void;
  inputAddress(isFloat: boolean): number;
  iqAddress(): number;
  addIq(at: number, count: number, carrier: number): void;
  eventsAddress(): number;
  push(count: number): number;
  finish(): number;
}

/** In the order of EventType in assembly/receiver/events.ts, which also draws the record. */
const EVENT_TYPES = ['matched', 'recovered', 'eom', 'headerBurst', 'eomBurst', 'eas', 'nwr'] as const;
const TEXT_OFFSET = 56;
/** 3 kHz against the bit rate. */
const EB_N0_OVER_SNR_DB = 10 * Math.log10(3000 * 0.00192);

const round = (value: number, digits: number): number => Number(value.toFixed(digits));

function readEvent(memory: ArrayBuffer, address: number): DecoderEvent {
  const [code = 0, start = 0, end = 0, confidence = 0, ebN0 = 0, noisy = 0, length = 0] = new Float64Array(
    memory,
    address,
    7,
  );
  const type = EVENT_TYPES[code] ?? 'eom';
  const span = { offset: round(start, 3), endOffset: round(end, 3) };
  if (type === 'eas' || type === 'nwr') return { type: 'tone', tone: type, ...span };
  const snrDb = round(10 * Math.log10(ebN0) - EB_N0_OVER_SNR_DB, 1);
  const heard = { ...span, confidence: round(confidence, 5), snrDb };
  if (type === 'eom') return { type, ...heard };
  const text = String.fromCharCode(...new Uint8Array(memory, address + TEXT_OFFSET, length));
  if (type === 'matched' || type === 'recovered') {
    return { type: 'header', header: text, validation: type, ...heard, ...(noisy ? { noisyAudio: true } : {}) };
  }
  return { type: 'burst', kind: type === 'eomBurst' ? 'eom' : 'header', text, ...heard };
}

/** Its results do not depend on how the audio is cut into blocks, and its memory does not grow. */
export class SameDecoder {
  readonly sampleRateHz: number;
  readonly #core: ReceiverExports & { memory: WebAssembly.Memory };
  readonly #bursts: boolean;
  readonly #ints: Int16Array;
  readonly #floats: Float32Array;
  readonly #iq: Uint32Array;
  readonly #blockSamples: number;
  #ended = false;

  constructor({ sampleRateHz, bursts = false, build }: DecoderOptions) {
    checkSampleRate(sampleRateHz);
    const core = instantiate<ReceiverExports>(binaries, build);
    core.create(sampleRateHz);
    this.sampleRateHz = sampleRateHz;
    this.#core = core;
    this.#bursts = bursts;
    this.#blockSamples = core.blockSamples.value;
    this.#ints = new Int16Array(core.memory.buffer);
    this.#floats = new Float32Array(core.memory.buffer);
    this.#iq = new Uint32Array(core.memory.buffer, core.iqAddress());
  }

  /** Takes the next mono samples, any number of them, and returns what they complete. Floats may be at any level. */
  push(samples: Int16Array | Float32Array): DecoderEvent[] {
    if (this.#ended) throw new TocsinError('This decoder has been flushed: make a new one for more audio.');
    // By name, because an array from another realm, such as a worker's or a frame's, fails instanceof.
    const kind = samples?.[Symbol.toStringTag];
    if (kind !== 'Int16Array' && kind !== 'Float32Array') {
      throw new TocsinError('The decoder takes an Int16Array or a Float32Array of mono samples.');
    }
    const isFloat = kind === 'Float32Array';
    const input = isFloat ? this.#floats : this.#ints;
    const radio = isFloat ? ChannelAudio.holding(samples, this.sampleRateHz) : undefined;
    const core = this.#core;
    const step = this.#blockSamples;
    const events: DecoderEvent[] = [];
    for (let at = 0; at < samples.length; at += step) {
      const block = samples.subarray(at, at + step);
      input.set(block, core.inputAddress(isFloat) / input.BYTES_PER_ELEMENT);
      if (radio) this.#addIq(radio.iqOf(block));
      const count = core.push(block.length);
      if (count) this.#collect(count, events);
    }
    return events;
  }

  /** Ends the input, and returns what was still waiting for more of it. */
  flush(): DecoderEvent[] {
    if (this.#ended) return [];
    const events: DecoderEvent[] = [];
    this.#collect(this.#core.finish(), events);
    this.#ended = true;
    return events;
  }

  #addIq(runs: IqRun[]): void {
    for (const { at, iq, carrier } of runs) {
      this.#iq.set(iq);
      this.#core.addIq(at, iq.length, carrier);
    }
  }

  #collect(count: number, events: DecoderEvent[]): void {
    const core = this.#core;
    for (let i = 0; i < count; i++) {
      const event = readEvent(core.memory.buffer, core.eventsAddress() + i * core.eventBytes.value);
      if (event.type !== 'burst' || this.#bursts) events.push(event);
    }
  }
}
