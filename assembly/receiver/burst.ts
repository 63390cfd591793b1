// One burst's text as soft bits, and the text that is finally chosen.

import { Floats, floats } from '../dsp/floats';
import { MAX_LENGTH } from './grammar';
import { Arena } from './scratch';
import { SoftBits } from './soft-bits';

/** Places kept for a text: the longest header, and room to see it end or slip. */
export const PLACES = MAX_LENGTH + 8;
/** A header is sent this many times. */
export const MAX_BURSTS = 3;

export class Text {
  readonly characters: StaticArray<u8> = new StaticArray<u8>(PLACES);
  length: i32 = 0;

  equals(other: Text): bool {
    if (this.length !== other.length) return false;
    return memory.compare(changetype<usize>(this.characters), changetype<usize>(other.characters), this.length) === 0;
  }

  copy(other: Text): void {
    memory.copy(changetype<usize>(this.characters), changetype<usize>(other.characters), other.length);
    this.length = other.length;
  }

  /** 1 for a mark and -1 for a space. */
  @inline sign(place: i32, bit: i32): f32 {
    return (this.characters[place] >> u8(bit)) & 1 ? 1 : -1;
  }
}

export class Burst {
  /** P(mark) - P(space) for each bit, from the first bit of the text. */
  readonly soft: Floats;
  /** The probability that each character's place holds signal. */
  readonly present: Floats;
  /** Places filled. Nothing is known of those after them. */
  places: i32 = 0;
  /** Characters sent, as far as this burst alone shows. */
  length: i32 = 0;
  /** Whether this burst alone leaves no doubt that the header has the regular shape. */
  isRegular: bool = false;
  /** From the first bit of the preamble to the last of the text, in baseband samples. */
  start: f64 = 0;
  end: f64 = 0;
  /** As a power ratio. */
  ebN0: f32 = 0;
  /** Whether it was read from the IQ of a carrier too weak to give usable audio. */
  hasNoisyAudio: bool = false;

  /** With no `arena`, it has memory of its own. */
  constructor(arena: Arena | null = null) {
    this.soft = arena ? arena.take(8 * PLACES) : floats(8 * PLACES);
    this.present = arena ? arena.take(PLACES) : floats(PLACES);
  }

  /** Takes the text that starts at bit `first`. */
  fill(bits: SoftBits, first: i32): void {
    this.places = min(PLACES, (bits.clock.count - first) >> 3);
    for (let place = 0; place < this.places; place++) {
      let present: f32 = 0;
      for (let bit = 8 * place; bit < 8 * place + 8; bit++) {
        this.soft[bit] = bits.soft[first + bit];
        present += bits.present[first + bit];
      }
      this.present[place] = min<f32>(1, present / 8);
    }
  }

  /** The character that the bits spell with no help from the grammar, less the eighth bit. */
  characterAt(place: i32): u8 {
    let character = 0;
    for (let bit = 0; bit < 7; bit++) if (this.soft[8 * place + bit] > 0) character |= 1 << bit;
    return u8(character);
  }

  /** Writes what the bits spell, and returns the probability that it is all as sent. */
  spell(text: Text): f32 {
    let confidence: f32 = 1;
    text.length = this.length;
    for (let place = 0; place < this.length; place++) {
      text.characters[place] = this.characterAt(place);
      for (let bit = 0; bit < 7; bit++) confidence *= 0.5 + 0.5 * abs(this.soft[8 * place + bit]);
    }
    return confidence;
  }

  /** Whether the bits spell `text` exactly, unaided. */
  spells(text: Text): bool {
    if (this.length !== text.length) return false;
    for (let place = 0; place < text.length; place++) {
      if (this.present[place] < 0.5 || this.characterAt(place) !== text.characters[place]) return false;
    }
    return true;
  }

  /** Whether the two spell the same text, unaided. */
  agreesWith(other: Burst): bool {
    if (this.length !== other.length) return false;
    for (let place = 0; place < this.length; place++)
      if (this.characterAt(place) !== other.characterAt(place)) return false;
    return true;
  }

  /** The share of `text` that this burst bears out: 1 for all of it, 0 for silence or other bits. */
  support(text: Text): f32 {
    let total: f32 = 0;
    for (let place = 0; place < min(text.length, this.places); place++) {
      for (let bit = 0; bit < 7; bit++) total += this.soft[8 * place + bit] * text.sign(place, bit);
    }
    return total / f32(text.length * 7);
  }

  /** Whether some character is clearly not the one in `text`. */
  contradicts(text: Text): bool {
    for (let place = 0; place < min(text.length, this.places); place++) {
      let chance: f32 = 1;
      for (let bit = 0; bit < 7; bit++) chance *= 0.5 + 0.5 * this.soft[8 * place + bit] * text.sign(place, bit);
      if (chance < 1e-6) return true;
    }
    return false;
  }
}
