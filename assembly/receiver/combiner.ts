// Decides what header, if any, two or three bursts amount to. A wrong county is worse than silence, so a header
// is given only when it is nearly certain and no single burst is its only witness.

import { Floats, floats } from '../dsp/floats';
import { Aligner } from './aligner';
import { Burst, MAX_BURSTS, PLACES } from './burst';
import { Grammar, LOCATION_LENGTH, MIN_REGULAR_LENGTH, Shape } from './grammar';
import { Reader } from './reader';
import { repetition } from './repetition';
import { Arena, LOOK } from './scratch';

/** Errors are far rarer than these suggest, since most headers that pass do so by a wide margin. */
const MATCHED_CONFIDENCE: f32 = 0.98;
const RECOVERED_CONFIDENCE: f32 = 0.998;
/** In nats: the evidence that the text is a header at all. */
const MIN_FIT: f32 = 30;
/** Between them the bursts must bear out the text this many times over. */
const MIN_SUPPORT: f32 = 1.3;

export function makeBursts(arena: Arena | null = null): StaticArray<Burst> {
  const bursts = new StaticArray<Burst>(MAX_BURSTS);
  for (let i = 0; i < MAX_BURSTS; i++) bursts[i] = new Burst(arena);
  return bursts;
}

export class Combiner {
  /** After `match` or `recover` has succeeded, it holds the text and its confidence. */
  readonly reader: Reader;
  private readonly grammar: Grammar;
  private readonly aligner: Aligner = new Aligner();
  private readonly shape: Shape = new Shape();
  private readonly expected: Floats = LOOK.rewind().take(8 * PLACES);
  /** For each burst, how many of them, itself included, amount to the same witness. */
  private readonly repeats: Floats = floats(MAX_BURSTS);
  /** The bursts lined up with the grammar, and then with one another. */
  private readonly rough: StaticArray<Burst> = makeBursts(LOOK);
  private readonly fine: StaticArray<Burst> = new StaticArray<Burst>(MAX_BURSTS);

  constructor(grammar: Grammar, reader: Reader) {
    this.grammar = grammar;
    this.reader = reader;
    // A fine burst takes the place of a rough one that has served its last use.
    this.fine[0] = new Burst(LOOK);
    this.fine[1] = this.rough[2];
    this.fine[2] = this.rough[0];
  }

  /** Whether two bursts spell the same header exactly (47 CFR 11.33(a)(10)). */
  match(first: Burst, second: Burst): bool {
    if (!first.agreesWith(second)) return false;
    const reader = this.reader;
    const share: f32 = 1 / (1 + repetition(first, second));
    reader.clear();
    reader.add(first, share);
    reader.add(second, share);
    reader.read();
    return this.isSure(MATCHED_CONFIDENCE) && first.spells(reader.text) && second.spells(reader.text);
  }

  /** Whether the first `count` bursts, taken together, leave no real doubt of the header. */
  recover(bursts: StaticArray<Burst>, count: i32): bool {
    this.findRepeats(bursts, count);
    this.read(bursts, count);
    this.shape.copy(this.reader.shape);
    if ((this.shape.cost === 0 || this.isOddShapeCredible(bursts, count)) && this.recoverAs(bursts, count)) return true;
    let tried: u32 = this.shape.cost === 0 ? 1 << this.shape.locations : 0;
    // Slipped bursts mislead the reading above, but each one's length still tells how many locations it holds.
    for (let i = 0; i < count; i++) {
      this.shape.makeRegular(1 + (bursts[i].length - MIN_REGULAR_LENGTH + LOCATION_LENGTH / 2) / LOCATION_LENGTH);
      if (!(tried & (1 << this.shape.locations)) && this.recoverAs(bursts, count)) return true;
      tried |= 1 << this.shape.locations;
    }
    return false;
  }

  private findRepeats(bursts: StaticArray<Burst>, count: i32): void {
    this.repeats.fill(1);
    for (let i = 0; i < count; i++) {
      for (let other = 0; other < i; other++) {
        const shared = repetition(bursts[i], bursts[other]);
        this.repeats[i] += shared;
        this.repeats[other] += shared;
      }
    }
  }

  /** Lost samples shorten a header and never mend one, so an odd shape needs two witnesses and no regular burst. */
  private isOddShapeCredible(bursts: StaticArray<Burst>, count: i32): bool {
    const last = this.shape.length - 1;
    let witnesses = 0;
    for (let i = 0; i < count; i++) {
      if (bursts[i].isRegular) return false;
      if (bursts[i].length === last + 1 && bursts[i].characterAt(last) === this.reader.text.characters[last])
        witnesses++;
    }
    return witnesses >= 2;
  }

  private recoverAs(bursts: StaticArray<Burst>, count: i32): bool {
    const length = this.shape.length;
    // A slip can be made to explain any odd ending, so one is believed only of bursts that need no such help.
    const firmFrom = this.shape.cost > 0 ? this.shape.tail : length;
    this.expectShape();
    for (let i = 0; i < count; i++) this.aligner.run(bursts[i], this.expected, length, firmFrom, this.rough[i]);
    // Each is judged against the others as they were, so two that disagree are both doubted.
    for (let i = 0; i < count; i++) {
      this.expectShape();
      for (let other = 0; other < count; other++) if (other !== i) this.expectAlso(this.rough[other]);
      this.aligner.run(bursts[i], this.expected, length, firmFrom, this.fine[i]);
    }
    this.read(this.fine, count);
    if (this.reader.shape.cost > 0 && (this.shape.cost === 0 || this.reader.shape.length !== length)) return false;
    let support: f32 = 0;
    for (let i = 0; i < count; i++) support += max<f32>(0, this.fine[i].support(this.reader.text));
    return this.isSure(RECOVERED_CONFIDENCE) && support >= MIN_SUPPORT;
  }

  private read(bursts: StaticArray<Burst>, count: i32): void {
    this.reader.clear();
    for (let i = 0; i < count; i++) this.reader.add(bursts[i], 1 / this.repeats[i]);
    this.reader.read();
  }

  private isSure(confidence: f32): bool {
    return this.reader.confidence >= confidence && this.reader.fit >= MIN_FIT;
  }

  private expectShape(): void {
    for (let place = 0; place < this.shape.length; place++) {
      const slot = this.shape.slotAt(place);
      for (let bit = 0; bit < 8; bit++) this.expected[8 * place + bit] = this.grammar.leaning(slot, bit);
    }
  }

  /** Adds a burst's log-likelihood ratios to what is expected, by the addition rule of tanh. */
  private expectAlso(burst: Burst): void {
    for (let bit = 0; bit < 8 * min(burst.places, this.shape.length); bit++) {
      const soft: f32 = 0.999 * burst.soft[bit];
      this.expected[bit] = (this.expected[bit] + soft) / (1 + this.expected[bit] * soft);
    }
  }
}
