// What the kinds of feed share: one poll of one place, and the memory of what has been handed on.

import { createHash } from 'node:crypto';
import type { CapEntry } from '../../cap/read.js';
import type { FeedOptions } from './feed.js';

export interface Poller {
  /** For the log. It holds no secret. */
  name: string;
  /**
   * `urgent` skips what would spare the server. Resolves with how long the answer stays fresh, in milliseconds.
   * Whatever could be read is delivered before it rejects.
   */
  poll(urgent: boolean): Promise<number>;
}

export interface PollContext extends Pick<FeedOptions, 'trustAnchors' | 'onEntry'> {
  onNotice(text: string): void;
  timeoutMs: number;
  signal: AbortSignal;
}

export interface Found {
  entry: CapEntry;
  origin: string;
  /** By content, not by identifier, so that a forgery cannot stand in for the real alert. */
  key: string;
}

export function found(entry: CapEntry, origin: string): Found {
  const content = entry.kind === 'alert' ? entry.source : JSON.stringify([entry.reason, entry.id]);
  return { entry, origin, key: createHash('sha256').update(content).digest('base64') };
}

/** Not XML or JSON, cut short, or not CAP: the fault of the file or the server, not of an alert's author. */
export const isUnreadable = (entry: CapEntry): boolean => entry.kind === 'fault' && entry.clause === 'ECIG 6.5(1)';

const sentMs = ({ entry }: Found): number => (entry.kind === 'alert' ? entry.alert.sentMs : 0);

/** So that an alert comes before its Update or Cancel. */
export const earliestFirst = <Item extends Found>(items: Item[]): Item[] =>
  items.toSorted((a, b) => sentMs(a) - sentMs(b));

/** Servers behind one name can disagree for a while, so an alert may vanish from the list and return. */
const LISTINGS_REMEMBERED = 20;

/** Remembers things for as long as they are listed. */
export class Listed<Value> {
  readonly #items = new Map<string, { value: Value; listing: number }>();
  #listing = 0;

  /** Asking for a thing counts as its being listed. */
  get(key: string): Value | undefined {
    const item = this.#items.get(key);
    if (item) item.listing = this.#listing;
    return item?.value;
  }

  set(key: string, value: Value): void {
    this.#items.set(key, { value, listing: this.#listing });
  }

  endListing(): void {
    this.#listing++;
    for (const [key, { listing }] of this.#items) {
      if (this.#listing - listing > LISTINGS_REMEMBERED) this.#items.delete(key);
    }
  }
}

/** Hands on each entry of a server's listing once, whichever of its addresses gave it. */
export function deliverNew(items: Found[], delivered: Listed<true>, context: PollContext): void {
  for (const { entry, origin, key } of earliestFirst(items)) {
    if (delivered.get(key)) continue;
    context.onEntry(entry, origin);
    delivered.set(key, true);
  }
  delivered.endListing();
}
