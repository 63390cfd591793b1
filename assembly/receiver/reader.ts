// Chooses the likeliest header, given one or more bursts, and says how likely it is.
//
// At each place the bursts' likelihoods for all 128 characters are multiplied, which adds their soft bits. Every
// shape that the grammar allows is scored on the result. The confidence is a posterior probability: that of the
// best shape among all shapes, times that of each chosen character among all characters.

import { Exponential } from '../dsp/exponential';
import { addressOf, Floats, fill, floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Burst, MAX_BURSTS, PLACES, Text } from './burst';
import {
  CHARACTERS,
  FORBIDDEN,
  Grammar,
  MAX_LOCATIONS,
  MAX_STATION_LENGTH,
  MIN_REGULAR_LENGTH,
  Shape,
  Slot,
  STATION_LENGTH,
} from './grammar';
import { natsOf, softOf } from './repetition';
import { CALL } from './scratch';

/** The chance that a burst's character is rubbish although it looks sound. It limits what one burst can outvote. */
const RUBBISH: f32 = 3e-4;
/** In nats, the price of the signal vanishing at a given place inside the text. */
const DROPOUT_COST: f32 = 8;
/** The chance that bytes follow the text, and that a burst seems to go on when it has ended. */
const TRAILER: f32 = 0.1;
const AFTERGLOW: f32 = 1e-3;
/** Without its dash, a shorter station ID is more likely a cut-off burst. */
const MIN_OPEN_STATION = 4;
/** In nats: how well +TTTT-JJJHHMM- must fit to show where the header ends. */
export const MIN_TAIL_FIT: f32 = 18;

/** A character's likelihood is that of its low four bits times that of its high three. */
const LOW_BITS = 4;
const LOWS = 1 << LOW_BITS;

/** Extends the likelihoods of `count` values by one more bit. */
function branch(likelihoods: Floats, count: i32, soft: f32): void {
  for (let low = 0; low < count; low++) {
    const before = likelihoods[low];
    // Kept clear of denormals, which are slow.
    likelihoods[low + count] = before * (1 + soft) + 1e-15;
    likelihoods[low] = before * (1 - soft) + 1e-15;
  }
}

/** Multiplies the likelihoods of characters `from` to `to`, multiples of 4, by one burst's. */
function multiply<T>(likelihoods: Floats, from: i32, to: i32, lows: Floats, highs: Floats, floor: f32): void {
  for (let i = from; i < to; ) {
    const high = Lanes.splat<T>(highs[i >> LOW_BITS]);
    for (const end = min(to, (i | (LOWS - 1)) + 1); i < end; i += Lanes.count<T>()) {
      const own = Lanes.plus(Lanes.times(Lanes.at<T>(lows, i & (LOWS - 1)), high), Lanes.splat<T>(floor));
      Lanes.put(likelihoods, i, Lanes.times(Lanes.at<T>(likelihoods, i), own));
    }
  }
}

export class Reader {
  readonly text: Text = new Text();
  readonly shape: Shape = new Shape();
  /** The probability that `text` is what was sent, if a header was sent. */
  confidence: f32 = 0;
  /** The same for `shape` alone. */
  shapeConfidence: f32 = 0;
  /**
   * The evidence that it is a header and not some other text, in nats: over a regular length, and from its plus sign
   * on.
   */
  fit: f32 = 0;
  tailFit: f32 = 0;
  private readonly grammar: Grammar;
  private places: i32 = 0;
  /** The bursts that were added, and the share of each one's evidence that counts. */
  private readonly bursts: StaticArray<Burst> = new StaticArray<Burst>(MAX_BURSTS);
  private readonly shares: Floats = floats(MAX_BURSTS);
  private count: i32 = 0;
  /** For one place, the likelihood of each character from all the bursts, and of its two parts from one. */
  private readonly likelihoods: Floats = floats(CHARACTERS);
  private readonly lows: Floats = floats(LOWS);
  private readonly highs: Floats = floats(CHARACTERS / LOWS);
  /** For each place, the log-likelihood of each slot, and of the text having ended. */
  private readonly scores: Floats = CALL.rewind().take(PLACES * Slot.Count);
  private readonly endScores: Floats = CALL.take(PLACES);
  /** For each place, what every slot allows for the characters that it forbids. */
  private readonly forbidden: Floats = CALL.take(PLACES);
  private readonly trial: Shape = new Shape();
  /** The best shape's score, and the sum of all shapes' likelihoods relative to it. */
  private best: f32 = 0;
  private total: f32 = 0;

  constructor(grammar: Grammar) {
    this.grammar = grammar;
  }

  clear(): void {
    this.places = 0;
    this.count = 0;
  }

  /** Only `share` of its evidence counts: less than 1 when other bursts repeat its errors. */
  add(burst: Burst, share: f32): void {
    this.places = max(this.places, burst.places);
    this.bursts[this.count] = burst;
    this.shares[this.count++] = share;
  }

  readAlone(burst: Burst): void {
    this.clear();
    this.add(burst, 1);
    this.read();
  }

  /** Reads the bursts that were added. */
  read(): void {
    this.scoreSlots();
    this.chooseShape();
    this.shapeConfidence = 1 / this.total;
    this.confidence = this.shapeConfidence;
    this.fit = 0;
    this.tailFit = 0;
    const shape = this.shape;
    this.text.length = shape.length;
    for (let place = 0; place < shape.length; place++) {
      const slot = shape.slotAt(place);
      const fit = this.score(place, slot) - this.score(place, Slot.Anything);
      if (place <= shape.station + STATION_LENGTH) this.fit += fit;
      if (place >= shape.tail && place < shape.station) this.tailFit += fit;
      this.chooseCharacter(place, slot);
    }
  }

  /** Fills `likelihoods` from `from` to `to` for a place, and returns the likelihood that the text has ended there. */
  private weigh(place: i32, from: i32, to: i32): f32 {
    const lows = this.lows;
    const highs = this.highs;
    let ended: f32 = 1;
    fill(this.likelihoods, 1, from, to);
    for (let i = 0; i < this.count; i++) {
      const burst = this.bursts[i];
      const share = this.shares[i];
      if (place >= burst.places) continue;
      const present = burst.present[place];
      const before: f32 = place > 0 ? burst.present[place - 1] : 1;
      const dropout = Exponential.exp<f32>(-DROPOUT_COST * Lanes.most<f32>(0, before - present));
      lows[0] = dropout;
      highs[0] = 1;
      for (let bit = 0; bit < 7; bit++) {
        const heard = burst.soft[8 * place + bit];
        const soft = share < 1 ? softOf(share * natsOf(heard)) : heard;
        if (bit < LOW_BITS) branch(lows, 1 << bit, soft);
        else branch(highs, 1 << (bit - LOW_BITS), soft);
      }
      if (ASC_FEATURE_SIMD) multiply<v128>(this.likelihoods, from, to, lows, highs, RUBBISH * dropout);
      else multiply<f32>(this.likelihoods, from, to, lows, highs, RUBBISH * dropout);
      ended *= 1 - present + AFTERGLOW;
    }
    return ended;
  }

  private chooseCharacter(place: i32, slot: Slot): void {
    const grammar = this.grammar;
    let best: f32 = -1;
    let total: f32 = 0;
    this.weigh(place, grammar.first[slot], grammar.end[slot]);
    for (let i = grammar.first[slot]; i < grammar.end[slot]; i++) {
      const chance = this.likelihoods[i] * grammar.prior(slot, i);
      total += chance;
      if (chance <= best) continue;
      best = chance;
      this.text.characters[place] = u8(i);
    }
    this.confidence *= Lanes.least<f32>(1, best / (total + (place < this.places ? this.forbidden[place] : 0)));
  }

  private scoreSlots(): void {
    const row = addressOf(this.likelihoods, 0);
    for (let place = 0; place < this.places; place++) {
      const ended = this.weigh(place, 0, CHARACTERS);
      const anything = this.grammar.likelihood(Slot.Anything, row);
      this.forbidden[place] = FORBIDDEN * anything + 1e-35;
      for (let slot = place < MIN_REGULAR_LENGTH ? 0 : Slot.Dash; slot < Slot.Count; slot++) {
        const likelihood = slot === Slot.Anything ? anything : this.grammar.likelihood(slot, row);
        this.scores[place * Slot.Count + slot] = Exponential.log<f32>(likelihood + this.forbidden[place]);
      }
      const trailer = Exponential.exp(this.score(place, Slot.Trailer));
      this.endScores[place] = Exponential.log<f32>((1 - TRAILER) * ended + TRAILER * trailer);
    }
  }

  @inline private score(place: i32, slot: Slot): f32 {
    return place < this.places ? this.scores[place * Slot.Count + slot] : 0;
  }

  private scoreRange(from: i32, to: i32): f32 {
    let total: f32 = 0;
    for (let place = from; place < min(to, this.places); place++) total += this.score(place, this.trial.slotAt(place));
    return total;
  }

  private chooseShape(): void {
    const trial = this.trial;
    this.best = -f32.MAX_VALUE;
    this.total = 0;
    trial.makeRegular(1);
    trial.control = true;
    this.tryTails(this.scoreRange(0, trial.tail));
    let head: f32 = 0;
    let scored = 0;
    for (let locations = 1; locations <= MAX_LOCATIONS; locations++) {
      trial.makeRegular(locations);
      head += this.scoreRange(scored, trial.tail);
      scored = trial.tail;
      this.tryTails(head);
    }
  }

  /** Tries every way of ending the trial shape, whose places before the plus sign scored `head`. */
  private tryTails(head: f32): void {
    const trial = this.trial;
    for (trial.timeDigits = 7; trial.timeDigits >= 6; trial.timeDigits--) {
      let score = head + this.scoreRange(trial.tail, trial.station);
      for (trial.stationLength = 1; trial.stationLength <= MAX_STATION_LENGTH; trial.stationLength++) {
        const after = trial.station + trial.stationLength;
        const isLong = trial.stationLength > STATION_LENGTH;
        score += this.score(after - 1, isLong ? Slot.Overflow : Slot.Station);
        trial.finalDash = true;
        this.consider(score + this.score(after, Slot.Dash));
        trial.finalDash = false;
        if (trial.stationLength >= MIN_OPEN_STATION && !isLong) this.consider(score);
      }
    }
  }

  private consider(textScore: f32): void {
    let score = textScore - this.trial.cost;
    // Every ending accounts for the same places, or a short one could win by ignoring the characters after it.
    const horizon = min(this.places, this.trial.station + STATION_LENGTH + 2);
    for (let place = this.trial.length; place < horizon; place++) score += this.endScores[place];
    for (let place = horizon; place < min(this.places, this.trial.length); place++) {
      score -= max(this.endScores[place], this.score(place, Slot.Anything));
    }
    if (score > this.best) {
      this.total = this.total * Exponential.exp(Lanes.most<f32>(-80, this.best - score)) + 1;
      this.best = score;
      this.shape.copy(this.trial);
    } else if (score > this.best - 20) {
      this.total += Exponential.exp(score - this.best);
    }
  }
}
