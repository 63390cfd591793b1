// The CAP sources, and the poll that 47 CFR 11.55(c) asks for after an alert is heard on air.

import { readFileSync } from 'node:fs';
import type { CapEntry } from '../../cap/read.js';
import { parseTrustAnchors } from '../../cap/trust.js';
import type { FeedConfig } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import type { DeviceStatus, Running } from '../../devices/device.js';
import type { FeedSource } from '../../devices/feeds/feed.js';
import { type Alert, eventOf, isImmediate } from '../alert.js';
import type { Devices } from '../devices.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';

export interface FeedStatus {
  name: string;
  kind: FeedConfig['kind'];
  state: 'starting' | DeviceStatus['state'];
  reason: string | null;
  lastAlertAt: string | null;
}

interface RunningFeed extends Running {
  status: FeedStatus;
  pollNow(): Promise<void>;
}

/** 47 CFR 11.55(c): the least time from the header to the poll. */
const POLL_AFTER_MS = 10_000;
/** A server that stalls holds an alert back by no more than this. */
const POLL_WAIT_MS = 10_000;

function sourceOf({ kind, urls, pin, method, query, contact, path = '' }: FeedConfig): FeedSource {
  if (kind === 'folder') return { kind, path };
  return kind === 'ipaws' ? { kind, urls, pin, method } : { kind, urls, query, contact };
}

export class Feeds {
  readonly #feeds: RunningSet<FeedConfig, RunningFeed>;
  readonly #polls = new WeakMap<Alert, 'polling' | 'done'>();

  constructor(
    devices: Devices,
    { clock, log, alarms }: Services,
    take: (entry: CapEntry, feed: FeedConfig, origin: string) => void,
  ) {
    this.#feeds = new RunningSet((config) => {
      const { name, kind, poll_s, trust = [] } = config;
      const status: FeedStatus = { name, kind, state: 'starting', reason: null, lastAlertAt: null };
      const feed = devices.startFeed(sourceOf(config), {
        pollMs: poll_s && poll_s * 1000,
        trustAnchors: trust.flatMap((file) => parseTrustAnchors(readFileSync(file))),
        onEntry(entry, origin) {
          status.lastAlertAt = new Date(clock.nowMs()).toISOString();
          take(entry, config, origin);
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
        pollNow: () => feed.pollNow(),
        stop() {
          alarms.drop(`feed:${name}`);
          return feed.stop();
        },
      };
    });
  }

  status(): FeedStatus[] {
    return this.#feeds.items.map(({ status }) => ({ ...status }));
  }

  /** Makes the polls that are due. */
  tick(alerts: readonly Alert[], nowMs: number): void {
    for (const alert of alerts) {
      if (this.#polls.has(alert) || !this.awaitsPoll(alert, nowMs) || nowMs < alert.receivedMs + POLL_AFTER_MS)
        continue;
      this.#polls.set(alert, 'polling');
      void Promise.all(this.#feeds.items.map((feed) => feed.pollNow())).then(() => this.#polls.set(alert, 'done'));
    }
  }

  /** The rule covers state and local alerts and the monthly test, when they are heard on air with no CAP copy in hand. */
  awaitsPoll(alert: Alert, nowMs: number): boolean {
    const event = eventOf(alert);
    if (!this.#feeds.items.length || isImmediate(event) || event === 'RWT' || alert.byOperator) return false;
    if (alert.copies.some(({ via }) => via === 'cap' || via === 'operator')) return false;
    return this.#polls.get(alert) !== 'done' && nowMs < alert.receivedMs + POLL_AFTER_MS + POLL_WAIT_MS;
  }

  configure({ feed }: Config): Promise<void> {
    return this.#feeds.update(feed);
  }

  stop(): Promise<void> {
    return this.#feeds.stop();
  }
}
