// What a run of `tocsin score` is given and what it finds, as plain data. docs/score.md describes each field.

import type { FixedFields } from '../generate/headers.js';
import type { IqSettings } from '../generate/radio.js';

export const SUITE_NAMES = ['sensitivity', 'tolerance', 'channels', 'protocol', 'false-alarms'] as const;
export type SuiteName = (typeof SUITE_NAMES)[number];

/** What a run of cases varies. */
export const SWEEPS = {
  ebn0: { title: 'Eb/N0 of one burst', unit: 'dB' },
  cnr: { title: 'Carrier to noise', unit: 'dB' },
  baud: { title: 'Error of bit rate', unit: '%' },
  tone: { title: 'Error of both tones', unit: '%' },
  clock: { title: 'Error of bit rate and tones together', unit: '%' },
  level: { title: 'Level, clipped above 0', unit: 'dBFS' },
  twist: { title: 'Level of space against mark', unit: 'dB' },
};
export type Sweep = keyof typeof SWEEPS;

export interface Settings {
  seed: number;
  /** Of the audio, which with `iq` goes on to a carrier. */
  sampleRateHz: number;
  iq?: IqSettings;
  /** Messages in each case, or minutes of each sound in which there is no alert. Each suite has a default. */
  trials?: number;
  /** The ends of the sensitivity sweep. With no `toDb`, it goes on until the decoder succeeds. */
  fromDb?: number;
  toDb?: number;
  /** Only the cases of these names. */
  cases?: string[];
  /** Asked for each header, since a device may check the time of issue. */
  fixedFields?(): FixedFields;
  /** The user's own sounds for the false-alarm suite, in pieces. */
  recordings?(): AsyncIterable<Float32Array> | Iterable<Float32Array>;
}

export interface Counts {
  right: number;
  wrong: number;
}

export interface CaseResult extends Counts {
  suite: SuiteName;
  case: string;
  sent: number;
  /** How long its signal lasts. */
  seconds: number;
  sweep?: Sweep;
  value?: number;
  /** Where a rule demands that all be right and none wrong. */
  pass?: boolean;
  /** Tocsin's own decoder, on the same signal. */
  tocsin: Counts;
}

/** Where 90% decode, and the 95% interval. Null lies outside the sweep. */
export interface Threshold {
  thresholdDb: number | null;
  lowDb: number | null;
  highDb: number | null;
}

/** The values, around no error, over which 90% decode. Null if fewer do even there. */
export interface Tolerance {
  from: number | null;
  to: number | null;
}

export type Summary =
  | (Threshold & { suite: 'sensitivity'; sweep: Sweep; tocsin: Threshold })
  | (Tolerance & { suite: 'tolerance'; sweep: Sweep; tocsin: Tolerance });
