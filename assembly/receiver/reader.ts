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
  Shape,
  Slot,
  STATION_LENGTH,
} from './grammar';
import { natsOf } from './repetition';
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

/** Extends the likelihoods of `count` values by one more bit. */
function branch<T>(likelihoods: Floats, count: i32, soft: f32): void {
  for (let low = 0; low < count; low += Lanes.count<T>()) {
    const before = Lanes.at<T>(likelihoods, low);
    // Kept clear of denormals, which are slow.
    Lanes.put(
      likelihoods,
      low + count,
      Lanes.plus(Lanes.times(before, Lanes.splat<T>(1 + soft)), Lanes.splat<T>(1e-20)),
    );
    Lanes.put(likelihoods, low, Lanes.plus(Lanes.times(before, Lanes.splat<T>(1 - soft)), Lanes.splat<T>(1e-20)));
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
  /** For one place, the likelihood of each character: from all the bursts, and from one. */
  private readonly likelihoods: Floats = floats(CHARACTERS);
  private readonly own: Floats = floats(CHARACTERS);
  /** For each place, the log-likelihood of each slot, and of the text having ended. */
  private readonly scores: Floats = CALL.rewind().take(PLACES * Slot.Count);
  private readonly endScores: Floats = CALL.take(PLACES);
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

  /** Fills `likelihoods` for a place, and returns the likelihood that the text has ended there. */
  private weigh(place: i32): f32 {
    const own = this.own;
    let ended: f32 = 1;
    fill(this.likelihoods, 1, 0, CHARACTERS);
    for (let i = 0; i < this.count; i++) {
      const burst = this.bursts[i];
      const share = this.shares[i];
      if (place >= burst.places) continue;
      const present = burst.present[place];
      const before: f32 = place > 0 ? burst.present[place - 1] : 1;
      const dropout = Exponential.exp<f32>(-DROPOUT_COST * Lanes.most<f32>(0, before - present));
      own[0] = dropout;
      for (let bit = 0; bit < 7; bit++) {
        const heard = burst.soft[8 * place + bit];
        const soft = share < 1 ? Mathf.tanh(0.5 * share * natsOf(heard)) : heard;
        if (bit < 2) branch<f32>(own, 1 << bit, soft);
        else if (ASC_FEATURE_SIMD) branch<v128>(own, 1 << bit, soft);
        else branch<f32>(own, 1 << bit, soft);
      }
      if (ASC_FEATURE_SIMD) this.multiply<v128>(RUBBISH * dropout);
      else this.multiply<f32>(RUBBISH * dropout);
      ended *= 1 - present + AFTERGLOW;
    }
    return ended;
  }

  private multiply<T>(floor: f32): void {
    for (let i = 0; i < CHARACTERS; i += Lanes.count<T>()) {
      const own = Lanes.plus(Lanes.at<T>(this.own, i), Lanes.splat<T>(floor));
      Lanes.put(this.likelihoods, i, Lanes.times(Lanes.at<T>(this.likelihoods, i), own));
    }
  }

  private chooseCharacter(place: i32, slot: Slot): void {
    let best: f32 = -1;
    this.weigh(place);
    for (let i = this.grammar.first[slot]; i < this.grammar.end[slot]; i++) {
      const chance = this.likelihoods[i] * this.grammar.prior(slot, i);
      if (chance <= best) continue;
      best = chance;
      this.text.characters[place] = u8(i);
    }
    this.confidence *= Lanes.least<f32>(1, best / this.likelihoodOf(slot, this.forbidden));
  }

  /** What every slot allows for a character that it forbids, at the place last weighed. */
  private get forbidden(): f32 {
    return FORBIDDEN * this.grammar.likelihood(Slot.Anything, addressOf(this.likelihoods, 0)) + 1e-35;
  }

  private likelihoodOf(slot: Slot, forbidden: f32): f32 {
    return this.grammar.likelihood(slot, addressOf(this.likelihoods, 0)) + forbidden;
  }

  private scoreSlots(): void {
    for (let place = 0; place < this.places; place++) {
      const ended = this.weigh(place);
      const forbidden = this.forbidden;
      for (let slot = 0; slot < Slot.Count; slot++) {
        this.scores[place * Slot.Count + slot] = Exponential.log<f32>(this.likelihoodOf(slot, forbidden));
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
