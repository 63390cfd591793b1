// What a broker holds about a fleet, as a report keeps it. No I/O and no clock.

import { HEALTH_EXPIRY_S, type Health, type Receipt, readPublication, topicOf } from './payloads.js';

export interface Delivery {
  topic: string;
  payload: string;
  /** What is left of its life at the broker. */
  expiryS?: number;
  /** It was published before the subscription. */
  isRetained?: boolean;
}

export interface Unit {
  name: string;
  status?: 'online' | 'offline';
  health?: Health;
  /** When the broker got the health, by the reader's clock. */
  seenMs?: number;
  /** By ID, so that one that is delivered again is counted once. */
  receipts: Map<string, { receipt: Receipt; expiresMs: number }>;
}

const MAX_UNITS = 10_000;
const MAX_UNIT_RECEIPTS = 50_000;
/** Of the payloads that are kept. */
const MAX_CHARACTERS = 128 << 20;

export class Ledger {
  readonly units = new Map<string, Unit>();
  /** Messages that were rubbish, or of a later version. */
  unreadable = 0;
  /** Messages that came when the ledger was full. */
  overflowed = 0;
  readonly #sizes = new Map<string, number>();
  #characters = 0;

  constructor(readonly prefix: string) {}

  /** Returns the unit, if it is a new one. */
  take({ topic, payload, expiryS, isRetained }: Delivery, nowMs: number): Unit | undefined {
    const message = readPublication(this.prefix, topic, payload);
    if (!message) this.unreadable++;
    const known = message && this.units.get(message.unit);
    if (!message || (!known && !message.value)) return undefined;
    const unit: Unit = known ?? { name: message.unit, receipts: new Map() };
    const isFull = known
      ? message.kind === 'receipt' && unit.receipts.size >= MAX_UNIT_RECEIPTS
      : this.units.size >= MAX_UNITS;
    if (payload && !this.#sizes.has(topic) && (isFull || this.#characters > MAX_CHARACTERS)) {
      this.overflowed++;
      return undefined;
    }
    this.#account(topic, payload.length);
    this.units.set(unit.name, unit);
    if (message.kind === 'status') unit.status = message.value ?? undefined;
    else if (message.kind === 'health') {
      const ageS = expiryS === undefined ? undefined : Math.max(0, HEALTH_EXPIRY_S - expiryS);
      const { value } = message;
      unit.health = value ?? undefined;
      if (!isRetained) unit.seenMs = nowMs;
      else unit.seenMs = ageS === undefined ? Date.parse(value?.time ?? '') : nowMs - ageS * 1000;
    } else if (message.value) {
      unit.receipts.set(message.id, { receipt: message.value, expiresMs: nowMs + (expiryS ?? Infinity) * 1000 });
    } else unit.receipts.delete(message.id);
    return known ? undefined : unit;
  }

  /** Forgets what the broker has forgotten. */
  expire(nowMs: number): void {
    for (const { name, receipts, status, health } of this.units.values()) {
      for (const [id, { expiresMs }] of receipts) {
        if (expiresMs > nowMs) continue;
        receipts.delete(id);
        this.#account(topicOf(this.prefix, name, 'receipt', id), 0);
      }
      if (!status && !health && !receipts.size) this.units.delete(name);
    }
  }

  #account(topic: string, characters: number): void {
    this.#characters += characters - (this.#sizes.get(topic) ?? 0);
    if (characters) this.#sizes.set(topic, characters);
    else this.#sizes.delete(topic);
  }
}
