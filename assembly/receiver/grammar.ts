// What may stand at each place in a header (47 CFR 11.31(c)), as probabilities.
//
//   ZCZC-ORG-EEE-PSSCCC-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-
//   0    5   9   13     20    ^ tail
//
// Only the form is known here. There is no list of originators, events or places, so an unknown code is heard as
// well as a known one. Departures that real senders make are allowed, at a price that a clear signal easily pays.

import { addressOf, dot, Floats, floats } from '../dsp/floats';

export const CHARACTERS = 128;
export const MAX_LOCATIONS = 31;
export const STATION_LENGTH = 8;
/** Some senders pad too far, or send a name. */
export const MAX_STATION_LENGTH = 16;
export const MAX_LENGTH = 252;
/** The length of a regular header with one location, and what each further location adds. */
export const MIN_REGULAR_LENGTH = 42;
export const LOCATION_LENGTH = 7;
const FIRST_LOCATION = 13;

export enum Slot {
  Z,
  C,
  T,
  X,
  Letter,
  Transmitter,
  /** Those above stand only in a header's opening. */
  Dash,
  Plus,
  Digit,
  UpToTwo,
  UpToThree,
  UpToFive,
  QuarterTens,
  QuarterUnits,
  Station,
  /** A station ID past its eighth character. A dash there ends it. */
  Overflow,
  /** What some encoders send after the text. */
  Trailer,
  Anything,
  Count,
}

/** The chance that a place holds what the grammar forbids. Such a header is doubted and never printed. */
export const FORBIDDEN: f32 = 1e-5;

const DIGITS = '0123456789';
const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const SMALL = 'abcdefghijklmnopqrstuvwxyz';

/** The lengths of a header's parts. */
export class Shape {
  locations: i32 = 1;
  /** Mexico's SASMEX sends 6. */
  timeDigits: i32 = 7;
  stationLength: i32 = STATION_LENGTH;
  finalDash: bool = true;
  /** A weather radio transmitter control, TX?, whose one location is a transmitter's name. */
  control: bool = false;

  /** The place of the plus sign. */
  get tail(): i32 {
    return FIRST_LOCATION - 1 + LOCATION_LENGTH * this.locations;
  }

  get station(): i32 {
    return this.tail + 7 + this.timeDigits;
  }

  get length(): i32 {
    return this.station + this.stationLength + i32(this.finalDash);
  }

  /** The length that it would have if a short station ID were padded and closed. */
  get fullLength(): i32 {
    return this.station + max(STATION_LENGTH, this.stationLength) + 1;
  }

  copy(other: Shape): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Shape>());
  }

  makeRegular(locations: i32): void {
    this.locations = max(1, min(MAX_LOCATIONS, locations));
    this.timeDigits = 7;
    this.stationLength = STATION_LENGTH;
    this.finalDash = true;
    this.control = false;
  }

  /** How much less likely than a regular header this shape is, in nats. */
  get cost(): f32 {
    const short = this.stationLength < STATION_LENGTH;
    const long = this.stationLength > STATION_LENGTH;
    const ending: f32 = long ? 9 : this.finalDash ? (short ? 6 : 0) : short ? 7.5 : 5;
    return ending + (this.timeDigits === 7 ? 0 : 5) + (this.control ? 5 : 0);
  }

  slotAt(place: i32): Slot {
    if (place < 4) return place & 1 ? Slot.C : Slot.Z;
    if (place < FIRST_LOCATION) {
      if (this.control && (place === 9 || place === 10)) return place === 9 ? Slot.T : Slot.X;
      return place & 3 ? Slot.Letter : Slot.Dash;
    }
    if (place < this.tail) {
      if ((place - FIRST_LOCATION) % LOCATION_LENGTH === 6) return Slot.Dash;
      return this.control ? Slot.Transmitter : Slot.Digit;
    }
    if (place >= this.length) return Slot.Anything;
    if (place >= this.station + this.stationLength) return Slot.Dash;
    if (place >= this.station) return place - this.station < STATION_LENGTH ? Slot.Station : Slot.Overflow;
    const inTail = place - this.tail;
    if (inTail === 0) return Slot.Plus;
    if (inTail === 5 || place === this.station - 1) return Slot.Dash;
    if (inTail === 3) return Slot.QuarterTens;
    if (inTail === 4) return Slot.QuarterUnits;
    if (this.timeDigits !== 7) return Slot.Digit;
    return inTail === 6 ? Slot.UpToThree : inTail === 9 ? Slot.UpToTwo : inTail === 11 ? Slot.UpToFive : Slot.Digit;
  }
}

export class Grammar {
  /** For each slot, multiples of 4 between which all its characters lie. */
  readonly first: StaticArray<i32> = new StaticArray<i32>(Slot.Count).fill(CHARACTERS);
  readonly end: StaticArray<i32> = new StaticArray<i32>(Slot.Count);
  /** For each slot, the probability of each character. */
  private readonly priors: Floats = floats(Slot.Count * CHARACTERS);
  /** For each slot, P(1) - P(0) for each bit. */
  private readonly leanings: Floats = floats(Slot.Count * 8);

  constructor() {
    this.allow(Slot.Z, 'Z', 1);
    this.allow(Slot.C, 'C', 1);
    this.allow(Slot.T, 'T', 1);
    this.allow(Slot.X, 'X', 1);
    this.allow(Slot.Dash, '-', 1);
    this.allow(Slot.Plus, '+', 1);
    this.allow(Slot.Letter, CAPITALS, 0.998);
    this.allow(Slot.Letter, SMALL + DIGITS, 0.002);
    this.allow(Slot.Digit, DIGITS, 1);
    this.allowUsually(Slot.UpToTwo, '012');
    this.allowUsually(Slot.UpToThree, '0123');
    this.allowUsually(Slot.UpToFive, '012345');
    this.allowUsually(Slot.QuarterTens, '0134');
    this.allowUsually(Slot.QuarterUnits, '05');
    this.allow(Slot.Transmitter, CAPITALS + DIGITS, 1);
    this.allow(Slot.Station, CAPITALS, 0.64);
    this.allow(Slot.Station, '/ ', 0.23);
    this.allow(Slot.Station, DIGITS, 0.07);
    this.allowRange(Slot.Station, 0x21, 0x29, 0.006);
    this.allowRange(Slot.Station, 0x2c, 0x7e, 0.054);
    // These two are far more often the bytes AA and AB, sent after the text.
    this.allow(Slot.Station, '*+', 2e-5);
    this.allow(Slot.Overflow, CAPITALS, 0.45);
    this.allow(Slot.Overflow, ' /', 0.45);
    this.allow(Slot.Overflow, SMALL + DIGITS, 0.1);
    // 00, FF, AA and AB without their eighth bit, and a line ending.
    this.allow(Slot.Trailer, '\x00\x7f\x2a\x2b\r\n', 0.97);
    this.allowRange(Slot.Trailer, 0, 0x1f, 0.03);
    this.allowRange(Slot.Trailer, 0x20, 0x7e, 2e-4);
    this.allowRange(Slot.Anything, 0, CHARACTERS - 1, 1);
  }

  @inline prior(slot: Slot, character: i32): f32 {
    return this.priors[slot * CHARACTERS + character];
  }

  /** That of the slot, given the address of each character's. */
  likelihood(slot: Slot, characters: usize): f32 {
    const first = this.first[slot];
    return dot(
      characters + (usize(first) << 2),
      addressOf(this.priors, slot * CHARACTERS + first),
      this.end[slot] - first,
    );
  }

  /** 0 for the eighth bit, which may be either (47 CFR 11.31(a)(1)). */
  @inline leaning(slot: Slot, bit: i32): f32 {
    return this.leanings[slot * 8 + bit];
  }

  private allowUsually(slot: Slot, digits: string): void {
    this.allow(slot, digits, 0.98);
    this.allow(slot, DIGITS, 0.02);
  }

  private allow(slot: Slot, characters: string, share: f32): void {
    for (let i = 0; i < characters.length; i++)
      this.add(slot, characters.charCodeAt(i), share / f32(characters.length));
  }

  private allowRange(slot: Slot, first: i32, last: i32, share: f32): void {
    for (let character = first; character <= last; character++)
      this.add(slot, character, share / f32(last - first + 1));
  }

  private add(slot: Slot, character: i32, probability: f32): void {
    this.priors[slot * CHARACTERS + character] += probability;
    this.first[slot] = min(this.first[slot], character & ~3);
    this.end[slot] = max(this.end[slot], (character | 3) + 1);
    for (let bit = 0; bit < 7; bit++)
      this.leanings[slot * 8 + bit] += (character >> bit) & 1 ? probability : -probability;
  }
}
