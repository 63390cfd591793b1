// One channel's SAME receiver. docs/receiver.md follows the signal through these stages.

import { Fft } from '../dsp/fft';
import { Floats, floats } from '../dsp/floats';
import { Periodogram } from '../dsp/periodogram';
import { AttentionDetector } from './attention';
import { Baseband, CHUNK } from './baseband';
import { CombTest, MIN_COMB_IF_POSSIBLE, MIN_COMB_IF_REPEATING } from './comb';
import { Combiner } from './combiner';
import { Decimator } from './decimator';
import { IqHistory } from './direct/history';
import { LineDiscriminator } from './direct/lines';
import { discriminate } from './discriminator';
import { MAX_SIZE } from './echo/complex';
import { RepeatSearch } from './echo/search';
import { Events } from './events';
import { Examiner } from './examiner';
import { BurstFollower, Following } from './follower';
import { Grammar } from './grammar';
import { Messages } from './messages';
import { Reader } from './reader';
import { Finding, PreambleSearch } from './search';
import { absent, IS_SMALL } from './size';
import { ShortSpectrum } from './spectrum';
import { WhistleRemover } from './whistles';

/** The power of two above the bits of a segment. */
const PERIODOGRAM_SIZE = IS_SMALL ? 512 : 4096;

export class Receiver {
  readonly decimator: Decimator;
  readonly events: Events;
  readonly iq: IqHistory;
  private readonly signal: Baseband;
  private readonly attention: AttentionDetector = new AttentionDetector();
  private readonly whistles: WhistleRemover;
  private readonly search: PreambleSearch = new PreambleSearch();
  private readonly comb: CombTest;
  private readonly repeats: RepeatSearch = IS_SMALL ? absent<RepeatSearch>() : new RepeatSearch();
  private readonly iqDiscriminator: LineDiscriminator;
  private readonly iqSearch: PreambleSearch = IS_SMALL ? absent<PreambleSearch>() : new PreambleSearch();
  private readonly levels: Floats = floats(CHUNK);
  private readonly follower: BurstFollower;
  private readonly messages: Messages;

  constructor(sampleRateHz: f64) {
    const signal = new Baseband();
    const iq = IS_SMALL ? absent<IqHistory>() : new IqHistory(sampleRateHz);
    const fft = new Fft(IS_SMALL ? PERIODOGRAM_SIZE : MAX_SIZE);
    const periodogram = new Periodogram(fft, PERIODOGRAM_SIZE);
    const events = new Events();
    const grammar = new Grammar();
    const reader = new Reader(grammar);
    const messages = new Messages(new Combiner(grammar, reader), events);
    this.decimator = new Decimator(sampleRateHz);
    this.events = events;
    this.iq = iq;
    this.iqDiscriminator = IS_SMALL ? absent<LineDiscriminator>() : new LineDiscriminator(iq);
    this.signal = signal;
    this.messages = messages;
    const spectrum = new ShortSpectrum(periodogram);
    this.whistles = new WhistleRemover(fft, spectrum);
    this.comb = new CombTest(spectrum);
    const examiner = new Examiner(signal, iq, grammar, reader, fft, periodogram);
    this.follower = new BurstFollower(signal, examiner, reader, messages, events);
  }

  /** Takes the block that the host wrote for the decimator. */
  run(count: i32): void {
    const signal = this.signal;
    this.decimator.run(count, signal);
    if (!IS_SMALL) this.iq.advance(count);
    while (signal.done + CHUNK <= signal.filled) {
      signal.done += CHUNK;
      const inPreamble = this.search.busy || (!IS_SMALL && this.iqSearch.busy);
      const inBurst = inPreamble || this.follower.following !== Following.Nothing;
      if (!inBurst) this.messages.idle(signal.now);
      this.attention.run(signal, this.events);
      this.whistles.run(signal, inBurst);
      this.searchAudio();
      if (!IS_SMALL) this.searchEchoes();
      if (!IS_SMALL) this.searchIq();
      this.follower.poll();
    }
  }

  private searchAudio(): void {
    const signal = this.signal;
    discriminate(signal.re, signal.im, signal.done - CHUNK, CHUNK, this.levels);
    const finding = this.search.run(this.levels, signal.now);
    if (finding === Finding.Nothing) return;
    const found = this.search.found;
    if (finding === Finding.Possible) {
      // In a room the search can peak early in a preamble, before the echoes have built up.
      if (max(this.comb.run(signal, found), this.comb.run(signal, signal.now)) < MIN_COMB_IF_POSSIBLE) return;
    }
    this.follower.start(found);
  }

  private searchEchoes(): void {
    if (!this.repeats.run(this.signal)) return;
    const found = this.repeats.found;
    if (this.comb.run(this.signal, found) >= MIN_COMB_IF_REPEATING) this.follower.startIfNew(found);
  }

  private searchIq(): void {
    const now = this.signal.now;
    // A preamble that was passing when the IQ stopped still has to be judged.
    if (!this.iq.covers(now - f64(CHUNK)) && !this.iqSearch.busy) return;
    this.iqDiscriminator.run(now - f64(CHUNK), 1, this.iq.carrierAt(now - f64(CHUNK)), this.levels);
    if (this.iqSearch.run(this.levels, now) !== Finding.Nothing) this.follower.startIfNew(this.iqSearch.found);
  }

  /** Reports whatever was still waiting for more signal. */
  finish(): void {
    this.follower.finish(this.signal.now);
    this.messages.settle();
    this.attention.finish(this.events);
  }
}
