// Keeps a broker up to date with one unit: its status, its health, its receipts and its Home Assistant entities.

import type { Station } from '../station/station.js';
import { BrokerError, type Connection, keepConnected, type Retained, SETTLED_MS } from './broker.js';
import { describeHealth, type UnitSettings } from './health.js';
import { discovery } from './home-assistant.js';
import type { Letter, Outbox } from './outbox.js';
import { HEALTH_EXPIRY_S, type Health, topicOf } from './payloads.js';

export type Observed = Pick<Station, 'journal' | 'services' | 'status' | 'on'>;

const ALARM = 'fleet';
/** A broker's restart is over sooner, and must not close the fault relay. */
const FAILURES_TO_ALARM = 5;
const STOP_WAIT_MS = 3000;
const DISCOVERED = 'fleet:discovered';

export class Uplink {
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  #connection: Connection | undefined;
  #wake: (() => void) | undefined;
  #isDue = false;
  /** Connections that were made and lost in a row, as when two units share a name. */
  #drops = 0;
  #isAway = false;
  #hasToldOfDiscovery = false;

  constructor(
    private readonly station: Observed,
    private readonly outbox: Outbox,
    private readonly settings: UnitSettings,
  ) {
    const identity = { clientId: this.#topic().replaceAll('/', ':'), will: this.#status('offline') };
    this.#running = keepConnected(settings, identity, {
      use: (connection) => this.#use(connection),
      onFailure: (error, failures) => this.#fail(error, failures),
      signal: this.#stopping.signal,
    });
  }

  /** Something may have changed. */
  wake(): void {
    this.#isDue = true;
    this.#wake?.();
  }

  /** What has not been acknowledged is left for the next run. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    this.wake();
    const deadline = setTimeout(() => this.#connection?.drop(), STOP_WAIT_MS);
    await this.#running;
    clearTimeout(deadline);
    this.station.services.alarms.drop(ALARM);
  }

  async #use(connection: Connection): Promise<void> {
    const { clock } = this.station.services;
    const letters = this.outbox.letters(this.settings.keep_days * 86_400_000, () => clock.nowMs());
    const openedMs = clock.steadyMs();
    const sent = { health: '', dueMs: 0, discovery: '' };
    this.#connection = connection;
    connection.lost.addEventListener('abort', () => this.wake());
    const report = async (): Promise<Health> => {
      const health = this.#health('running');
      const content = JSON.stringify({ ...health, time: undefined });
      if (content === sent.health && clock.steadyMs() < sent.dueMs) return health;
      Object.assign(sent, { health: content, dueMs: clock.steadyMs() + this.settings.health_s * 1000 });
      await connection.publish([this.#retain(health)]);
      return health;
    };

    await report();
    await connection.publish([this.#status('online')]);
    for (let isLast = false; !isLast; ) {
      isLast = this.#stopping.signal.aborted;
      this.#isDue = false;
      connection.lost.throwIfAborted();
      while (await this.#sendSome(connection, letters)) if (clock.steadyMs() >= sent.dueMs) await report();
      if (this.#drops < FAILURES_TO_ALARM || clock.steadyMs() - openedMs > SETTLED_MS) this.#recover();
      const entities = discovery(this.settings, await report());
      if (JSON.stringify(entities) !== sent.discovery) await this.#announce(connection, entities);
      sent.discovery = JSON.stringify(entities);
      if (!isLast) await this.#rest(sent.dueMs - clock.steadyMs());
    }
    await connection.publish([this.#retain(this.#health('stopped')), this.#status('offline')]);
    await connection.close();
  }

  /** False if there were none. */
  async #sendSome(connection: Connection, letters: Generator<Letter | undefined, never>): Promise<boolean> {
    const batch: Letter[] = [];
    for (let letter = letters.next().value; letter; letter = letters.next().value) {
      if (batch.push(letter) === connection.maxInFlight) break;
    }
    await connection.publish(
      batch.map(({ id, receipt, keepMs }) => ({
        topic: this.#topic('receipt', id),
        payload: JSON.stringify(receipt),
        expiryS: keepMs / 1000,
      })),
    );
    this.outbox.acknowledge(batch);
    return batch.length > 0;
  }

  /** Also removes the entities that an earlier config had. */
  async #announce(connection: Connection, entities: Retained[]): Promise<void> {
    const { journal, services } = this.station;
    const topics = entities.map(({ topic }) => topic);
    const before = journal.setting<string[]>(DISCOVERED) ?? [];
    const gone = before.filter((topic) => !topics.includes(topic)).map((topic) => ({ topic, payload: '' }));
    try {
      // One at a time, so that a refusal leaves nothing in flight.
      for (const message of [...entities, ...gone]) await connection.publish([message]);
      if (String(before) !== String(topics)) journal.setSetting(DISCOVERED, topics);
    } catch (error) {
      // A fleet's broker may well allow a unit only its own topics, and receipts matter more.
      if (connection.lost.aborted || !(error instanceof BrokerError)) throw error;
      const reason = 'the broker refused Home Assistant discovery. Allow its topics, or set home_assistant = false';
      if (!this.#hasToldOfDiscovery) services.log({ event: 'notice', source: ALARM, reason });
      this.#hasToldOfDiscovery = true;
    }
  }

  async #rest(waitMs: number): Promise<void> {
    if (this.#isDue || this.#stopping.signal.aborted) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = setTimeout(resolve, Math.max(0, Math.ceil(waitMs)));
    });
    clearTimeout(timer);
  }

  #fail({ message, isRefusal }: BrokerError, failures: number): void {
    const { alarms, log } = this.station.services;
    this.#drops = (failures > 1 ? this.#drops : 0) + (this.#connection && !isRefusal ? 1 : 0);
    this.#connection = undefined;
    const twin = this.#drops >= FAILURES_TO_ALARM ? ' It keeps happening: check that no other unit has this name.' : '';
    const reason = `${message}${twin} Receipts wait in the journal`;
    if (isRefusal || failures >= FAILURES_TO_ALARM) alarms.set(ALARM, reason);
    else if (!this.#isAway) log({ event: 'notice', source: ALARM, reason });
    this.#isAway = true;
  }

  #recover(): void {
    const { alarms, log } = this.station.services;
    alarms.set(ALARM, undefined);
    if (this.#isAway) log({ event: 'notice', source: ALARM, reason: 'the broker is back, and has every receipt' });
    this.#isAway = false;
  }

  #health(state: Health['state']): Health {
    return describeHealth(this.station.status(), this.settings, { state, joinedAt: this.outbox.joinedAt });
  }

  #retain(health: Health): Retained {
    return { topic: this.#topic('health'), payload: JSON.stringify(health), expiryS: HEALTH_EXPIRY_S };
  }

  #status(payload: 'online' | 'offline'): Retained {
    return { topic: this.#topic('status'), payload };
  }

  #topic(...rest: string[]): string {
    return topicOf(this.settings.prefix, this.settings.unit, ...rest);
  }
}
