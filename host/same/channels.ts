// Decodes audio of several channels and reports each message once.
//
// Mixing the channels would cancel an alert that is in opposite phase, and add the other channel's program to one
// that is on one side only. So each has a decoder of its own, and what a second channel repeats is dropped.

import { SameDecoder } from '../core/decoder.js';
import type { DecoderEvent } from '../core/events.js';
import type { CoreOptions } from '../core/load.js';
import { TocsinError } from '../errors.js';

/** `channel` counts from 0. An end of message carries the channel that its header was reported on. */
export type ChannelEvent = DecoderEvent & { channel: number };

export interface MultiChannelOptions extends CoreOptions {
  sampleRateHz: number;
  channelCount: number;
  bursts?: boolean;
}

/** Channels are compared at fixed points in the audio, so that the cuts between blocks cannot pick the winner. */
const STEP_SECONDS = 0.05;
/** How far apart two channels' reports of one thing may lie. Each may have heard different bursts of the three. */
const SLACK_SECONDS = { header: 3, eom: 6, tone: 0, burst: 0 };
/** Longer than any report can lag its audio. */
const MEMORY_SECONDS = 300;

interface Reported {
  event: ChannelEvent;
  heardOn: Set<number>;
}

function identity(event: DecoderEvent): string {
  if (event.type === 'header') return event.header;
  if (event.type === 'tone') return event.tone;
  return event.type === 'burst' ? event.text : '';
}

function isRepeat(event: ChannelEvent, { event: earlier, heardOn }: Reported): boolean {
  if (heardOn.has(event.channel) || event.type !== earlier.type || identity(event) !== identity(earlier)) return false;
  const apartSeconds = Math.max(event.offset - earlier.endOffset, earlier.offset - event.endOffset);
  return apartSeconds <= SLACK_SECONDS[event.type];
}

/** Of the channels that report in one step, a matched header goes first, and then the cleanest signal. */
function merit(events: ChannelEvent[]): number {
  const matched = events.some((event) => event.type === 'header' && event.validation === 'matched');
  const snrDb = Math.max(-100, ...events.map((event) => ('snrDb' in event ? Math.round(event.snrDb) : -100)));
  return (matched ? 1000 : 0) + snrDb;
}

export class MultiChannelDecoder {
  readonly #decoders: SameDecoder[];
  readonly #stepFrames: number;
  #framesInStep = 0;
  /** By channel: what it has heard in this step. */
  readonly #pending: ChannelEvent[][];
  #reported: Reported[] = [];
  /** The headers whose messages have not ended. */
  #open: Reported[] = [];

  constructor({ channelCount, ...options }: MultiChannelOptions) {
    if (!Number.isInteger(channelCount) || channelCount < 1) {
      throw new TocsinError(`A channel count of ${channelCount} is not supported: use a whole number from 1.`);
    }
    this.#decoders = Array.from({ length: channelCount }, () => new SameDecoder(options));
    this.#pending = this.#decoders.map(() => []);
    this.#stepFrames = Math.round(STEP_SECONDS * options.sampleRateHz);
  }

  /** Takes one array a channel, all of one length. */
  push(channels: readonly (Int16Array | Float32Array)[]): ChannelEvent[] {
    const first = channels[0];
    if (!first || channels.length !== this.#decoders.length || channels.some(({ length }) => length !== first.length)) {
      throw new TocsinError(`Give ${this.#decoders.length} arrays of one length, one for each channel.`);
    }
    if (channels.length === 1) return onChannel(0, (this.#decoders[0] as SameDecoder).push(first));
    const events: ChannelEvent[] = [];
    for (let at = 0; at < first.length; ) {
      const end = Math.min(first.length, at + this.#stepFrames - this.#framesInStep);
      this.#collect((decoder, channel) => decoder.push((channels[channel] as typeof first).subarray(at, end)));
      this.#framesInStep = (this.#framesInStep + end - at) % this.#stepFrames;
      if (this.#framesInStep === 0) this.#release(events);
      at = end;
    }
    return events;
  }

  /** Reports what is left at the end of the input. */
  flush(): ChannelEvent[] {
    const events: ChannelEvent[] = [];
    this.#collect((decoder) => decoder.flush());
    this.#release(events);
    return events;
  }

  #collect(run: (decoder: SameDecoder, channel: number) => DecoderEvent[]): void {
    this.#decoders.forEach((decoder, channel) => {
      const events = run(decoder, channel);
      if (events.length) this.#pending[channel]?.push(...onChannel(channel, events));
    });
  }

  #release(into: ChannelEvent[]): void {
    if (!this.#pending.some((events) => events.length)) return;
    for (const events of this.#pending.toSorted((a, b) => merit(b) - merit(a))) {
      for (const event of events.splice(0)) if (this.#isNews(event)) into.push(event);
    }
  }

  #isNews(event: ChannelEvent): boolean {
    const isRecent = (earlier: Reported) => earlier.event.endOffset > event.offset - MEMORY_SECONDS;
    this.#reported = this.#reported.filter(isRecent);
    // Two stations on two channels may end at the same moment, and each ending counts.
    let ending = event.type === 'eom' ? this.#open.find(({ heardOn }) => heardOn.has(event.channel)) : undefined;
    const original = ending ? undefined : this.#reported.find((earlier) => isRepeat(event, earlier));
    if (event.type === 'header') this.#open = this.#open.filter((open) => !open.heardOn.has(event.channel));
    if (original) {
      original.heardOn.add(event.channel);
      return false;
    }
    const record = { event, heardOn: new Set([event.channel]) };
    this.#reported.push(record);
    if (event.type === 'header') this.#open.push(record);
    // A weak channel may miss the header and still be the first to hear the end.
    if (event.type === 'eom' && this.#open.length === 1) ending ??= this.#open.find(isRecent);
    if (ending) {
      event.channel = ending.event.channel;
      this.#open = this.#open.filter((open) => open !== ending);
    }
    return true;
  }
}

function onChannel(channel: number, events: DecoderEvent[]): ChannelEvent[] {
  return events.map((event) => ({ ...event, channel }));
}
