// A snapshot of a running station, as plain JSON.

import type { Alert, Via } from './alert.js';
import type { FeedStatus } from './feeds.js';
import type { IntegrityStatus } from './integrity.js';
import type { MonitorStatus } from './monitor.js';
import type { OutputStatus } from './output.js';
import type { AirStatus } from './playout.js';
import type { RelayStatus } from './relays.js';
import type { Alarm } from './services.js';

export interface WaitingAlert {
  id: number;
  /** As heard. */
  header: string;
  code: string;
  text: string;
  source: string;
  via: Via;
  /** `recording` and `preparing` are queued, with no audio yet. */
  state: 'held' | 'delayed' | 'recording' | 'preparing' | 'ready';
  priority: number;
  receivedAt: string;
  /** When a delay ends, or a held monthly test goes out by itself. */
  dueAt: string | null;
  expiresAt: string;
}

export interface StationStatus {
  id: string;
  time: string;
  startedAt: string;
  replay: boolean;
  clockInDoubt: boolean;
  holdOff: boolean;
  monitors: MonitorStatus[];
  feeds: FeedStatus[];
  output: OutputStatus;
  relays: RelayStatus[];
  onAir: AirStatus | null;
  /** In the order of their turns. */
  queue: WaitingAlert[];
  alarms: Alarm[];
  /** The check of the installed files. Null in a replay. */
  integrity: IntegrityStatus | null;
  nextWeeklyTestAt: string | null;
}

const iso = (timeMs: number): string => new Date(timeMs).toISOString();

export function describeWaiting(alert: Alert, nowMs: number): WaitingAlert {
  const { id, priority, copies } = alert;
  const { header, text, source, via, content } = copies.find((copy) => copy.via === 'cap') ?? copies[0];
  const isDelayed = alert.state === 'queued' && nowMs < alert.notBeforeMs;
  const dueMs = isDelayed ? alert.notBeforeMs : alert.state === 'held' ? alert.releaseMs : undefined;
  const readiness = content.is === 'streaming' ? 'ready' : content.is;
  return {
    id,
    header: header.text,
    code: header.event,
    text,
    source,
    via,
    state: alert.state === 'held' ? 'held' : isDelayed ? 'delayed' : readiness,
    priority,
    receivedAt: iso(alert.receivedMs),
    dueAt: dueMs === undefined ? null : iso(dueMs),
    expiresAt: iso(alert.expiresMs),
  };
}
