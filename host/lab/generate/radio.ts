// Puts audio on an FM carrier: weather radio's narrow one, or a broadcast station's in mono.

import type { SignalGenerator, Strip } from '../../core/generator.js';
import type { FmMode, IqFormat } from '../../core/radio.js';
import { MARK_HZ, PEAK } from './activation.js';

/** How the IQ is laid out. `offsetHz` is the channel's distance from its center. */
export interface IqSettings {
  format: IqFormat;
  sampleRateHz: number;
  mode: FmMode;
  offsetHz: number;
}

/** What the transmitter and the path do. */
export interface RadioPath {
  /** Carrier to noise in the mode's band. Without it there is no noise. */
  cnrDb?: number;
  /** The share of full deviation that audio at `PEAK` gives. */
  modulation?: number;
  /** How far the carrier starts above its channel. */
  errorHz?: number;
  driftHzPerSecond?: number;
  lineWidthHz?: number;
  dopplerHz?: number;
}

export const FM_MODES = {
  narrow: { deviationHz: 5000, bandHz: 16_000, usualRateHz: 48_000, usualChannelHz: 162_550_000 },
  broadcast: { deviationHz: 75_000, bandHz: 200_000, usualRateHz: 240_000, usualChannelHz: 98_100_000 },
} satisfies Record<FmMode, object>;

/** The corner of a broadcast station's 75 microseconds of pre-emphasis. */
const BROADCAST_CORNER_HZ = 2122;
/** Full scale leaves room for noise this many deviations out, and for a fading carrier at this many times its mean. */
const NOISE_PEAK = 4.5;
const FADING_PEAK = 2.5;

/** The rate at which to make the audio for such IQ. */
export const audioRateFor = ({ sampleRateHz }: IqSettings): number => Math.min(sampleRateHz, 48_000);

/** Gives the IQ in blocks, and changes `audio`. */
export function broadcast(
  generator: SignalGenerator,
  audio: Strip,
  { format, sampleRateHz, mode, offsetHz }: IqSettings,
  { cnrDb = Infinity, modulation = PEAK, errorHz = 0, driftHzPerSecond = 0, lineWidthHz = 0, dopplerHz = 0 }: RadioPath,
): Iterable<Uint8Array> {
  const { deviationHz, bandHz } = FM_MODES[mode];
  if (mode === 'broadcast') audio.preEmphasize(BROADCAST_CORNER_HZ, MARK_HZ).amplify(1, 1);
  const noise = Math.sqrt(sampleRateHz / bandHz / 10 ** (cnrDb / 10) / 2);
  const amplitude = PEAK / ((dopplerHz ? FADING_PEAK : 1) + NOISE_PEAK * noise);
  return generator.transmit(audio, {
    format,
    sampleRateHz,
    offsetHz: offsetHz + errorHz,
    driftHzPerSecond,
    deviationHz: (deviationHz * modulation) / PEAK,
    lineWidthHz,
    dopplerHz,
    amplitude,
    noise: amplitude * noise,
  });
}
