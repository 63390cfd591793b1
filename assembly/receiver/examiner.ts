// Demodulates the window round a preamble in as many ways as it needs, and keeps the account that tells the most.
//
// The audio comes first, and is nearly always clear. If it is not, a weak radio channel is read from its IQ, and other
// audio that shows signs of echoes has them cancelled. So neither can do worse than the audio alone.

import { Fft } from '../dsp/fft';
import { Periodogram } from '../dsp/periodogram';
import { Baseband, CHUNK, MAX_BYTES } from './baseband';
import { Burst } from './burst';
import { Demodulator } from './demodulator';
import { DirectDemodulator } from './direct/demodulator';
import { IqHistory } from './direct/history';
import { EchoCanceller } from './echo/canceller';
import { Framer, Kind } from './framing';
import { Grammar, STATION_LENGTH } from './grammar';
import { Interpolator } from './interpolator';
import { Reader } from './reader';
import { absent, IS_SMALL } from './size';

/** Bytes around the search's estimate of the preamble's end: taken in before it, and searched for the text. */
export const LEAD_BYTES = 26;
const EARLY_BYTES = 8;
const LATE_BYTES = 20;
const ANCHOR: f32 = f32(LEAD_BYTES * CHUNK);
/** A header is never over this soon, and the next look will have more of it to learn echoes from. */
const MIN_ECHO_BYTES = LEAD_BYTES + 24;
/** 16 dB. Echoes that are stronger than this allows can fool the demodulator however sure it is. */
const SOUND_EB_N0: f32 = 40;

/** What the echo canceller can start from, likeliest first. */
enum EchoStart {
  Onset,
  OnsetWithUnlockedTones,
  AudioBits,
  Count,
}

export class Examiner {
  /** After `run`: the framer of the best account, which holds its bits. */
  best: Framer;
  /** The window's position, in baseband samples. */
  private window: f64 = 0;
  private readonly signal: Baseband;
  private readonly iq: IqHistory;
  private readonly reader: Reader;
  private readonly burst: Burst = IS_SMALL ? absent<Burst>() : new Burst();
  private readonly demodulator: Demodulator;
  private readonly direct: DirectDemodulator;
  private readonly canceller: EchoCanceller;
  private readonly audioFramer: Framer;
  private readonly directFramer: Framer;
  private readonly echoFramer: Framer;

  constructor(signal: Baseband, iq: IqHistory, grammar: Grammar, reader: Reader, fft: Fft, periodogram: Periodogram) {
    const interpolator = new Interpolator();
    const demodulator = new Demodulator(interpolator, periodogram);
    const direct = IS_SMALL ? absent<DirectDemodulator>() : new DirectDemodulator(iq, periodogram);
    const canceller = IS_SMALL
      ? absent<EchoCanceller>()
      : new EchoCanceller(grammar, reader, fft, interpolator, periodogram);
    const audioFramer = new Framer(grammar, demodulator);
    this.best = audioFramer;
    this.signal = signal;
    this.iq = iq;
    this.reader = reader;
    this.demodulator = demodulator;
    this.direct = direct;
    this.canceller = canceller;
    this.audioFramer = audioFramer;
    this.directFramer = IS_SMALL ? absent<Framer>() : new Framer(grammar, direct);
    this.echoFramer = IS_SMALL ? absent<Framer>() : new Framer(grammar, canceller);
  }

  /** Whether the best account is from the IQ. */
  get isDirect(): bool {
    return this.best === this.directFramer;
  }

  /** Where a bit of the best account starts. */
  positionOf(bit: i32): f64 {
    return this.window + f64(this.best.bits.clock.startOf(bit));
  }

  /**
   * Looks at the burst whose preamble ends near position `anchor`, up to `end`, for text that starts after `notBefore`.
   */
  run(anchor: f64, end: f64, notBefore: f64): void {
    this.window = anchor - f64(ANCHOR);
    const bytes = min(MAX_BYTES, i32(end - this.window) / CHUNK);
    const start = i32(this.window - this.signal.origin);
    const earliest = f32(max<f64>(f64(ANCHOR) - EARLY_BYTES * CHUNK, notBefore - this.window));
    const latest = ANCHOR + f32(LATE_BYTES * CHUNK);
    this.best = this.audioFramer;
    this.demodulator.run(this.signal, start, bytes, ANCHOR);
    this.audioFramer.limit(earliest, latest);
    this.audioFramer.run();
    if (IS_SMALL) return;
    const kind = this.audioFramer.kind;
    if (kind === Kind.Eom || (this.audioFramer.isClear && this.ebN0(this.audioFramer) > SOUND_EB_N0)) return;
    if (this.iq.covers(anchor)) {
      this.direct.run(this.window, bytes, ANCHOR);
      this.directFramer.limit(earliest, latest);
      this.directFramer.run();
      if (this.merit(this.directFramer) > this.merit(this.audioFramer)) this.best = this.directFramer;
    } else if ((kind === Kind.Unknown || bytes >= MIN_ECHO_BYTES) && this.demodulator.raisesNoise(LEAD_BYTES)) {
      this.echoFramer.limit(earliest, latest);
      this.cancelEchoes(start, bytes);
    }
  }

  /** Tries each start in turn, until one gives clear bits. */
  private cancelEchoes(start: i32, bytes: i32): void {
    let chosen = -1;
    let last = -1;
    let most = this.merit(this.audioFramer);
    for (let from = 0; from < EchoStart.Count; from++) {
      if (!this.cancelFrom(from, start, bytes)) continue;
      last = from;
      const merit = this.merit(this.echoFramer);
      if (merit <= most || !this.hasCancelledEchoes) continue;
      most = merit;
      chosen = from;
      if (this.echoFramer.isClear) break;
    }
    if (chosen < 0) return;
    if (chosen !== last) this.cancelFrom(chosen, start, bytes);
    this.best = this.echoFramer;
  }

  /** The canceller takes all else to be hiss, so it is not to be trusted where the trouble was clicks or speech. */
  private get hasCancelledEchoes(): bool {
    if (!this.canceller.hasFoundEchoes) return false;
    if (this.echoFramer.isClear || this.audioFramer.kind === Kind.Unknown) return true;
    return this.ebN0(this.echoFramer) > this.ebN0(this.audioFramer);
  }

  private cancelFrom(from: EchoStart, start: i32, bytes: i32): bool {
    const canceller = this.canceller;
    if (from === EchoStart.AudioBits) {
      if (this.audioFramer.kind === Kind.Unknown) return false;
      canceller.startFrom(this.signal, start, bytes, this.audioFramer);
    } else if (!canceller.startAtOnset(this.signal, start, bytes, ANCHOR, from === EchoStart.Onset)) return false;
    canceller.run(this.echoFramer);
    return true;
  }

  /** How much an account tells, in nats: how well it fits what must be there, and how sure it is of the rest. */
  private merit(framer: Framer): f32 {
    if (framer.kind === Kind.Unknown) return 0;
    // Between two accounts that are both sure, the one with the less noise has the more right to be.
    let total = framer.evidence + 3 * Mathf.log(1 + this.ebN0(framer));
    if (framer.kind === Kind.Eom) return total;
    const burst = this.burst;
    burst.fill(framer.bits, framer.textStart);
    this.reader.readAlone(burst);
    const shape = this.reader.shape;
    // Echoes after the end can pass for a long station ID, and must earn nothing.
    for (let bit = 0; bit < 8 * min(burst.places, min(shape.length, shape.station + STATION_LENGTH + 1)); bit++) {
      total += f32(Math.LN2) * burst.soft[bit] * burst.soft[bit];
    }
    return total + this.reader.fit - shape.cost;
  }

  private ebN0(framer: Framer): f32 {
    return framer.bits.ebN0(framer.preambleStart, framer.bits.clock.count);
  }
}
