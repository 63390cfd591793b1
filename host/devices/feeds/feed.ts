// CAP sources: `startFeed` (start.ts) polls one forever. Signature and BLOCKCHANNEL policy are the caller's.

import type { CapEntry, ReadCapOptions } from '../../cap/read.js';
import type { Running, StatusListener } from '../device.js';

/** Puts a question to another unit, and resolves with its answer, unchecked. */
export type AskUnit = (question: object, timeoutMs?: number) => Promise<unknown>;

/** The station's side of a feed from another unit, which knows what to ask. */
export interface UnitReading {
  /** Not while this unit's files are being checked, if the other is to be told of them. */
  isReady(): boolean;
  /** One poll. `origin` is the address. */
  read(ask: AskUnit, origin: string): Promise<void>;
}

/** `urls` are base addresses: the first is preferred, and the rest take over on failure. Without it, the real one. */
export type FeedSource =
  /** `index` (the default) polls /update and /feed; `recent` polls /eas/recent. WEA has only the second. */
  | { kind: 'ipaws'; urls?: string[]; pin?: string; method?: 'index' | 'recent'; channel?: 'eas' | 'wea' }
  /** `query` holds the API's filters, such as `{ zone: 'OHC173' }`; `contact` goes into the User-Agent. */
  | { kind: 'nws'; urls?: string[]; query?: Record<string, string>; contact?: string }
  | { kind: 'tocsin'; urls?: string[]; token?: string; reading: UnitReading }
  /** Files are left where they are, and read again when they change. */
  | { kind: 'folder'; path: string };

export interface FeedOptions extends ReadCapOptions {
  /** The default is 30 s for a server, and 1 s for a folder or another unit. A server may ask for longer. */
  pollMs?: number;
  /** For each request. The default is 10 s. */
  timeoutMs?: number;
  /** When the oldest hazard that is still in force was first heard of. The first poll asks for cancellations since then. */
  inForceSinceMs?: number;
  /** When this feed was last read, in an earlier run. */
  lastPollMs?: number;
  /**
   * Each alert or fault once while the source lists it, and again after a restart. Within one answer, the earliest
   * sent comes first. `origin` is its address or file, with no secret in it.
   */
  onEntry(entry: CapEntry, origin: string): void;
  /** `lost` means that every address failed. */
  onStatus: StatusListener;
  /** After each poll that succeeded. */
  onPoll?(): void;
  /** Something for the log that is not a loss, such as a backup address taking over. */
  onNotice?(text: string): void;
}

export interface Feed extends Running {
  /** For 47 CFR 11.55: resolves when a poll begun after this call has given its entries, or failed. Never rejects. */
  pollNow(): Promise<void>;
}

export type StartFeed = (source: FeedSource, options: FeedOptions) => Feed;
