// One channel's SAME receiver. docs/receiver.md follows the signal through these stages.

import { AttentionDetector } from './attention';
import { Baseband, CHUNK } from './baseband';
import { Combiner } from './combiner';
import { Decimator } from './decimator';
import { Events } from './events';
import { BurstFollower, Following } from './follower';
import { Grammar } from './grammar';
import { Messages } from './messages';
import { Reader } from './reader';
import { PreambleSearch } from './search';
import { WhistleRemover } from './whistles';

export class Receiver {
  readonly decimator: Decimator;
  readonly events: Events;
  private readonly signal: Baseband;
  private readonly attention: AttentionDetector = new AttentionDetector();
  private readonly whistles: WhistleRemover = new WhistleRemover();
  private readonly search: PreambleSearch = new PreambleSearch();
  private readonly follower: BurstFollower;
  private readonly messages: Messages;

  constructor(sampleRateHz: f64) {
    const signal = new Baseband();
    const events = new Events();
    const grammar = new Grammar();
    const reader = new Reader(grammar);
    const messages = new Messages(new Combiner(grammar, reader), events);
    this.decimator = new Decimator(sampleRateHz);
    this.events = events;
    this.signal = signal;
    this.messages = messages;
    this.follower = new BurstFollower(signal, grammar, reader, messages, events);
  }

  /** Takes the block that the host wrote for the decimator. */
  run(count: i32): void {
    const signal = this.signal;
    this.decimator.run(count, signal);
    while (signal.done + CHUNK <= signal.filled) {
      signal.done += CHUNK;
      const inBurst = this.search.busy || this.follower.following !== Following.Nothing;
      if (!inBurst) this.messages.idle(signal.now);
      this.attention.run(signal, this.events);
      this.whistles.run(signal, inBurst);
      if (this.search.run(signal)) this.follower.start(this.search.found);
      this.follower.poll();
    }
  }

  /** Reports whatever was still waiting for more signal. */
  finish(): void {
    this.follower.finish(this.signal.now);
    this.messages.settle();
    this.attention.finish(this.events);
  }

  /** Runs the decimator alone, for the benchmark. */
  decimateOnly(count: i32): void {
    this.decimator.run(count, this.signal);
    this.signal.done = this.signal.filled;
  }
}
