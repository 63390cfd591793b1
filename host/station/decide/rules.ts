// What to do with an alert that has arrived, and why. No I/O and no clock.

import type { RuleConfig } from '../../config/rule.js';
import type { Config } from '../../config/schema.js';
import { eventInfo, type Significance } from '../../same/events.js';
import type { SameHeader } from '../../same/header.js';
import { locationsTouch, matchesCode } from '../../same/match.js';
import { durationMinutes, headerTimes, timeStatus } from '../../same/time.js';
import { isImmediate } from '../alert.js';
import type { Moment } from '../time/clock.js';
import { MINUTE_MS } from '../time/week.js';

export interface Arrival {
  header: SameHeader;
  source: string;
  /** It was rebuilt from unequal bursts. */
  recovered?: boolean;
  cap?: { expiresMs: number; urgency?: string; severity?: string };
}

export interface Acceptance {
  action: 'relay' | 'hold';
  reason: string;
  priority: number;
  notBeforeMs: number;
  expiresMs: number;
  releaseMs?: number;
}

export type Decision = Acceptance | { action: 'log'; reason: string };

/** 47 CFR 11.61(a)(1) allows 60, and the queue may be busy. */
const MONTHLY_TEST_WAIT_MS = 50 * MINUTE_MS;
const MIN_LIFE_MINUTES = 15;
/** An alert that waits by choice goes this long before it would expire. */
export const LAST_CHANCE_MS = 3 * MINUTE_MS;

/** Seconds count in these (DHS recommendations 2.1.2). */
const EXPEDITED = ['NPT', 'EQW', 'TSW', 'TOR', 'EWW'];
const LEVELS: Record<Significance, number> = { warning: 2, emergency: 2, watch: 3, unknown: 3, statement: 4, test: 5 };

export function defaultPriority(event: string): number {
  if (event === 'EAN') return 0;
  return EXPEDITED.includes(event) ? 1 : LEVELS[eventInfo(event).significance];
}

function applies(rule: RuleConfig, { header, source, cap }: Arrival, home: readonly string[]): boolean {
  const among = (wanted: readonly string[] | undefined, value = '') =>
    !wanted || wanted.some((each) => each.toLowerCase() === value.toLowerCase());
  return (
    matchesCode(rule.events, header.event) &&
    matchesCode(rule.originators, header.originator) &&
    locationsTouch(header.locations, rule.locations ?? home) &&
    (!rule.sources || rule.sources.includes(source)) &&
    among(rule.urgencies, cap?.urgency) &&
    among(rule.severities, cap?.severity)
  );
}

/** When a held RMT must go. Other alerts may be held until they expire. */
export function releaseTime(event: string, receivedMs: number, expiresMs: number): number | undefined {
  return event === 'RMT' ? Math.min(receivedMs + MONTHLY_TEST_WAIT_MS, expiresMs - LAST_CHANCE_MS) : undefined;
}

export function periodStatus({ header, cap }: Arrival, nowMs: number): ReturnType<typeof timeStatus> {
  // A header has no year, but CAP has.
  return cap && nowMs > cap.expiresMs ? 'expired' : timeStatus(header, new Date(nowMs));
}

type Choice = Pick<RuleConfig, 'action' | 'delay_s' | 'priority'> & { reason: string };

function choose(arrival: Arrival, { station, rule: rules }: Pick<Config, 'station' | 'rule'>): Choice {
  const { event, locations } = arrival.header;
  // Whatever its locations: a national alert need not use 000000.
  if (isImmediate(event)) return { action: 'relay', reason: `${event} is always relayed at once (47 CFR 11.51(m))` };
  const isLocal = locationsTouch(locations, station.locations);
  const index = rules.findIndex((rule) => applies(rule, arrival, station.locations));
  const rule = rules[index];
  if (event === 'RMT' && isLocal && (!rule || rule.action === 'log')) {
    return { action: 'relay', reason: 'a monthly test for this area is always relayed (47 CFR 11.51(m))' };
  }
  if (rule)
    return { ...rule, reason: `rule ${index + 1} says ${rule.action}${rule.delay_s ? ` ${rule.delay_s} s` : ''}` };
  return { action: 'log', reason: isLocal ? 'no rule matches it' : "its locations are outside the station's area" };
}

export function decide(
  arrival: Arrival,
  config: Pick<Config, 'station' | 'rule'>,
  { nowMs, clockInDoubt }: Moment,
): Decision {
  const { header, cap, recovered } = arrival;
  const period = periodStatus(arrival, nowMs);
  const isOutOfPeriod = period === 'early' || period === 'expired';
  if (isOutOfPeriod && !clockInDoubt) {
    const when = period === 'early' ? 'its issue time is over 15 minutes in the future' : 'it has expired';
    return { action: 'log', reason: `${when} (47 CFR 11.33(a)(10))` };
  }
  const choice = choose(arrival, config);
  if (choice.action === 'log') return { action: 'log', reason: choice.reason };

  const doubts: [action: 'log' | 'hold' | 'relay', reason: string][] = [];
  if (recovered)
    doubts.push([config.station.recovered, 'its header was recovered, with no two bursts equal (47 CFR 11.33(a)(10))']);
  if (isOutOfPeriod)
    doubts.push([config.station.clock_in_doubt, 'its valid period was not checked, since the clock is in doubt']);
  const refusal = doubts.find(([action]) => action === 'log');
  if (refusal) return { action: 'log', reason: refusal[1] };
  const isDoubted = doubts.some(([action]) => action === 'hold');

  const stated = period === 'current' && (cap?.expiresMs ?? headerTimes(header, new Date(nowMs))?.expiresAt.getTime());
  const expiresMs = stated || nowMs + Math.max(durationMinutes(header.duration), MIN_LIFE_MINUTES) * MINUTE_MS;
  const releaseMs = isDoubted ? undefined : releaseTime(header.event, nowMs, expiresMs);
  return {
    action: isDoubted || choice.action === 'hold' ? 'hold' : 'relay',
    reason: [choice.reason, ...doubts.map(([, reason]) => reason)].join('; '),
    priority: choice.priority ?? defaultPriority(header.event),
    notBeforeMs: Math.min(nowMs + (choice.delay_s ?? 0) * 1000, releaseMs ?? Infinity),
    expiresMs,
    releaseMs,
  };
}
