// The lab report, as plain data. docs/analyze.md describes each field.
// Times are seconds from the start of the recording, and 0 dBFS is a full-scale sine.

import type { Span } from '../core/lab.js';

export type Framing = 'same' | 'msb-first' | 'start-stop' | 'inverted' | 'unknown';

export interface BurstReport extends Span {
  kind: 'header' | 'eom' | 'unknown';
  /** Whether the decoder heard it. */
  heard: boolean;
  framing: Framing;
  /** As this burst alone spells it, less the eighth bits. */
  text: string;
  /** Places in `text` that are less than 99% sure, or that differ from the decoded header. */
  doubtful: number[];
  /** Each `...Error` is one standard error. */
  baud: number;
  baudError: number;
  markHz: number;
  markErrorHz: number;
  spaceHz: number;
  spaceErrorHz: number;
  tonesLocked: boolean;
  markDbfs: number;
  spaceDbfs: number;
  /** Against the noise in 3 kHz; and against the noise and distortion inside the burst. */
  snrDb: number;
  sinadDb: number;
  /** What `tocsin decode` gives: against all that the decoder could not take out. Null if it did not hear the burst. */
  effectiveSnrDb: number | null;
  preambleBytes: number;
  leadingBytes: number[];
  trailingBytes: number[];
  /** Since the end of the burst before, if that was of the same kind. */
  gapSeconds: number | null;
  /** With `plots`: each bit from -1 (space) to 1 (mark), which of them starts the text, and the bits in a character. */
  softBits?: { values: number[]; textStart: number; bitsPerCharacter: number };
}

export interface AttentionReport extends Span {
  tone: 'eas' | 'nwr';
  seconds: number;
  tones: { frequencyHz: number; levelDbfs: number; distortionPercent: number }[];
}

export interface AudioReport extends Span {
  seconds: number;
}

export interface EchoReport {
  /** All that arrives late, against the direct sound. */
  levelDb: number;
  /** The delay of its strongest part, or 0 if that is not known, and of the last that can be measured. */
  strongestMs: number;
  lengthMs: number;
  /** With `plots`: the level in each millisecond of delay, and what noise and distortion alone would give. */
  profile?: { levelsDb: number[]; floorDb: number };
}

export interface Check {
  id: string;
  name: string;
  /** In 47 CFR, or null where no rule sets the limit. */
  clause: string | null;
  limit: string;
  /** `tocsin` where the rule gives no tolerance, or no limit. */
  limitFrom: 'rule' | 'tocsin';
  measured: string;
  /** `unknown`: this recording cannot settle it. */
  result: 'pass' | 'fail' | 'unknown';
}

export type CauseCode =
  | 'start-stop-bits'
  | 'bit-order'
  | 'inverted'
  | 'wrong-sample-rate'
  | 'wrong-bit-rate'
  | 'wrong-tones'
  | 'one-burst'
  | 'no-preamble'
  | 'bad-header'
  | 'bursts-differ'
  | 'noise'
  | 'echo'
  | 'whistle'
  | 'distortion'
  | 'not-same'
  | 'eom-only'
  | 'tone-only'
  | 'silence'
  | 'no-signal';

export interface Cause {
  code: CauseCode;
  /** What was found, and what to do about it. */
  text: string;
  /** For `wrong-sample-rate`: the rate at which the bursts are SAME. */
  sampleRateHz?: number;
  /** For that, `wrong-bit-rate` and `wrong-tones`: what two bursts say when they are read as they were sent. */
  header?: string;
}

export interface MessageReport extends Span {
  /** The channel that was measured, and all that carry the message. They count from 0. */
  channel: number;
  channels: number[];
  /** What `tocsin decode` prints. */
  header: string | null;
  validation: 'matched' | 'recovered' | null;
  effectiveSnrDb: number | null;
  /** Why no header was decoded. */
  cause: Cause | null;
  bursts: BurstReport[];
  attention: AttentionReport | null;
  /** From the first sound after the header or attention signal to the last before the end of message. */
  audio: AudioReport | null;
  echo: EchoReport | null;
  /** A steady tone that sounds through the bursts, and bends their measurements. */
  whistleHz: number | null;
  peakDbfs: number;
  /** Counted for `flat-tops`, and otherwise estimated. */
  clippedPercent: number;
  /**
   * What shows the clipping: samples held at a ceiling, third-order distortion, or the audio's peaks crowding at full
   * scale. Peaks that crowd at a lower level may be a limiter's work.
   */
  clippingSign: 'flat-tops' | 'distortion' | 'full-scale' | 'crowded-peaks' | null;
  checks: Check[];
  spectrogram?: Spectrogram;
}

export interface Spectrogram extends Span {
  channel: number;
  columns: number;
  rows: number;
  topHz: number;
  /** Base64 of one byte a point, row by row from 0 Hz up: 255 is the strongest, and 0 is `rangeDb` below it. */
  levels: string;
  rangeDb: number;
}

export interface LabReport extends Span {
  version: 1;
  file: string | null;
  /** How the audio was converted before it was measured, if it was. */
  note?: string;
  sampleRateHz: number;
  channelCount: number;
  /** Whether any header was decoded, and if none was, why. */
  decoded: boolean;
  cause: Cause | null;
  messages: MessageReport[];
  /** Attention signals that follow no header. */
  otherTones: (AttentionReport & { channel: number })[];
  /** The limits that no recording can show. */
  notJudged: { clause: string; limit: string }[];
  spectrograms?: Spectrogram[];
}
