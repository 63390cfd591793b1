// The fleet report: who heard each alert and who missed it (DHS Recommended Service 2), and the totals and delays of
// each path (Recommended Service 3). No I/O and no clock.

import { capKey, easKey } from '../cap/duplicates.js';
import { parseCapTime } from '../cap/time.js';
import { eventInfo } from '../same/events.js';
import { locationsTouch } from '../same/match.js';
import { headerTimes } from '../same/time.js';
import { classifyWea } from '../wea/classes.js';
import { type Bulletin, byName, type Gathered, gather } from './gather.js';
import type { Ledger, Unit } from './ledger.js';
import { type Health, SILENT_INTERVALS } from './payloads.js';
import type { Airing, AlertReport, Counts, Hearing, Passage, UnitReport } from './report.js';
import { type Summary, summarize } from './summary.js';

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

/** Whether a unit should have heard the message. */
function areaOf({ header, locations: named, sightings }: Bulletin): (health: Health) => boolean {
  const { receipt } = sightings[0];
  if (header) {
    const { national } = eventInfo(header.event);
    return ({ locations, monitors, feeds }) =>
      monitors.length + feeds.length > 0 && (national || locationsTouch(named, locations));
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

function identify({ header, cap: found, sightings }: Bulletin, code = header?.event ?? '') {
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
  const cap = found
    ? { sender: found.sender, identifier: found.identifier, sent: found.sent, msgType: found.msgType }
    : null;
  // A header's time is cut to the minute, and a CAP message's is exact.
  const sentMs = cap ? parseCapTime(cap.sent)?.ms : undefined;
  if (!header) {
    const about = { name: `CAP ${cap?.msgType || 'message'}`, test: found?.test ?? false };
    return { id: `cap ${cap && capKey(cap)}`, kind: 'cap', ...about, ...none, cap, issuedMs: sentMs } as const;
  }
  const { name, significance } = eventInfo(code);
  const issuedMs = sentMs ?? headerTimes(header, new Date(timeMs))?.issuedAt.getTime();
  const id = `eas ${easKey(header)} ${new Date(issuedMs ?? timeMs).getUTCFullYear()}`;
  return { id, kind: 'eas', name, test: significance === 'test', ...none, header: header.text, cap, issuedMs } as const;
}

function countMessages(bulletins: readonly Bulletin[]): Counts {
  const counts = { alerts: 0, updates: 0, cancels: 0, tests: 0 };
  for (const bulletin of bulletins) {
    const { test, cap } = identify(bulletin);
    counts[test ? 'tests' : cap?.msgType === 'Update' ? 'updates' : cap?.msgType === 'Cancel' ? 'cancels' : 'alerts']++;
  }
  return counts;
}

/** Each delay is that of one message, so a unit that first heard a follow-up is not late by the hazard's age. */
function passagesOf(bulletin: Bulletin, covers: (health: Health) => boolean): Pick<AlertReport, 'heard' | 'aired'> {
  const { issuedMs } = identify(bulletin);
  const { sightings } = bulletin;
  const firstHeardMs = sightings.find(({ receipt }) => receipt.type !== 'aired')?.timeMs ?? 0;
  const heardMs = new Map<string, number>();
  const [heard, aired]: [Hearing[], Airing[]] = [[], []];
  for (const { unit, receipt, timeMs } of sightings) {
    const path: Passage = {
      unit: unit.name,
      time: receipt.time,
      via: receipt.type === 'wea' ? 'wea' : receipt.via,
      source: receipt.type === 'wea' ? (unit.health?.carrier ?? '') : receipt.source,
      lateS: issuedMs === undefined ? null : seconds(timeMs - issuedMs),
    };
    const fromMs = heardMs.get(unit.name);
    if (receipt.type === 'aired') {
      const relayS = fromMs === undefined ? null : seconds(timeMs - fromMs);
      aired.push({ ...path, relayS, complete: receipt.complete });
      continue;
    }
    heardMs.set(unit.name, fromMs ?? timeMs);
    const quality = receipt.type === 'heard' && { validation: receipt.validation, signature: receipt.cap?.signature };
    const inArea = unit.health !== undefined && covers(unit.health);
    heard.push({ ...path, behindS: seconds(timeMs - firstHeardMs), inArea, ...quality });
  }
  return { heard, aired };
}

function describeAlert({ bulletins, code }: Gathered, units: readonly UnitReport[]): AlertReport {
  // No one misses an end by itself, and hearing only the end is no warning.
  const warnings = bulletins.filter(({ kind }) => kind !== 'end');
  const { issuedMs, ...identity } = identify(warnings.find(({ header }) => header) ?? bulletins[0], code);
  const areas = warnings.map((each) => ({ ...each, covers: areaOf(each) }));
  const firstFor = (health: Health) => areas.find(({ covers }) => covers(health));
  const passages = (warnings.length ? warnings : bulletins).map((each) =>
    passagesOf(each, (health) => Boolean(firstFor(health))),
  );
  const inOrder = <Item extends Passage>(items: Item[]) =>
    items.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  const heard = new Map<string, Hearing>();
  for (const hearing of inOrder(passages.flatMap((each) => each.heard))) {
    const key = JSON.stringify([hearing.unit, hearing.via, hearing.source]);
    if (!heard.has(key)) heard.set(key, hearing);
  }
  const reached = new Set(warnings.flatMap(({ sightings }) => sightings.map(({ unit }) => unit.name)));
  const inArea = units.filter(({ unit, health }) => {
    const first = health && firstFor(health);
    if (!first) return false;
    return reached.has(unit) || (first.kind === 'news' && Date.parse(health.joinedAt) <= first.sightings[0].timeMs);
  });
  return {
    type: 'alert',
    ...identity,
    issuedAt: issuedMs === undefined ? null : iso(issuedMs),
    firstAt: iso(bulletins[0].sightings[0].timeMs),
    messages: countMessages(bulletins),
    heard: [...heard.values()],
    aired: inOrder(passages.flatMap((each) => each.aired)),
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
    .filter(({ bulletins }) => bulletins[0].sightings[0].timeMs >= sinceMs)
    .map((alert) => describeAlert(alert, units));
  // Two of the weather service's warnings may have one header.
  const ids = new Set<string>();
  for (const alert of alerts) {
    while (ids.has(alert.id)) alert.id += '+';
    ids.add(alert.id);
  }
  return { units, alerts, summary: summarize(units, alerts, ledger) };
}
