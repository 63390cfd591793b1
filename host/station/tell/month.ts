// The month's record, as an inspector asks for it (47 CFR 11.35, 11.61). It is made from the journal alone.

import type { Config } from '../../config/schema.js';
import { parseHeader } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { TEST_EVENTS } from '../time/schedule.js';
import { localMoment, MINUTE_MS, weekOf } from '../time/week.js';
import { type Outage, outagesDuring } from './outages.js';
import {
  beginningOf,
  keyOf,
  type ReportItem,
  type ReportRow,
  receivedAmong,
  settingsDuring,
  toItem,
  type WeeklyReport,
  weeklyReport,
} from './report.js';
import { wallClock, zoneOf } from './wall-clock.js';

/** What a person has put on record. */
export interface Remark {
  time: string;
  name: string;
  /** The cause of a miss. Empty for a signature. */
  text: string;
}

/** Something that the rules ask for, such as a week's test from one source. */
export interface Duty {
  /** A week's Sunday, or the month. */
  period: string;
  /** `sent`, `monthly`, `received:SOURCE` or `relay:HEADER`. */
  subject: string;
  status: ReportRow['status'] | 'late';
  causes: Remark[];
}

export interface RecordWeek extends Pick<WeeklyReport, 'week' | 'from' | 'to'> {
  received: (ReportRow & Duty & { source: string })[];
  sent: ReportRow & Duty;
  isOver: boolean;
  signature: Remark | null;
}

export interface MonthlyTest extends Duty {
  received: (ReportItem & { source: string })[];
  /** Its time is that at which it began to air. */
  sent: ReportItem | null;
  delayMinutes: number | null;
}

export interface MonthRecord {
  /** Such as `2026-06`. */
  month: string;
  station: string;
  timeZone: string;
  from: string;
  to: string;
  madeAt: string;
  /** The journal's first entry, before which nothing is a miss. */
  beganAt: string | null;
  /** Each that touches the month, from the station's first to the present one. */
  weeks: RecordWeek[];
  /** Whether the month had its test at all. */
  monthly: Duty;
  monthlyTests: MonthlyTest[];
  /** Other than tests. `source` is `station` for its own. */
  aired: (ReportItem & { source: string; receivedAt: string | null })[];
  notAired: WeeklyReport['notAired'];
  outages: Outage[];
}

export const MONTH_PATTERN = /^(19[7-9]|[2-9]\d\d)\d-(0[1-9]|1[0-2])$/;
/** 47 CFR 11.61(a)(1). */
const RELAY_MINUTES = 60;
/** 47 CFR 11.61(a)(3): a national test replaces the month's. */
const MONTHLY_EVENTS = ['RMT', 'NPT'];
/** A test that came in the month's last hour may air in the next. */
const OVERLAP_MS = 2 * RELAY_MINUTES * MINUTE_MS;

export const isMiss = ({ status }: Duty): boolean => status === 'missed' || status === 'late';

export function monthOf(timeMs: number, zone: string): string {
  return wallClock(timeMs, zone, { year: 'numeric', month: '2-digit' }).split('/').reverse().join('-');
}

export const dutiesOf = ({ weeks, monthly, monthlyTests }: MonthRecord): Duty[] => [
  ...weeks.flatMap(({ received, sent }) => [...received, sent]),
  monthly,
  ...monthlyTests,
];

const toRemark = ({ time, detail }: Entry): Remark => ({
  time,
  name: String(detail?.name ?? ''),
  text: String(detail?.cause ?? ''),
});

/** Of a busy week's alerts, the record needs only one that stands for a test. */
const inBrief = <Row extends ReportRow>(row: Row): Row => ({
  ...row,
  alerts: row.tests.length ? [] : row.alerts.slice(0, 1),
});

const startOf = (sent: Entry): string => String(sent.detail?.startedAt ?? sent.time);

function judgeRelay(story: Entry[], isOwed: boolean, nowMs: number): Omit<MonthlyTest, 'period' | 'causes'> {
  const received = story.filter(({ event }) => event === 'received');
  const sent = story.find(({ event }) => event === 'sent');
  const [first] = received;
  const minutes = first && ((sent ? Date.parse(startOf(sent)) : nowMs) - Date.parse(first.time)) / MINUTE_MS;
  const isLate = (minutes ?? 0) > RELAY_MINUTES;
  return {
    subject: `relay:${story[0]?.header}`,
    status: sent ? (isLate ? 'late' : 'ok') : !isOwed ? 'none' : isLate ? 'missed' : 'due',
    received: received
      .filter((entry) => entry === received.find(({ source }) => source === entry.source))
      .map((entry) => ({ ...toItem(entry), source: entry.source ?? '' })),
    sent: sent ? { ...toItem(sent), time: startOf(sent) } : null,
    delayMinutes: sent && minutes !== undefined ? Math.ceil(10 * minutes) / 10 : null,
  };
}

export function monthRecord(journal: JournalReader, config: Config, month: string, nowMs: number): MonthRecord {
  const zone = config.station.time_zone;
  const [year = 0, number = 0] = month.split('-').map(Number);
  const startMs = localMoment(`${month}-01`, 0, zone);
  const endMs = localMoment(new Date(Date.UTC(year, number)).toISOString().slice(0, 10), 0, zone);
  const isWithin = ({ time }: { time: string }) => Date.parse(time) >= startMs && Date.parse(time) < endMs;
  const beganMs = beginningOf(journal) ?? Infinity;
  // Whatever their own times, since the clock may have been wrong.
  const remarks = [...journal.entries({ events: ['explained', 'signed'] })];
  const remarksOn = (event: string, period: string, subject?: string) =>
    remarks
      .filter((each) => each.event === event && each.detail?.period === period && each.detail?.subject === subject)
      .map(toRemark);
  const duty = <Row extends { subject: string }>(period: string, row: Row) => ({
    ...row,
    period,
    causes: remarksOn('explained', period, row.subject),
  });

  const reports: WeeklyReport[] = [];
  for (let atMs = Math.max(startMs, beganMs); atMs < endMs && atMs <= nowMs; atMs = weekOf(atMs, zone).endMs)
    reports.push(weeklyReport(journal, config, atMs, nowMs));

  const period = { sinceMs: startMs - OVERLAP_MS, untilMs: endMs + OVERLAP_MS };
  const entries = [
    ...journal.entries({ ...period, events: ['received'], codes: MONTHLY_EVENTS }),
    ...journal.entries({ ...period, events: ['queued', 'held', 'sent'] }),
  ].sort((a, b) => a.id - b.id);
  const heard = new Set(receivedAmong(entries));
  const stories = new Map<string | number, [Entry, ...Entry[]]>();
  for (const entry of entries) {
    if (entry.event === 'received' && !heard.has(entry)) continue;
    if (!stories.get(keyOf(entry))?.push(entry)) stories.set(keyOf(entry), [entry]);
  }
  const hasOutput = settingsDuring(journal, config, startMs, endMs).some((settings) => settings.hasOutput);
  const isOurs = ({ event, header }: Entry) =>
    event !== 'received' || locationsTouch(parseHeader(header ?? '')?.locations ?? [], config.station.locations);
  const monthlyTests = [...stories.values()]
    .filter(([first]) => MONTHLY_EVENTS.includes(first.code ?? '') && isWithin(first))
    .map((story) => ({ story, isLocal: story.some(isOurs) }));
  const lacking = !hasOutput || beganMs >= endMs ? 'none' : nowMs < endMs ? 'due' : 'missed';
  const arrivalOf = (sent: Entry) => stories.get(keyOf(sent))?.find(({ alertId }) => alertId === sent.alertId);

  return {
    month,
    station: config.station.id,
    timeZone: zoneOf(config),
    from: new Date(startMs).toISOString(),
    to: new Date(endMs).toISOString(),
    madeAt: new Date(nowMs).toISOString(),
    beganAt: beganMs < Infinity ? new Date(beganMs).toISOString() : null,
    weeks: reports.map(({ week, from, to, received, sent }) => ({
      week,
      from,
      to,
      received: received.map((row) => duty(week, { ...inBrief(row), subject: `received:${row.source}` })),
      sent: duty(week, { ...inBrief(sent), subject: 'sent' }),
      isOver: nowMs >= Date.parse(to),
      signature: remarksOn('signed', week)[0] ?? null,
    })),
    monthly: duty(month, {
      subject: 'monthly',
      status: monthlyTests.some(({ isLocal }) => isLocal) ? ('ok' as const) : lacking,
    }),
    monthlyTests: monthlyTests.map(({ story, isLocal }) => duty(month, judgeRelay(story, hasOutput && isLocal, nowMs))),
    aired: entries
      .filter((entry) => entry.event === 'sent' && isWithin(entry) && !TEST_EVENTS.includes(entry.code ?? ''))
      .map((sent) => {
        const arrival = arrivalOf(sent);
        const receivedAt = arrival && arrival !== sent ? arrival.time : null;
        return { ...toItem(sent), time: startOf(sent), source: sent.source ?? '', receivedAt };
      }),
    notAired: reports.flatMap(({ notAired }) => notAired.filter(isWithin)),
    outages: startMs > nowMs ? [] : outagesDuring(journal, startMs, endMs),
  };
}
