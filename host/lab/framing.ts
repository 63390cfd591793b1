// Finds the bytes in a run of bits: as the rule sends them, or in one of the ways that home-made encoders get wrong.

import type { Framing } from './report.js';

export const PREAMBLE = 0xab;

export interface Layout {
  framing: Framing;
  /** Bits in a character, and where among them each data bit is, lowest first. */
  length: number;
  places: number[];
  /** -1 when mark and space are swapped. */
  sign: 1 | -1;
}

const LSB_FIRST = [0, 1, 2, 3, 4, 5, 6, 7];
const SAME_LAYOUT: Layout = { framing: 'same', length: 8, places: LSB_FIRST, sign: 1 };
const LAYOUTS: Layout[] = [
  SAME_LAYOUT,
  { ...SAME_LAYOUT, framing: 'msb-first', places: LSB_FIRST.toReversed() },
  { ...SAME_LAYOUT, framing: 'inverted', sign: -1 },
  ...[10, 11, 12].map(
    (length): Layout => ({ framing: 'start-stop', length, places: LSB_FIRST.map((bit) => bit + 1), sign: 1 }),
  ),
];

/** No one bit may count for more than 4.6 nats against a pattern: real channels make confident errors. */
const MAX_TRUST = 0.99;
/** In nats against random bits. NNNN gives 19 at best, and ZCZC- gives 24. */
const MIN_TEXT_EVIDENCE = 14;
const MIN_EVIDENCE = 18;

/** Soft bits, read in one layout. A character's place is the index of its first bit. */
export class Bytes {
  readonly layout: Layout;
  readonly #soft: readonly number[];

  constructor(soft: readonly number[], layout: Layout) {
    this.#soft = soft;
    this.layout = layout;
  }

  #bit(place: number, bit: number): number {
    return this.layout.sign * (this.#soft[place + (this.layout.places[bit] as number)] ?? 0);
  }

  valueAt(place: number): number {
    return LSB_FIRST.reduce((value, bit) => (this.#bit(place, bit) > 0 ? value | (1 << bit) : value), 0);
  }

  /** The evidence in nats that the lowest `bits` bits at a place are those of `value`. */
  evidence(place: number, value: number, bits: number): number {
    let ratio = 1;
    for (let bit = 0; bit < bits; bit++)
      ratio *= 1 + ((value >> bit) & 1 ? MAX_TRUST : -MAX_TRUST) * this.#bit(place, bit);
    return Math.log(ratio);
  }

  /** The probability that the character at a place was sent as `value`. The eighth bit is free (47 CFR 11.31(a)(1)). */
  chance(place: number, value: number): number {
    let chance = 1;
    for (let bit = 0; bit < 7; bit++) chance *= 0.5 + ((value >> bit) & 1 ? 0.5 : -0.5) * this.#bit(place, bit);
    return chance;
  }

  textEvidence(place: number, text: string): number {
    let total = 0;
    for (let i = 0; i < text.length; i++) total += this.evidence(place + i * this.layout.length, text.charCodeAt(i), 7);
    return total;
  }

  /** The evidence for the last few bytes of a preamble before a place. Having none is not held against it. */
  preambleEvidence(place: number): number {
    let total = 0;
    for (let i = 1; i <= 4; i++) total += this.evidence(place - i * this.layout.length, PREAMBLE, 8);
    return Math.max(0, total);
  }
}

export interface Frame {
  bytes: Bytes;
  kind: 'header' | 'eom';
  /** The first bit of the text. */
  textStart: number;
}

/** The likeliest start of a header or an end of message, in any layout. */
export function findFrame(soft: readonly number[]): Frame | undefined {
  let best: Frame | undefined;
  let bestEvidence = MIN_EVIDENCE;
  for (const layout of LAYOUTS) {
    const bytes = new Bytes(soft, layout);
    for (let textStart = 0; textStart < soft.length; textStart++) {
      const [header, eom] = [bytes.textEvidence(textStart, 'ZCZC-'), bytes.textEvidence(textStart, 'NNNN')];
      if (Math.max(header, eom) < MIN_TEXT_EVIDENCE) continue;
      const evidence = Math.max(header, eom) + bytes.preambleEvidence(textStart);
      if (evidence <= bestEvidence) continue;
      bestEvidence = evidence;
      best = { bytes, kind: header > eom ? 'header' : 'eom', textStart };
    }
  }
  return best;
}

/** Where a text that the decoder heard starts, given a bit that is within a few bytes of the place. */
export function alignFrame(soft: readonly number[], kind: Frame['kind'], text: string, near: number): Frame {
  const bytes = new Bytes(soft, SAME_LAYOUT);
  const places = Array.from({ length: 65 }, (_, i) => Math.max(0, near + i - 32));
  const scores = places.map((place) => bytes.textEvidence(place, text.slice(0, 24)) + bytes.preambleEvidence(place));
  return { bytes, kind, textStart: places[scores.indexOf(Math.max(...scores))] as number };
}
