// A snapshot of a running station, as plain JSON.

import type { Via } from '../store/details.js';
import type { OutputStatus } from './air/output.js';
import type { RelayStatus } from './air/relays.js';
import { type Alert, isWaiting } from './alert.js';
import type { LastAlert } from './audience.js';
import { byQuality } from './decide/best-copy.js';
import type { HazardStatus } from './decide/summary.js';
import type { FeedStatus } from './hear/feeds.js';
import type { MonitorStatus } from './hear/monitor.js';
import type { IntegrityStatus } from './integrity.js';
import type { AirStatus } from './on-air.js';
import type { Alarm } from './services.js';
import type { SpeakerStatus } from './tell/speaker/speaker.js';
import type { Wiring } from './wiring.js';

export interface WaitingAlert {
  id: number;
  hazardId: number;
  /** As heard. */
  header: string;
  code: string;
  /** Its hazard's: a tornado warning's follow-up is no mere statement. */
  name: string;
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
  /** The message as it stands to air, once there is one. */
  audioId: number | null;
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
  speaker: SpeakerStatus | null;
  relays: RelayStatus[];
  onAir: AirStatus | null;
  /** In the order of their turns. */
  queue: WaitingAlert[];
  /** In force in the places that the station watches, the oldest first. */
  hazards: HazardStatus[];
  lastAlert: LastAlert | null;
  alarms: Alarm[];
  /** The check of the installed files. Null in a replay. */
  integrity: IntegrityStatus | null;
  nextWeeklyTestAt: string | null;
}

const iso = (timeMs: number): string => new Date(timeMs).toISOString();

function describeWaiting(alert: Alert, name: string, nowMs: number): WaitingAlert {
  const { id, priority, copies } = alert;
  const { header, text, source, via, content } = copies.find((copy) => copy.via === 'cap') ?? copies[0];
  const isDelayed = alert.state === 'queued' && nowMs < alert.notBeforeMs;
  const dueMs = isDelayed ? alert.notBeforeMs : alert.state === 'held' ? alert.releaseMs : undefined;
  const best = copies.toSorted(byQuality)[0]?.content;
  const readiness = content.is === 'streaming' ? 'ready' : content.is;
  return {
    id,
    hazardId: alert.hazard.id,
    header: header.text,
    code: header.event,
    name,
    text,
    source,
    via,
    state: alert.state === 'held' ? 'held' : isDelayed ? 'delayed' : readiness,
    priority,
    receivedAt: iso(alert.receivedMs),
    dueAt: dueMs === undefined ? null : iso(dueMs),
    expiresAt: iso(alert.expiresMs),
    audioId: (best?.is === 'ready' && best.audioId) || null,
  };
}

export function describeStation(
  wiring: Wiring,
  { id, startedMs, replay }: { id: string; startedMs: number; replay: boolean },
): StationStatus {
  const { timekeeper, switches, monitors, feeds, output, speaker, relays, playout, decider } = wiring;
  const { services, integrity, weeklyTest } = wiring;
  const moment = timekeeper.moment();
  const { nowMs, clockInDoubt } = moment;
  return {
    id,
    time: iso(nowMs),
    startedAt: iso(startedMs),
    replay,
    clockInDoubt,
    holdOff: switches.holdOff,
    monitors: monitors.all.map((monitor) => monitor.status()),
    feeds: feeds.status(),
    output: output.status(),
    speaker: speaker.status(),
    relays: relays.status(),
    onAir: playout.air(),
    queue: decider.queue.open.filter(isWaiting).map((alert) => describeWaiting(alert, decider.nameOf(alert), nowMs)),
    hazards: decider.inForce(moment),
    lastAlert: decider.lastAlert ?? null,
    alarms: services.alarms.list(),
    integrity: integrity.status(),
    nextWeeklyTestAt: weeklyTest.nextAt,
  };
}
