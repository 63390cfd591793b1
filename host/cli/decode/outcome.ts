// What came of one input, and if it gave no header, what to try next.

import type { AudioBlock, AudioStream, Samples } from '../../audio/stream.js';
import type { CoreOptions } from '../../core/load.js';
import { formatClock } from './clock.js';
import type { HeardEvent } from './heard.js';
import { Pace, RateSearch } from './wrong-rate.js';

export type InputResult =
  | { status: 'decoded' }
  /** `isSuspect`: there are signs of an alert that was not read. `isTold`: the user has been warned already. */
  | { status: 'nothing'; reason: string; isSuspect?: boolean; isTold?: boolean }
  | { status: 'failed'; reason: string };

export interface WitnessOptions extends CoreOptions {
  /** Told at once of a wrong rate on a pipe, which may never end. */
  warn?(message: string): void;
  /** Look for a wrong rate only at the start, and in live audio. Looking everywhere adds a fifth to an hour's time. */
  isHurried?: boolean;
}

const START_SECONDS = 45;
/** Live audio comes in smaller blocks than this, and a file or a fast pipe in larger. */
const LIVE_BLOCK_SAMPLES = 20_000;

function rateAdvice(rateHz: number, readAtHz: number): string {
  const whose = rateHz === 24_000 ? " (rtl_fm's default)" : '';
  const stereo = rateHz === 2 * readAtHz || rateHz > 48_000 ? ', or if it is stereo, make it mono' : '';
  return `${rateHz} Hz${whose}, but was read at ${readAtHz} Hz. Give --rate ${rateHz}${stereo}.`;
}

/** Follows one input until it gives a header. */
export class Witness {
  readonly #stream: AudioStream;
  readonly #options: WitnessOptions;
  readonly #heard = new Set<HeardEvent['type']>();
  #seconds = 0;
  #rateHz = 0;
  #search: RateSearch | undefined;
  #pace: Pace | undefined;
  #wrongRate: string | undefined;

  constructor(stream: AudioStream, options: WitnessOptions) {
    this.#stream = stream;
    this.#options = options;
  }

  /** `events` are what the decoder made of `block`. */
  hear(events: HeardEvent[], block?: AudioBlock): void {
    for (const event of events) this.#heard.add(event.type);
    const samples = block?.channels[0];
    if (!block || !samples) return;
    this.#seconds += samples.length / block.sampleRateHz;
    this.#rateHz = block.sampleRateHz;
    const isRateKnown = this.#wrongRate || this.#heard.has('header') || this.#heard.has('eom');
    if (this.#stream.format === 'raw' && !isRateKnown) this.#checkRate(samples);
  }

  get outcome(): InputResult {
    if (this.#heard.has('header')) return { status: 'decoded' };
    const length = `${formatClock(this.#seconds)} of audio`;
    const isPipe = this.#stream.progress() === undefined;
    if (this.#wrongRate) {
      const reason = `No alert was heard in ${length}. ${this.#wrongRate}`;
      return { status: 'nothing', reason, isSuspect: true, isTold: isPipe };
    }
    const raw = this.#stream.format === 'raw' ? `, read as raw s16le mono at ${this.#rateHz} Hz` : '';
    const isSuspect = this.#heard.has('eom');
    const what = isSuspect ? 'An end of message, but no header, was heard' : 'No alert was heard';
    const next = isPipe ? 'a recording of it' : 'it';
    const advice = this.#stream.format === 'iq' ? '' : ` To learn why, run \`tocsin analyze\` on ${next}.`;
    return { status: 'nothing', reason: `${what} in ${length}${raw}.${advice}`, isSuspect };
  }

  #checkRate(samples: Samples): void {
    const isPipe = this.#stream.progress() === undefined;
    this.#search ??= new RateSearch(this.#rateHz, this.#options.build);
    const startsAt = this.#seconds - samples.length / this.#rateHz;
    const isSkipped = this.#options.isHurried && startsAt > START_SECONDS && samples.length > LIVE_BLOCK_SAMPLES;
    const burstRateHz = isSkipped ? undefined : this.#search.push(samples);
    if (burstRateHz) this.#wrongRate = `It holds SAME bursts at ${rateAdvice(burstRateHz, this.#rateHz)}`;
    else if (isPipe) {
      this.#pace ??= new Pace();
      const paceHz = this.#pace.push(samples.length, Date.now()) ?? this.#rateHz;
      // A rate that is near enough still decodes.
      if (Math.abs(paceHz / this.#rateHz - 1) > 0.05)
        this.#wrongRate = `It arrives at ${rateAdvice(paceHz, this.#rateHz)}`;
    }
    if (this.#wrongRate && isPipe) this.#options.warn?.(this.#wrongRate);
  }
}
