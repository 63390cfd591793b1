// A report's side of the fleet: fills a ledger from a broker, and keeps it current.

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type BrokerAccess, BrokerError, type Connection, keepConnected } from './broker.js';
import type { Ledger } from './ledger.js';
import { topicOf } from './payloads.js';

export interface Watcher {
  /** Called, about every half second, whenever the ledger has all that the broker holds. */
  onCurrent(): void | Promise<void>;
  /** The broker went away, and is being tried again. A failure before the first `onCurrent` is thrown instead. */
  onLost(error: BrokerError): void;
  signal: AbortSignal;
}

/** MQTT does not mark the last retained message, so they have all come when none has for this long. */
const QUIET_MS = 400;
/** A broker sends all of a subscription's retained messages at once, and drops those that overflow its queue. */
const UNITS_AT_ONCE = 8;
const ANSWER_MS = 30_000;

export function watchFleet(
  access: BrokerAccess,
  ledger: Ledger,
  { onCurrent, onLost, signal }: Watcher,
): Promise<void> {
  let hasBeenCurrent = false;

  async function use(connection: Connection): Promise<void> {
    const unsubscribed = new Set(ledger.units.keys());
    let retained = 0;
    connection.onMessage(({ topic, payload, retain, properties }) => {
      const delivery = {
        topic,
        payload: String(payload),
        expiryS: properties?.messageExpiryInterval,
        isRetained: retain,
      };
      const unit = ledger.take(delivery, Date.now());
      if (unit) unsubscribed.add(unit.name);
      if (retain) retained++;
    });
    const subscribe = async (filters: string[]): Promise<void> => {
      const late = () => connection.drop(new BrokerError(`${access.url} does not answer. Check the broker.`));
      const deadline = setTimeout(late, ANSWER_MS);
      await connection
        .subscribe(filters)
        .then(() => connection.ping())
        .finally(() => clearTimeout(deadline));
    };
    for (const kind of ['health', 'status']) await subscribe([topicOf(ledger.prefix, '+', kind)]);
    while (!signal.aborted) {
      while (unsubscribed.size && !signal.aborted) {
        const names = [...unsubscribed].slice(0, UNITS_AT_ONCE);
        for (const name of names) unsubscribed.delete(name);
        await subscribe(names.map((name) => topicOf(ledger.prefix, name, 'receipt', '+')));
      }
      const before = retained;
      await sleep(QUIET_MS);
      connection.lost.throwIfAborted();
      if (retained > before || unsubscribed.size || signal.aborted) continue;
      hasBeenCurrent = true;
      await onCurrent();
    }
  }

  const identity = { clientId: `tocsin-fleet-${randomBytes(5).toString('hex')}` };
  const onFailure = (error: BrokerError): void => {
    if (!hasBeenCurrent) throw error;
    onLost(error);
  };
  return keepConnected(access, identity, { use, onFailure, signal });
}
