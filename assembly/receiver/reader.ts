// Chooses the likeliest header, given one or more bursts, and says how likely it is.
//
// At each place the bursts' likelihoods for all 128 characters are multiplied, which adds their soft bits. Every
// shape that the grammar allows is scored on the result. The confidence is a posterior probability: that of the
// best shape among all shapes, times that of each chosen character among all characters.

import { Exponential } from '../dsp/exponential';
import { addressOf, Floats, floats } from '../dsp/floats';
import { Lanes } from '../dsp/lanes';
import { Burst, PLACES, Text } from './burst';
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
  /** For each place, the likelihood of each character, and of the text having ended. */
  private readonly likelihoods: Floats = floats(PLACES * CHARACTERS);
  private readonly ended: Floats = floats(PLACES);
  /** For each place and slot, the log-likelihood of that slot. */
  private readonly scores: Floats = floats(PLACES * Slot.Count);
  private readonly endScores: Floats = floats(PLACES);
  private readonly own: Floats = floats(CHARACTERS);
  private readonly trial: Shape = new Shape();
  /** The best shape's score, and the sum of all shapes' likelihoods relative to it. */
  private best: f32 = 0;
  private total: f32 = 0;

  constructor(grammar: Grammar) {
    this.grammar = grammar;
  }

  clear(): void {
    this.places = 0;
  }

  /** Only `share` of its evidence counts: less than 1 when other bursts repeat its errors. */
  add(burst: Burst, share: f32): void {
    for (; this.places < burst.places; this.places++) {
      this.likelihoods.fill(1, this.places * CHARACTERS, (this.places + 1) * CHARACTERS);
      this.ended[this.places] = 1;
    }
    const own = this.own;
    let before: f32 = 1;
    for (let place = 0; place < burst.places; place++) {
      const present = burst.present[place];
      const dropout = Exponential.exp<f32>(-DROPOUT_COST * max<f32>(0, before - present));
      before = present;
      own[0] = dropout;
      for (let bit = 0; bit < 7; bit++) {
        const heard = burst.soft[8 * place + bit];
        const soft = share < 1 ? Mathf.tanh(0.5 * share * natsOf(heard)) : heard;
        if (bit < 2) branch<f32>(own, 1 << bit, soft);
        else if (ASC_FEATURE_SIMD) branch<v128>(own, 1 << bit, soft);
        else branch<f32>(own, 1 << bit, soft);
      }
      if (ASC_FEATURE_SIMD) this.multiply<v128>(place, RUBBISH * dropout);
      else this.multiply<f32>(place, RUBBISH * dropout);
      this.ended[place] *= 1 - present + AFTERGLOW;
    }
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

  private multiply<T>(place: i32, floor: f32): void {
    for (let i = 0; i < CHARACTERS; i += Lanes.count<T>()) {
      const own = Lanes.plus(Lanes.at<T>(this.own, i), Lanes.splat<T>(floor));
      const at = place * CHARACTERS + i;
      Lanes.put(this.likelihoods, at, Lanes.times(Lanes.at<T>(this.likelihoods, at), own));
    }
  }

  private chooseCharacter(place: i32, slot: Slot): void {
    let best: f32 = -1;
    for (let i = this.grammar.first[slot]; i < this.grammar.end[slot]; i++) {
      const likelihood: f32 = place < this.places ? this.likelihoods[place * CHARACTERS + i] : 1;
      if (likelihood * this.grammar.prior(slot, i) <= best) continue;
      best = likelihood * this.grammar.prior(slot, i);
      this.text.characters[place] = u8(i);
    }
    this.confidence *= min<f32>(1, best / Mathf.exp(this.score(place, slot)));
  }

  private scoreSlots(): void {
    for (let place = 0; place < this.places; place++) {
      const row = addressOf(this.likelihoods, place * CHARACTERS);
      const forbidden = FORBIDDEN * this.grammar.likelihood(Slot.Anything, row);
      for (let slot = 0; slot < Slot.Count; slot++) {
        const likelihood = this.grammar.likelihood(slot, row) + forbidden;
        this.scores[place * Slot.Count + slot] = Exponential.log<f32>(likelihood + 1e-35);
      }
      const trailer = Exponential.exp(this.score(place, Slot.Trailer));
      this.endScores[place] = Exponential.log<f32>((1 - TRAILER) * this.ended[place] + TRAILER * trailer);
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
      this.total = this.total * Mathf.exp(this.best - score) + 1;
      this.best = score;
      this.shape.copy(this.trial);
    } else if (score > this.best - 20) {
      this.total += Mathf.exp(score - this.best);
    }
  }
}
