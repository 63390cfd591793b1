// What the rules make of a message that has arrived, and why. No I/O and no clock.

import type { RuleConfig } from '../../config/rule.js';
import type { Config } from '../../config/schema.js';
import type { SameHeader } from '../../same/header.js';
import { locationsTouch, matchesCode, sharedPlaces } from '../../same/match.js';
import { durationMinutes, headerTimes, timeStatus } from '../../same/time.js';
import type { Cause, Causes } from '../causes.js';
import type { Action } from '../hazard.js';
import type { Moment } from '../time/clock.js';
import { MINUTE_MS } from '../time/week.js';
import { MAX_HEADER_AGE_MS } from './messages.js';
import { defaultPriority } from './priority.js';

export type Settings = Pick<Config, 'station' | 'rule'>;

export interface Arrival {
  header: SameHeader;
  source: string;
  cap?: { expiresMs: number; urgency?: string; severity?: string };
}

/** What its hazard adds to an arrival. */
export interface Subject extends Arrival {
  hazardCode: string;
  /** All of its locations where the hazard stands. */
  locations: readonly string[];
  /** The hazard's end, where the message gives one. */
  endMs?: number | null;
  isUnconfirmed?: boolean;
  missesPosition?: boolean;
}

export interface Acceptance {
  action: 'relay' | 'hold';
  causes: Causes;
  places: string[];
  repeats?: Action[];
  priority: number;
  notBeforeMs: number;
  expiresMs: number;
  releaseMs?: number;
}

export interface Ruling {
  cause: Cause;
  /** Absent when it is only logged. */
  acceptance?: Acceptance;
  /** What the rules would have done, if a doubt about the header or the clock kept the alert off the air. */
  thwarted?: Acceptance;
}

/** 47 CFR 11.61(a)(1) allows 60 minutes. Some are kept in hand, since the queue may be busy. */
const MONTHLY_TEST_WAIT_MS = 50 * MINUTE_MS;
const MONTHLY_TEST_LIMIT_MS = 60 * MINUTE_MS;
/** The longest alert, with its further languages, takes less. */
const MONTHLY_TEST_MARGIN_MS = 6 * MINUTE_MS;
const MIN_LIFE_MINUTES = 15;
/** A delayed or held alert is released this long before it would expire. */
export const LAST_CHANCE_MS = 3 * MINUTE_MS;
const EAGERNESS = ['log', 'hold', 'delay', 'relay'];

/** Every place that the station or one of its rules names. */
export const watchedPlaces = ({ station, rule }: Settings): string[] => [
  ...new Set([...station.locations, ...rule.flatMap(({ locations = [] }) => locations)]),
];

/** When a held RMT must go. Other alerts may be held until they expire. */
export function releaseTime(event: string, receivedMs: number, expiresMs: number): number | undefined {
  return event === 'RMT' ? Math.min(receivedMs + MONTHLY_TEST_WAIT_MS, expiresMs - LAST_CHANCE_MS) : undefined;
}

/** When an RMT must go ahead of whatever else waits. */
export function overdueTime(event: string, receivedMs: number, expiresMs: number): number {
  return event === 'RMT' ? Math.min(receivedMs + MONTHLY_TEST_LIMIT_MS, expiresMs) - MONTHLY_TEST_MARGIN_MS : Infinity;
}

export function periodStatus({ header, cap }: Arrival, nowMs: number): ReturnType<typeof timeStatus> {
  // A header has no year, but CAP has.
  return cap && nowMs > cap.expiresMs ? 'expired' : timeStatus(header, new Date(nowMs));
}

/** Whether it expired before a time that the journal has seen, whatever the clock may say. */
export function isSurelyOver({ header, cap }: Arrival, { clockInDoubt, earliestMs }: Moment): boolean {
  if (!clockInDoubt || !earliestMs) return false;
  if (cap) return cap.expiresMs < earliestMs;
  const ageMs = earliestMs - (headerTimes(header, new Date(earliestMs))?.expiresAt.getTime() ?? Infinity);
  return ageMs > 0 && ageMs < MAX_HEADER_AGE_MS;
}

function applies(rule: RuleConfig, code: string, subject: Subject, home: readonly string[]): boolean {
  const { header, source, cap, locations } = subject;
  const among = (wanted: readonly string[] | undefined, value = '') =>
    !wanted || wanted.some((each) => each.toLowerCase() === value.toLowerCase());
  return (
    matchesCode(rule.events, code) &&
    matchesCode(rule.originators, header.originator) &&
    locationsTouch(locations, rule.locations ?? home) &&
    !(rule.in_polygon && subject.missesPosition) &&
    (!rule.sources || rule.sources.includes(source)) &&
    among(rule.urgencies, cap?.urgency) &&
    among(rule.severities, cap?.severity)
  );
}

/**
 * The first rule that matches either code. A rule for statements does not keep back a warning that a later rule wants.
 */
function findRule(subject: Subject, { station, rule: rules }: Settings): { rule?: RuleConfig; own?: RuleConfig } {
  const first = (code: string) => rules.find((rule) => applies(rule, code, subject, station.locations));
  const [own, hazards] = [first(subject.header.event), first(subject.hazardCode)];
  if (!own || !hazards) return { rule: own ?? hazards, own };
  const isOwn =
    rules.indexOf(own) < rules.indexOf(hazards) && EAGERNESS.indexOf(own.action) >= EAGERNESS.indexOf(hazards.action);
  return { rule: isOwn ? own : hazards, own };
}

type Choice = Pick<RuleConfig, 'action' | 'delay_s' | 'priority' | 'locations'> & {
  cause: Cause;
  repeats?: Action[];
};

function choose(subject: Subject, settings: Settings): Choice {
  const { event } = subject.header;
  const always: Choice = { action: 'relay', cause: { is: 'required', event }, repeats: ['update'] };
  // Whatever its locations: a national alert need not use 000000.
  if (event === 'EAN') return { ...always, locations: ['000000'] };
  const isLocal = locationsTouch(subject.locations, settings.station.locations);
  if (event === 'NPT' && isLocal) return always;
  const { rule, own } = findRule(subject, settings);
  if (event === 'RMT' && isLocal && (!rule || rule.action === 'log')) return always;
  if (!rule) return { action: 'log', cause: { is: isLocal ? 'no-rule' : 'elsewhere' } };
  // ECIG 3.8.2: an Update is processed in the normal way, which is by its own code.
  const repeats: Action[] = own && own.action !== 'log' ? ['update'] : [];
  if (rule.repeat?.includes('extensions')) repeats.push('extension');
  if (rule.repeat?.includes('continuations')) repeats.push('continuation');
  const says = { number: settings.rule.indexOf(rule) + 1, action: rule.action, delayS: rule.delay_s };
  return { ...rule, repeats, cause: { is: 'rule', ...says, follows: rule === own ? undefined : subject.hazardCode } };
}

export function decide(subject: Subject, settings: Settings, moment: Moment): Ruling {
  const { header, cap, hazardCode } = subject;
  const { nowMs, clockInDoubt } = moment;
  const { station } = settings;
  const period = periodStatus(subject, nowMs);
  const isOutOfPeriod = period === 'early' || period === 'expired';
  if (isOutOfPeriod && !clockInDoubt) return { cause: { is: period === 'early' ? 'early' : 'out-of-date' } };
  // A message can outlast its hazard by a day. VTEC has no seconds.
  const overMs = clockInDoubt ? Infinity : (subject.endMs ?? Infinity) + MINUTE_MS;
  if (nowMs > overMs) return { cause: { is: 'hazard-over' } };
  const choice = choose(subject, settings);
  if (choice.action === 'log') return { cause: choice.cause };

  const stated = period === 'current' && (cap?.expiresMs ?? headerTimes(header, new Date(nowMs))?.expiresAt.getTime());
  const lifeMs = Math.max(durationMinutes(header.duration), MIN_LIFE_MINUTES) * MINUTE_MS;
  const expiresMs = Math.min(stated || nowMs + lifeMs, overMs);
  const releaseMs = releaseTime(header.event, nowMs, expiresMs);
  const wanted: Acceptance = {
    action: choice.action === 'hold' ? 'hold' : 'relay',
    causes: [choice.cause],
    places: sharedPlaces(subject.locations, choice.locations ?? station.locations),
    repeats: choice.repeats,
    // Only an EAN itself may pre-empt.
    priority: choice.priority ?? Math.min(defaultPriority(header.event), Math.max(1, defaultPriority(hazardCode))),
    notBeforeMs: Math.min(nowMs + (choice.delay_s ?? 0) * 1000, releaseMs ?? Infinity),
    expiresMs,
    releaseMs,
  };
  // If the clock is right after all, a wanted alert has been missed.
  if (isSurelyOver(subject, moment))
    return { cause: { is: 'surely-over' }, thwarted: period === 'current' ? wanted : undefined };

  const doubts: [action: 'log' | 'hold' | 'relay', cause: Cause][] = [];
  if (subject.isUnconfirmed) doubts.push([station.recovered, { is: 'unconfirmed' }]);
  if (isOutOfPeriod) doubts.push([station.clock_in_doubt, { is: 'clock-in-doubt' }]);
  const thwarted = subject.isUnconfirmed && station.recovered !== 'relay' ? wanted : undefined;
  const refusal = doubts.find(([action]) => action === 'log');
  if (refusal) return { cause: refusal[1], thwarted };
  const causes: Causes = [choice.cause, ...doubts.map(([, cause]) => cause)];
  const isHeld = doubts.some(([action]) => action === 'hold');
  const acceptance = { ...wanted, causes, ...(isHeld && { action: 'hold' as const, releaseMs: undefined }) };
  return { cause: choice.cause, thwarted, acceptance };
}
