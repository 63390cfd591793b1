// The CAP sources and other units, and the poll that 47 CFR 11.55(c) asks for after an alert is heard on air.

import type { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { CapEntry } from '../../cap/read.js';
import { parseTrustAnchors } from '../../cap/trust.js';
import type { FeedConfig } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import type { DeviceStatus, Running } from '../../devices/device.js';
import type { FeedSource, UnitReading } from '../../devices/feeds/feed.js';
import type { Journal } from '../../store/journal.js';
import { type Alert, eventOf, isImmediate, isWaiting } from '../alert.js';
import type { Devices } from '../devices.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';

export interface FeedStatus {
  name: string;
  kind: FeedConfig['kind'];
  state: 'starting' | DeviceStatus['state'];
  reason: string | null;
  lastGoodPollAt: string | null;
  lastAlertAt: string | null;
}

export interface ReaderOptions {
  name: string;
  trustAnchors: readonly X509Certificate[];
  onEntry(entry: CapEntry, origin: string): void;
  onHeader(): void;
  /** The other unit has given all that its sources had this long ago. */
  onCurrent(behindMs: number): void;
}

/** What reads another unit's messages. */
export interface UnitFeed extends UnitReading {
  tick(): void;
  stop(): void;
}

interface RunningFeed extends Running {
  status: FeedStatus;
  /** Whether the feed may have the CAP copy of an alert that was heard on air. */
  carriesEas: boolean;
  pollNow(): Promise<void>;
  reader?: UnitFeed;
}

/** 47 CFR 11.55(c): the least time from the header to the poll. */
const POLL_AFTER_MS = 10_000;
/** A server that stalls holds an alert back by no more than this. */
const POLL_WAIT_MS = 10_000;
/** The time of the last poll is saved only this often, since each save writes to the disk. */
const SAVE_POLL_MS = 300_000;
/** Taking more in one tick would hold up the audio. */
const MESSAGES_PER_TICK = 100;
/** A feed is in trouble after so many rejections in a row, or after one when nothing good has come for so long. */
const SEVERAL = 3;
const GOOD_FOR_MS = 3_600_000;
/** How often a feed that is down may get an extra poll. */
const CATCH_UP_GAP_MS = 15_000;

/** The rule covers state and local alerts and the monthly test, when they are heard on air with no CAP copy in hand. */
function wantsCapCopy(alert: Alert): boolean {
  const event = eventOf(alert);
  if (isImmediate(event) || event === 'RWT' || alert.byOperator) return false;
  return alert.copies.every(({ via }) => via === 'audio' || via === 'data');
}

function sourceOf(config: FeedConfig, reading: UnitFeed | undefined): FeedSource {
  const { kind, urls, token, pin, method, channel, query, contact, path = '' } = config;
  if (reading) return { kind: 'tocsin', urls, token, reading };
  if (kind === 'folder') return { kind, path };
  return kind === 'ipaws' ? { kind, urls, pin, method, channel } : { kind: 'nws', urls, query, contact };
}

export interface FeedListener {
  /** Keeps the time of each feed's last poll for the next run. */
  journal: Pick<Journal, 'setting' | 'setSetting'>;
  isClockInDoubt(): boolean;
  /** When the first message of the oldest hazard in force was sent. Infinity if there is none. */
  inForceSinceMs(): number;
  /** There is work for the next tick. */
  wake(): void;
  /** Of many messages that come at once, the lowest is handed on first. */
  urgencyOf(entry: CapEntry): number;
  /** Returns why the message was rejected, if it was. */
  take(entry: CapEntry, feed: FeedConfig, origin: string): string | undefined;
  readUnit(options: ReaderOptions): UnitFeed;
}

interface Delivery {
  entry: CapEntry;
  origin: string;
  urgency: number;
  config: FeedConfig;
  tally: Tally;
}

/** How a feed's messages have fared. Times are steady. */
interface Tally {
  usedMs: number;
  rejectedInARow: number;
  rejection?: string;
}

export class Feeds {
  readonly #feeds = new RunningSet((config: FeedConfig) => this.#start(config));
  /** The alerts that were heard on air, until their poll has been answered. */
  readonly #polls = new Map<Alert, 'due' | 'polling' | 'answered'>();
  /** The messages that have come and are still to be decided. They are sorted with the most urgent last. */
  readonly #backlog: Delivery[] = [];
  readonly #arrived: Delivery[] = [];
  readonly #changed = new Map<string, Tally>();
  #caughtUpMs = -Infinity;

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
    private readonly listener: FeedListener,
  ) {}

  get hasBacklog(): boolean {
    return this.#backlog.length + this.#arrived.length > 0;
  }

  status(): FeedStatus[] {
    return this.#feeds.items.map(({ status }) => ({ ...status }));
  }

  /** Polls the feeds that are down, and hands on what they bring. Undefined if there is nothing to try. */
  catchUp(): Promise<void> | undefined {
    const { clock } = this.services;
    const lost = this.#feeds.items.filter(({ status }) => status.state === 'lost');
    if (!lost.length || clock.steadyMs() < this.#caughtUpMs + CATCH_UP_GAP_MS) return undefined;
    const polls = Promise.all(lost.map((feed) => feed.pollNow()));
    return Promise.race([polls, sleep(POLL_WAIT_MS, undefined, { ref: false })]).then(() => {
      this.#caughtUpMs = clock.steadyMs();
      this.#handOn();
    });
  }

  /** With an alert, the poll comes when 47 CFR 11.55(c) allows. With none, it comes now. */
  ask(alert?: Alert): void {
    if (!alert) void this.#pollNow();
    else if (!this.#polls.has(alert) && alert.copies.length === 1 && wantsCapCopy(alert)) this.#polls.set(alert, 'due');
  }

  /** Hands on some of what has come, and makes the polls that are due. */
  tick(nowMs: number): void {
    this.#handOn();
    for (const { reader } of this.#feeds.items) reader?.tick();
    for (const [alert, state] of this.#polls) {
      const isOver = state === 'answered' ? !this.hasBacklog : nowMs >= alert.receivedMs + POLL_AFTER_MS + POLL_WAIT_MS;
      if (isOver || !isWaiting(alert) || !wantsCapCopy(alert)) this.#polls.delete(alert);
      else if (state === 'due' && nowMs >= alert.receivedMs + POLL_AFTER_MS) {
        this.#polls.set(alert, 'polling');
        void this.#pollNow().then(() => this.#polls.has(alert) && this.#polls.set(alert, 'answered'));
      }
    }
  }

  awaitsPoll(alert: Alert): boolean {
    return this.#feeds.items.some(({ carriesEas }) => carriesEas) && this.#polls.has(alert) && wantsCapCopy(alert);
  }

  configure({ feed }: Config): Promise<void> {
    return this.#feeds.update(feed);
  }

  stop(): Promise<void> {
    return this.#feeds.stop();
  }

  #pollNow(): Promise<unknown> {
    return Promise.all(this.#feeds.items.map((feed) => feed.carriesEas && feed.pollNow()));
  }

  #handOn(): void {
    const backlog = this.#backlog;
    if (this.#arrived.length) {
      const all = [...backlog.splice(0).reverse(), ...this.#arrived.splice(0)];
      for (const delivery of all.sort((a, b) => a.urgency - b.urgency).reverse()) backlog.push(delivery);
    }
    const steadyMs = this.services.clock.steadyMs();
    for (const { entry, config, origin, tally } of backlog.splice(-MESSAGES_PER_TICK).reverse()) {
      tally.rejection = this.listener.take(entry, config, origin);
      tally.rejectedInARow = tally.rejection ? tally.rejectedInARow + 1 : 0;
      if (!tally.rejection) tally.usedMs = steadyMs;
      this.#changed.set(config.name, tally);
    }
    if (backlog.length) return;
    for (const [name, { rejection, rejectedInARow, usedMs }] of this.#changed) {
      // One bad message among good ones is its sender's fault, and raises no alarm.
      const isAll = steadyMs - usedMs > (rejectedInARow >= SEVERAL ? 0 : GOOD_FOR_MS);
      if (!rejection || isAll)
        this.services.alarms.set(`rejected:${name}`, rejection && `its messages are being rejected: ${rejection}`);
    }
    this.#changed.clear();
  }

  #start(config: FeedConfig): RunningFeed {
    const { clock, log, alarms } = this.services;
    const { name, kind, poll_s, trust = [] } = config;
    const status: FeedStatus = { name, kind, state: 'starting', reason: null, lastGoodPollAt: null, lastAlertAt: null };
    const tally: Tally = { usedMs: -Infinity, rejectedInARow: 0 };
    const { journal, isClockInDoubt, inForceSinceMs } = this.listener;
    const key = `polled:${name}`;
    const polled = { atMs: journal.setting<number>(key), savedMs: -Infinity };
    const savePoll = () => {
      // Only IPAWS forgets its alerts so soon that a gap matters.
      if (kind === 'ipaws') journal.setSetting(key, polled.atMs);
      polled.savedMs = clock.steadyMs();
    };
    const timeOf = (agoMs = 0) => new Date(clock.nowMs() - agoMs).toISOString();
    const trustAnchors = trust.flatMap((file) => parseTrustAnchors(readFileSync(file)));
    const onAlert = () => {
      status.lastAlertAt = timeOf();
    };
    const onCurrent = (behindMs?: number) => {
      status.lastGoodPollAt = timeOf(behindMs);
    };
    const onEntry = (entry: CapEntry, origin: string) => {
      onAlert();
      this.#arrived.push({ entry, origin, urgency: this.listener.urgencyOf(entry), config, tally });
      this.listener.wake();
    };
    const reader =
      kind === 'tocsin'
        ? this.listener.readUnit({ name, trustAnchors, onEntry, onHeader: onAlert, onCurrent })
        : undefined;
    const feed = this.devices.startFeed(sourceOf(config, reader), {
      inForceSinceMs: inForceSinceMs(),
      lastPollMs: polled.atMs,
      pollMs: poll_s && poll_s * 1000,
      trustAnchors,
      onEntry,
      onPoll() {
        if (!reader) onCurrent();
        if (!isClockInDoubt()) polled.atMs = clock.nowMs();
        if (clock.steadyMs() > polled.savedMs + SAVE_POLL_MS) savePoll();
      },
      onStatus(change) {
        status.state = change.state;
        status.reason = change.state === 'lost' ? change.reason : null;
        alarms.set(`feed:${name}`, status.reason ?? undefined);
      },
      onNotice: (reason) => log({ event: 'notice', source: name, reason }),
    });
    return {
      status,
      carriesEas: config.channel !== 'wea',
      pollNow: () => feed.pollNow(),
      reader,
      stop() {
        reader?.stop();
        for (const alarm of [`feed:${name}`, `rejected:${name}`]) alarms.drop(alarm);
        savePoll();
        return feed.stop();
      },
    };
  }
}
