// Follows a burst from the preamble that the search found to its last character.
//
// Every look demodulates the burst from its start, so each estimate has all of it to draw on. Looks are timed for
// where a header can end. The end is told by the grammar and not by silence, since speech or a tone may follow at
// once and a dropout may come before.

import { Exponential } from '../dsp/exponential';
import { Baseband, CHUNK, MAX_BYTES } from './baseband';
import { Burst, PLACES, Text } from './burst';
import { Events, EventType } from './events';
import { Examiner, LEAD_BYTES } from './examiner';
import { Framer, Kind } from './framing';
import { LOCATION_LENGTH, MIN_REGULAR_LENGTH } from './grammar';
import { Messages } from './messages';
import { MIN_TAIL_FIT, Reader } from './reader';

/** Places needed after the last character to see that it is the last. */
const OVERRUN = 2;
/** A burst is given up after this many places without signal: 0.7 s, just under the shortest gap. */
const MAX_SILENT_PLACES = 45;
/** Lost samples can hide a tail. A third burst is then over if it ends this near to the second's length. */
const MAX_SLIP_PLACES = 4;
/** In the IQ: a carrier 2 dB over the noise in 16 kHz. Below it, clicks drown speech. */
const MIN_EB_N0_FOR_AUDIO: f32 = 49;
/** Two searches that end a preamble this close together have found the same one. */
const SAME_PREAMBLE: f64 = 12 * CHUNK;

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
  /** The position of the last burst's second character. */
  private takenUpTo: f64 = -1e18;
  private readonly signal: Baseband;
  private readonly examiner: Examiner;
  private readonly reader: Reader;
  private readonly messages: Messages;
  private readonly events: Events;
  private readonly text: Text = new Text();

  constructor(signal: Baseband, examiner: Examiner, reader: Reader, messages: Messages, events: Events) {
    this.signal = signal;
    this.examiner = examiner;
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

  /** The same, unless it has been taken up already. */
  startIfNew(anchor: f64): void {
    const isKnown = this.following !== Following.Nothing && abs(anchor - this.anchor) < SAME_PREAMBLE;
    if (!isKnown && anchor > this.takenUpTo + SAME_PREAMBLE) this.start(anchor);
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

  private get framer(): Framer {
    return this.examiner.best;
  }

  private positionOf(bit: i32): f64 {
    return this.examiner.positionOf(bit);
  }

  private examine(anchor: f64, end: f64): Kind {
    // The searches can fire twice on one burst, which must not be heard twice: it would match itself.
    this.examiner.run(anchor, end, this.takenUpTo);
    return this.framer.kind;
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
    const confidence: f32 = 1 / (1 + Exponential.exp(-this.framer.eomLead));
    this.events.add(EventType.EomBurst, burst.start, burst.end, confidence, burst.ebN0, this.text);
    this.messages.addEom(confidence);
  }

  private followHeader(isLast: bool): void {
    const burst = this.extract();
    const reader = this.reader;
    let heard = burst.places;
    while (heard > 0 && burst.present[heard - 1] < 0.5) heard--;
    reader.readAlone(burst);
    // Whether a station ID is short shows only when the places of a full one have passed.
    const fullLength = reader.shape.fullLength;
    const hasTail = reader.tailFit >= MIN_TAIL_FIT;
    const isWhole = hasTail && (isLast ? reader.text.length : fullLength + OVERRUN) <= burst.places;
    const hasSlipped =
      !hasTail && this.messages.awaitsThird && abs(heard - this.messages.expectedLength) <= MAX_SLIP_PLACES;
    const isSilent = burst.places - heard >= (hasSlipped ? OVERRUN : MAX_SILENT_PLACES);
    if (isWhole || isLast || burst.places === PLACES || isSilent) {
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
    this.due = min(this.latest, this.positionOf(this.framer.textStart + 8 * (places + 1) + 7));
  }

  /**
   * The next length at which to look. Only a burst that matches the last one has to be reported promptly, so
   * that one's length is tried exactly, and the rest in strides.
   */
  private nextLength(places: i32): i32 {
    const expected = this.messages.expectedLength;
    const slipped = expected + MAX_SLIP_PLACES;
    if (this.messages.awaitsThird && places >= expected + OVERRUN && places < slipped + OVERRUN) return slipped;
    const stride = max(MIN_REGULAR_LENGTH + 2 * LOCATION_LENGTH, places + 4 * LOCATION_LENGTH);
    return expected + OVERRUN > places && expected < stride + 4 * LOCATION_LENGTH ? expected : stride;
  }

  private extract(): Burst {
    const burst = this.messages.next;
    burst.fill(this.framer.bits, this.framer.textStart);
    return burst;
  }

  private measure(burst: Burst, length: i32): void {
    const end = this.framer.textStart + 8 * length;
    this.takenUpTo = this.positionOf(this.framer.textStart + 8);
    burst.length = length;
    burst.start = this.positionOf(this.framer.preambleStart);
    burst.end = this.positionOf(end);
    burst.ebN0 = this.framer.bits.ebN0(this.framer.preambleStart, end);
    burst.hasNoisyAudio = this.examiner.isDirect && burst.ebN0 < MIN_EB_N0_FOR_AUDIO;
  }
}
