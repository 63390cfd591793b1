// Follows a burst from the preamble that the search found to its last character.
//
// Every look demodulates the burst from its start, so each estimate has all of it to draw on. Looks are timed for
// where a header can end. The end is told by the grammar and not by silence, since speech or a tone may follow at
// once and a dropout may come before.

import { Baseband, CHUNK, MAX_BYTES } from './baseband';
import { Burst, PLACES, Text } from './burst';
import { Demodulator } from './demodulator';
import { DirectDemodulator } from './direct/demodulator';
import { IqHistory } from './direct/history';
import { Events, EventType } from './events';
import { Framer, Kind } from './framing';
import { Grammar, LOCATION_LENGTH, MIN_REGULAR_LENGTH, STATION_LENGTH } from './grammar';
import { Messages } from './messages';
import { Reader } from './reader';

/** Bytes around the search's estimate of the preamble's end: taken in before it, and searched for the text. */
const LEAD_BYTES = 26;
const EARLY_BYTES = 8;
const LATE_BYTES = 20;
/** Places needed after the last character to see that it is the last. */
const OVERRUN = 2;
/** In nats: how well +TTTT-JJJHHMM- must fit to show where the header ends. */
const MIN_TAIL_FIT: f32 = 18;
/** A burst is given up after this many places without signal: 0.7 s, just under the shortest gap. */
const MAX_SILENT_PLACES = 45;

/** In the IQ: a carrier 2 dB over the noise in 16 kHz. Below it, clicks drown speech. */
const MIN_EB_N0_FOR_AUDIO: f32 = 49;

export enum Following {
  Nothing,
  /** A preamble whose text could not be told at the first look. */
  Preamble,
  Header,
}

export class BurstFollower {
  following: Following = Following.Nothing;
  /** Positions in baseband samples: the search's estimate of the preamble's end, and the time of the next look. */
  private anchor: f64 = 0;
  private due: f64 = 0;
  /** The position of the window last demodulated. */
  private window: f64 = 0;
  /** The position of the last burst's second character. */
  private takenUpTo: f64 = -1e18;
  private readonly signal: Baseband;
  private readonly demodulator: Demodulator;
  private readonly iq: IqHistory;
  private readonly direct: DirectDemodulator;
  private readonly audioFramer: Framer;
  private readonly directFramer: Framer;
  /** Whichever holds the best account of that window. */
  private framer: Framer;
  private readonly reader: Reader;
  private readonly messages: Messages;
  private readonly events: Events;
  private readonly text: Text = new Text();

  constructor(signal: Baseband, iq: IqHistory, grammar: Grammar, reader: Reader, messages: Messages, events: Events) {
    const demodulator = new Demodulator();
    const direct = new DirectDemodulator(iq, demodulator.fft);
    const framer = new Framer(grammar, demodulator);
    this.signal = signal;
    this.demodulator = demodulator;
    this.iq = iq;
    this.direct = direct;
    this.audioFramer = framer;
    this.directFramer = new Framer(grammar, direct);
    this.framer = framer;
    this.reader = reader;
    this.messages = messages;
    this.events = events;
  }

  /** Takes up a preamble that ended near `anchor`. */
  start(anchor: f64): void {
    const found = this.examine(anchor, this.signal.now);
    // Text such as UUUU resembles a preamble, so only a burst that is sure may cut a header short.
    if (found === Kind.Unknown && this.following === Following.Header) return;
    if (this.following !== Following.Nothing) {
      const preambleStart = found === Kind.Unknown ? anchor : this.positionOf(this.framer.preambleStart);
      this.finish(preambleStart);
      this.examine(anchor, this.signal.now);
    }
    this.anchor = anchor;
    this.act(false);
  }

  /** Takes another look if one is due. */
  poll(): void {
    const now = this.signal.now;
    if (this.following === Following.Nothing || now < this.due) return;
    this.examine(this.anchor, now);
    this.act(now >= this.latest);
  }

  /** Ends the burst being followed, with what was heard up to `end`. */
  finish(end: f64): void {
    if (this.following !== Following.Nothing && end >= this.anchor + f64(8 * CHUNK)) {
      this.examine(this.anchor, end);
      this.act(true);
    }
    this.following = Following.Nothing;
  }

  private get latest(): f64 {
    return this.anchor + f64((MAX_BYTES - LEAD_BYTES) * CHUNK);
  }

  private positionOf(bit: i32): f64 {
    return this.window + f64(this.framer.bits.clock.startOf(bit));
  }

  private examine(anchor: f64, end: f64): Kind {
    this.window = anchor - f64(LEAD_BYTES * CHUNK);
    const bytes = min(MAX_BYTES, i32(end - this.window) / CHUNK);
    this.demodulator.run(this.signal, i32(this.window - this.signal.origin), bytes, f32(LEAD_BYTES * CHUNK));
    this.framer = this.audioFramer;
    this.frame(this.audioFramer);
    if (this.iq.covers(anchor) && !this.audioFramer.isClear) {
      this.direct.run(this.window, bytes, f32(LEAD_BYTES * CHUNK));
      this.frame(this.directFramer);
      if (this.directFramer.merit > this.audioFramer.merit) this.framer = this.directFramer;
    }
    return this.framer.kind;
  }

  private frame(framer: Framer): void {
    const clock = framer.bits.clock;
    const anchorBit = clock.bitAt(f32(LEAD_BYTES * CHUNK));
    // The search can fire twice on one burst, which must not be heard twice: it would match itself.
    const first = max(anchorBit - 8 * EARLY_BYTES, clock.bitAt(f32(max<f64>(0, this.takenUpTo - this.window))));
    framer.run(first, anchorBit + 8 * LATE_BYTES);
  }

  /** Hands on the burst just examined if it is over, or else sets the next look. */
  private act(isLast: bool): void {
    const found = this.framer.kind;
    const regularEnd = this.anchor + f64((MIN_REGULAR_LENGTH + OVERRUN + 1) * CHUNK);
    this.following = Following.Nothing;
    if (found === Kind.Eom) {
      this.takeEom();
    } else if (found === Kind.Header) {
      this.followHeader(isLast);
    } else if (!isLast && this.signal.now < regularEnd) {
      this.following = Following.Preamble;
      this.due = regularEnd;
    }
  }

  private takeEom(): void {
    const burst = this.extract();
    this.measure(burst, 4);
    this.text.characters.fill(0x4e, 0, 4);
    this.text.length = 4;
    const confidence = f32(1 / (1 + Math.exp(-f64(this.framer.eomLead))));
    this.events.add(EventType.EomBurst, burst.start, burst.end, confidence, burst.ebN0, this.text);
    this.messages.addEom(confidence);
  }

  private followHeader(isLast: bool): void {
    const burst = this.extract();
    const reader = this.reader;
    let heard = burst.places;
    while (heard > 0 && burst.present[heard - 1] < 0.5) heard--;
    reader.clear();
    reader.add(burst);
    reader.read();
    // Whether a station ID is short shows only when the places of a full one have passed.
    const fullLength = reader.shape.station + STATION_LENGTH + 1;
    const hasTail = reader.tailFit >= MIN_TAIL_FIT;
    const isWhole = hasTail && (isLast ? reader.text.length : fullLength + OVERRUN) <= burst.places;
    if (isWhole || isLast || burst.places === PLACES || burst.places - heard >= MAX_SILENT_PLACES) {
      this.measure(burst, isWhole ? min(reader.text.length, heard) : heard);
      burst.isRegular = isWhole && reader.shape.cost === 0 && reader.shapeConfidence > 0.999;
      const confidence = burst.spell(this.text);
      this.events.add(EventType.HeaderBurst, burst.start, burst.end, confidence, burst.ebN0, this.text);
      this.messages.addHeader();
      return;
    }
    this.following = Following.Header;
    const places = (hasTail ? fullLength : this.nextLength(burst.places)) + OVERRUN;
    // The extra byte covers the window being cut to whole bytes, and the filters' reach.
    this.due = min(this.latest, this.positionOf(this.framer.textStart + 8 * (places + 1) + 4));
  }

  /**
   * The next length at which to look. Only a burst that matches the last one has to be reported promptly, so
   * that one's length is tried exactly, and the rest in strides.
   */
  private nextLength(places: i32): i32 {
    const expected = this.messages.expectedLength;
    const stride = max(MIN_REGULAR_LENGTH + 2 * LOCATION_LENGTH, places + 4 * LOCATION_LENGTH);
    return expected + OVERRUN > places && expected < stride + 4 * LOCATION_LENGTH ? expected : stride;
  }

  private extract(): Burst {
    const burst = this.messages.next;
    const bits = this.framer.bits;
    const first = this.framer.textStart;
    burst.places = min(PLACES, (bits.clock.count - first) >> 3);
    for (let place = 0; place < burst.places; place++) {
      let present: f32 = 0;
      for (let bit = 8 * place; bit < 8 * place + 8; bit++) {
        burst.soft[bit] = bits.soft[first + bit];
        present += bits.present[first + bit];
      }
      burst.present[place] = min<f32>(1, present / 8);
    }
    return burst;
  }

  private measure(burst: Burst, length: i32): void {
    const end = this.framer.textStart + 8 * length;
    this.takenUpTo = this.positionOf(this.framer.textStart + 8);
    burst.length = length;
    burst.start = this.positionOf(this.framer.preambleStart);
    burst.end = this.positionOf(end);
    burst.ebN0 = this.framer.bits.ebN0(this.framer.preambleStart, end);
    burst.hasNoisyAudio = this.framer === this.directFramer && burst.ebN0 < MIN_EB_N0_FOR_AUDIO;
  }
}
