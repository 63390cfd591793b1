// The settings for getting a CAP alert's audio. Left alone, they reach nothing outside the message but a voice.

import { messageLimitSeconds } from '../../same/audio-cap.js';
import type { Dictionary } from '../../spoken/dictionary.js';
import type { DownloadPolicy } from '../download.js';
import type { Speech } from '../speech.js';

export interface CapAudioOptions {
  /** All audio comes back at this rate. */
  sampleRateHz: number;
  /** flite or espeak-ng by default; `false` for none. It is given the spoken form. */
  speech?: Speech | false;
  /** How to say the user's own names. */
  dictionary?: Dictionary;
  /** Without it nothing is downloaded. `{}` allows public addresses. */
  download?: DownloadPolicy;
  /** A <uri> may name a file inside this folder. Without it no file is read. */
  audioFolder?: string;
  /** ECIG 3.5.1(7): 120 s by default. */
  downloadTimeoutMs?: number;
  /** How long a stream may take to start, and may later fall silent. ECIG 3.5.1(7): 30 s by default. */
  streamTimeoutMs?: number;
  /** Hand on the first language's stream as it plays, in place of recording it first. */
  live?: boolean;
  /** Told when a server has sent nothing for a few seconds, and when that wait is over. */
  onStall?(isStalled: boolean): void;
  signal?: AbortSignal;
}

export const DOWNLOAD_TIMEOUT_MS = 120_000;
export const STREAM_TIMEOUT_MS = 30_000;
/** An EAN has no limit on air, but memory has one: a longer message must be played `live`. */
export const MAX_HELD_SECONDS = 3600;

/** A little over what may be sent, so that the cap can tell that it cut something. */
export function secondsToRead(event: string): number {
  return Math.min(messageLimitSeconds(event) + 1, MAX_HELD_SECONDS);
}
