// The fleet report: who heard each alert and who missed it (DHS Recommended Service 2), and the totals and delays of
// each path (Recommended Service 3). No I/O and no clock.

import { capKey, easKey } from '../cap/duplicates.js';
import { parseCapTime } from '../cap/time.js';
import { eventInfo } from '../same/events.js';
import { locationsTouch } from '../same/match.js';
import { headerTimes } from '../same/time.js';
import { classifyWea } from '../wea/classes.js';
import { byName, type Gathered, gather, type Sighting } from './gather.js';
import type { Ledger, Unit } from './ledger.js';
import { type Health, SILENT_INTERVALS } from './payloads.js';
import type { Airing, AlertReport, Hearing, Passage, UnitReport } from './report.js';
import { type Summary, summarise } from './summary.js';

export interface FleetReport {
  units: UnitReport[];
  alerts: AlertReport[];
  summary: Summary;
}

export interface TallyOptions {
  nowMs: number;
  /** Leaves out alerts that were first heard earlier. */
  sinceMs?: number;
  /** Units that should be there, even if the broker knows nothing of them. */
  expected?: readonly string[];
}

const GRACE_MS = 5000;

const iso = (timeMs: number): string => new Date(timeMs).toISOString();
const seconds = (spanMs: number): number => Math.round(spanMs / 100) / 10;

function describeUnit({ name, status, health, seenMs }: Unit, nowMs: number): UnitReport {
  const isSeen = health && seenMs !== undefined;
  let reason: UnitReport['reason'] = null;
  if (health?.state === 'stopped') reason = 'stopped';
  else if (status === 'offline') reason = 'lost';
  // A unit that dies while the broker is away leaves no will.
  else if (!isSeen) reason = status ? 'silent' : 'never seen';
  else if (nowMs - seenMs > health.intervalS * SILENT_INTERVALS * 1000 + GRACE_MS) reason = 'silent';
  return {
    type: 'unit',
    unit: name,
    state: reason ? 'down' : 'up',
    reason,
    lastSeenAt: isSeen ? iso(seenMs) : null,
    clockAheadS: isSeen ? Math.round((Date.parse(health.time) - seenMs) / 1000) || 0 : null,
    health: health ?? null,
  };
}

/** Whether a unit should have heard the alert. */
function areaOf({ header, sightings }: Gathered): (health: Health) => boolean {
  const { receipt } = sightings[0];
  if (header) {
    const { national } = eventInfo(header.event);
    return ({ locations, monitors, feeds }) =>
      monitors.length + feeds.length > 0 && (national || locationsTouch(header.locations, locations));
  }
  if (receipt.type !== 'wea') return () => false;
  // A receipt has no area, so it is taken to be the counties of the units that heard it. Carriers number their alerts
  // each in their own way, so a unit answers only for those of its own.
  const national = classifyWea(receipt.messageId)?.category === 'national';
  const places = new Map<string | null, Set<string>>();
  for (const { health } of sightings.map(({ unit }) => unit)) {
    if (!health) continue;
    const known = places.get(health.carrier) ?? new Set();
    for (const location of health.locations) known.add(location);
    places.set(health.carrier, known);
  }
  const lists = new Map([...places].map(([carrier, known]) => [carrier, [...known]]));
  return ({ wea, carrier, locations }) => {
    const heardIn = lists.get(carrier);
    return wea && heardIn !== undefined && (national || locationsTouch(heardIn, locations));
  };
}

function identify({ header, sightings }: Gathered) {
  const [{ receipt, timeMs }] = sightings;
  const none = { header: null, cap: null, wea: null };
  if (receipt.type === 'wea') {
    const { messageId, serial } = receipt;
    const { name, category = '' } = classifyWea(messageId) ?? {};
    const about = { name: name?.en ?? 'Cell broadcast', test: /Test$|exercise/.test(category) };
    return {
      id: `wea ${messageId} ${serial} ${iso(timeMs)}`,
      kind: 'wea',
      ...about,
      ...none,
      wea: { messageId, serial },
      issuedMs: undefined,
    } as const;
  }
  const [found] = sightings.flatMap(({ receipt }) => (receipt.type === 'heard' && receipt.cap) || []);
  const cap = found
    ? { sender: found.sender, identifier: found.identifier, sent: found.sent, msgType: found.msgType }
    : null;
  // A header's time is cut to the minute, and a CAP message's is exact.
  const sentMs = cap ? parseCapTime(cap.sent)?.ms : undefined;
  if (!header) {
    const about = { name: `CAP ${cap?.msgType || 'message'}`, test: found?.test ?? false };
    return { id: `cap ${cap && capKey(cap)}`, kind: 'cap', ...about, ...none, cap, issuedMs: sentMs } as const;
  }
  const { name, significance } = eventInfo(header.event);
  const issuedMs = sentMs ?? headerTimes(header, new Date(timeMs))?.issuedAt.getTime();
  const id = `eas ${easKey(header)} ${new Date(issuedMs ?? timeMs).getUTCFullYear()}`;
  return { id, kind: 'eas', name, test: significance === 'test', ...none, header: header.text, cap, issuedMs } as const;
}

function describeAlert(alert: Gathered, units: readonly UnitReport[]): AlertReport {
  const { issuedMs, ...identity } = identify(alert);
  const { sightings } = alert;
  const firstMs = sightings[0].timeMs;
  const firstHeardMs = sightings.find(({ receipt }) => receipt.type !== 'aired')?.timeMs ?? firstMs;
  const covers = areaOf(alert);
  const heard = new Map<string, Hearing>();
  const heardMs = new Map<string, number>();
  const aired: Airing[] = [];
  const passage = ({ unit, receipt, timeMs }: Sighting): Passage => ({
    unit: unit.name,
    time: receipt.time,
    via: receipt.type === 'wea' ? 'wea' : receipt.via,
    source: receipt.type === 'wea' ? (unit.health?.carrier ?? '') : receipt.source,
    lateS: issuedMs === undefined ? null : seconds(timeMs - issuedMs),
  });
  for (const sighting of sightings) {
    const { unit, receipt, timeMs } = sighting;
    const path = passage(sighting);
    if (receipt.type === 'aired') {
      const fromMs = heardMs.get(unit.name);
      aired.push({
        ...path,
        relayS: fromMs === undefined ? null : seconds(timeMs - fromMs),
        complete: receipt.complete,
      });
      continue;
    }
    const key = JSON.stringify([path.unit, path.via, path.source]);
    if (heard.has(key)) continue;
    if (!heardMs.has(unit.name)) heardMs.set(unit.name, timeMs);
    const quality = receipt.type === 'heard' && { validation: receipt.validation, signature: receipt.cap?.signature };
    const inArea = unit.health !== undefined && covers(unit.health);
    heard.set(key, { ...path, behindS: seconds(timeMs - firstHeardMs), inArea, ...quality });
  }
  const reached = new Set(sightings.map(({ unit }) => unit.name));
  const inArea = units.filter(
    ({ unit, health }) => health && covers(health) && (reached.has(unit) || Date.parse(health.joinedAt) <= firstMs),
  );
  return {
    type: 'alert',
    ...identity,
    issuedAt: issuedMs === undefined ? null : iso(issuedMs),
    firstAt: iso(firstMs),
    heard: [...heard.values()],
    aired,
    missed: inArea
      .filter(({ unit }) => !reached.has(unit))
      .map(({ unit, state }) => ({ unit, down: state === 'down' })),
    inArea: inArea.length,
  };
}

export function tally(ledger: Ledger, { nowMs, sinceMs = -Infinity, expected = [] }: TallyOptions): FleetReport {
  const units = [...new Set([...ledger.units.keys(), ...expected])]
    .sort(byName)
    .map((name) => describeUnit(ledger.units.get(name) ?? { name, receipts: new Map() }, nowMs));
  const alerts = gather(ledger.units.values())
    .filter(({ sightings }) => sightings[0].timeMs >= sinceMs)
    .map((alert) => describeAlert(alert, units));
  return { units, alerts, summary: summarise(units, alerts, ledger) };
}
