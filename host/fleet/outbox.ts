// The receipts that a unit owes. The journal is the queue: all that is stored is how far the broker has acknowledged.

import type { Station } from '../station/station.js';
import type { Entry } from '../store/entry.js';
import type { Receipt } from './payloads.js';
import { RECEIPT_EVENTS, REPEAT_MS, ReceiptMaker, receiptId } from './receipts.js';

export interface Letter {
  id: string;
  receipt: Receipt;
  entryId: number;
  /** How long the broker is to keep it. */
  keepMs: number;
}

interface Saved {
  version: 1;
  joinedAt: string;
  /** Entries up to this one are from before the unit joined a fleet. */
  joinedId: number;
  ackedId: number;
  ackedMs: number;
}

const SETTING = 'fleet';
const MAX_UNWRITTEN = 1000;

export class Outbox {
  readonly #saved: Saved;
  /** The latest entries, which a full disk may have refused. */
  readonly #latest: Entry[] = [];

  /** A unit that has never reported begins after entry `joinedId`. */
  constructor(
    private readonly journal: Station['journal'],
    joinedId: number,
    nowMs: number,
  ) {
    const joinedAt = new Date(nowMs).toISOString();
    const fresh: Saved = { version: 1, joinedAt, joinedId, ackedId: joinedId, ackedMs: nowMs };
    this.#saved = journal.setting<Saved>(SETTING) ?? fresh;
    if (this.#saved === fresh) journal.setSetting(SETTING, fresh);
  }

  get joinedAt(): string {
    return this.#saved.joinedAt;
  }

  notice(entry: Entry): void {
    if (RECEIPT_EVENTS.includes(entry.event) && this.#latest.push(entry) > MAX_UNWRITTEN) this.#latest.shift();
  }

  /**
   * For one connection: all that is unacknowledged, however old, and again all from the last `keepMs`, since a broker
   * that crashes forgets what it has acknowledged. Yields undefined whenever it has caught up.
   */
  *letters(keepMs: number, nowMs: () => number): Generator<Letter | undefined, never> {
    const { journal } = this;
    const events = RECEIPT_EVENTS;
    const { joinedId, ackedId, ackedMs } = this.#saved;
    const sinceMs = Math.min(ackedMs, nowMs() - keepMs) - REPEAT_MS;
    const [first] = journal.entries({ afterId: joinedId, sinceMs, events });
    let afterId = Math.min(ackedId, (first?.id ?? Infinity) - 1);
    const maker = new ReceiptMaker();
    for (const start of journal.entries({ events: ['start'], beforeId: afterId + 1, last: 1 })) maker.take(start);
    for (;;) {
      const fromId = afterId;
      const unwritten = [...this.#latest];
      for (const entries of [journal.entries({ afterId, events }), unwritten]) {
        for (const entry of entries) {
          if (entry.id <= afterId) continue;
          afterId = entry.id;
          const receipt = maker.take(entry);
          const ageMs = entry.id > ackedId ? 0 : Math.max(0, nowMs() - Date.parse(entry.time));
          if (receipt && ageMs < keepMs)
            yield { id: receiptId(entry), receipt, entryId: entry.id, keepMs: keepMs - ageMs };
        }
      }
      if (afterId === fromId) yield undefined;
    }
  }

  /** The broker has these, and all before them. */
  acknowledge(letters: readonly Letter[]): void {
    const saved = this.#saved;
    const fresh = letters.filter(({ entryId }) => entryId > saved.ackedId);
    for (const { entryId, receipt } of fresh) {
      saved.ackedId = entryId;
      saved.ackedMs = Date.parse(receipt.time);
    }
    if (fresh.length) this.journal.setSetting(SETTING, saved);
  }
}
