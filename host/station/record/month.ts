// The month's record, as an inspector asks for it (47 CFR 11.35, 11.61). It is made from the journal alone.

import type { Config } from '../../config/schema.js';
import { parseHeader } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { TEST_EVENTS } from '../time/schedule.js';
import { wallClock } from '../time/wall-clock.js';
import { MINUTE_MS } from '../time/week.js';
import { ALERT_EVENTS, type Attempt, coursesIn, isOpen, startOf } from './fates.js';
import { type Outage, outagesDuring } from './outages.js';
import { beginningOf, EARLIEST_MS } from './past-settings.js';
import { type Step, stepsOf } from './steps.js';
import {
  firstHeard,
  hazardName,
  type ReportItem,
  type ReportRow,
  readingOf,
  reportOn,
  toItem,
  type WeeklyReport,
} from './week.js';

/** What a person has put on record. */
export interface Remark {
  time: string;
  name: string;
  /** The cause of a miss or an outage. Empty for a signature. */
  text: string;
}

/** Something that can be given a cause. */
export interface Matter {
  /** A week's Sunday, or the month. */
  period: string;
  /** `sent`, `monthly`, `received:SOURCE`, `relay:HEADER`, or an outage's. */
  subject: string;
  causes: Remark[];
}

/** Something that the rules ask for, such as a week's test from one source. */
export interface Duty extends Matter {
  status: ReportRow['status'] | 'late';
}

export interface RecordWeek extends Pick<WeeklyReport, 'week' | 'from' | 'to' | 'station' | 'timeZone'> {
  /** The journal's first entry, if it is in this week. */
  beganAt: string | null;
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

export interface AiredItem extends ReportItem, Pick<Step, 'places' | 'otherPlaces'> {
  /** Its hazard's. */
  name: string;
  /** `station` for its own. */
  source: string;
  receivedAt: string | null;
}

export interface MonthRecord {
  /** Such as `2026-06`. */
  month: string;
  /** The call sign and the zone that the month ended with. */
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
  /** Other than tests. */
  aired: AiredItem[];
  notAired: WeeklyReport['notAired'];
  outages: (Outage & Matter)[];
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

const wholeAirings = (entries: Entry[]): Required<Attempt>[] =>
  coursesIn(entries)
    .flatMap(({ attempts }) => attempts.flatMap(({ begin, end }) => (end?.event === 'sent' ? { begin, end } : [])))
    .sort((a, b) => a.end.id - b.end.id);

function judgeRelay(story: Entry[], isOwed: boolean, nowMs: number): Omit<MonthlyTest, 'period' | 'causes'> {
  const received = story.filter(({ event }) => event === 'received');
  const [sent] = wholeAirings(story);
  const [first] = received;
  const minutes = first && ((sent ? Date.parse(startOf(sent)) : nowMs) - Date.parse(first.time)) / MINUTE_MS;
  const isLate = (minutes ?? 0) > RELAY_MINUTES;
  return {
    subject: `relay:${story[0]?.header}`,
    status: sent ? (isLate ? 'late' : 'ok') : !isOwed ? 'none' : isLate ? 'missed' : 'due',
    received: received
      .filter((entry) => entry === received.find(({ source }) => source === entry.source))
      .map((entry) => ({ ...toItem(entry), source: entry.source ?? '' })),
    sent: sent ? { ...toItem(sent.end), time: startOf(sent) } : null,
    delayMinutes: sent && minutes !== undefined ? Math.ceil(10 * minutes) / 10 : null,
  };
}

export function monthRecord(journal: JournalReader, config: Config, month: string, nowMs: number): MonthRecord {
  const reading = readingOf(journal, config);
  const { past, stories } = reading;
  const [year = 0, number = 0] = month.split('-').map(Number);
  const startMs = past.startOfDay(`${month}-01`);
  const endMs = past.startOfDay(new Date(Date.UTC(year, number)).toISOString().slice(0, 10));
  const isWithin = ({ time }: { time: string }) => Date.parse(time) >= startMs && Date.parse(time) < endMs;
  const beganMs = beginningOf(journal) ?? Infinity;
  const beganAt = beganMs < Infinity ? new Date(beganMs).toISOString() : null;
  // Whatever their own times, since the clock may have been wrong.
  const [causes, signatures] = [
    [...journal.entries({ events: ['explained'] })],
    [...journal.entries({ events: ['signed'] })],
  ];
  const causesOf = (subject: string, period?: string) =>
    causes.filter(({ detail }) => detail?.subject === subject && (!period || detail.period === period)).map(toRemark);
  const duty = <Row extends { subject: string }>(period: string, row: Row) => ({
    ...row,
    period,
    causes: causesOf(row.subject, period),
  });

  const weeks: RecordWeek[] = [];
  const notAired: MonthRecord['notAired'] = [];
  for (let span = past.weekAt(startMs); span.startMs < endMs; span = past.weekAt(span.endMs)) {
    const signed = signatures.find(({ detail }) => detail?.period === span.date);
    const hasRun = beganMs < Math.min(span.endMs, endMs) && Math.max(span.startMs, startMs) <= nowMs;
    const { week, from, to, station, timeZone, received, sent, ...report } = reportOn(reading, span, nowMs);
    // A wrong clock can date an alert before the station's first week.
    notAired.push(...report.notAired.filter(isWithin));
    if (!hasRun && !signed?.detail?.week) continue;
    weeks.push({
      ...{ week, from, to, station, timeZone, beganAt: beganMs > span.startMs ? beganAt : null },
      received: received.map((row) => duty(week, { ...inBrief(row), subject: `received:${row.source}` })),
      sent: duty(week, { ...inBrief(sent), subject: 'sent' }),
      isOver: nowMs >= span.endMs,
      // What was signed stands, whatever is later added to the journal or dropped from it.
      ...signed?.detail?.week,
      signature: signed ? toRemark(signed) : null,
    });
  }

  const period = { sinceMs: startMs - OVERLAP_MS, untilMs: endMs + OVERLAP_MS };
  const moves = [...journal.entries({ ...period, events: ALERT_EVENTS })].filter(
    ({ alertId }) => alertId !== undefined,
  );
  // An alert may end while the clock is unset, as when its EOM goes out after a power cut.
  const endings = coursesIn(moves)
    .filter(isOpen)
    .flatMap(({ alertId, entry }) => [...journal.entries({ alertId, afterId: entry.id, events: ALERT_EVENTS })])
    .filter(({ time }) => Date.parse(time) < Math.min(EARLIEST_MS, period.sinceMs));
  const entries = [
    ...firstHeard(journal, [...journal.entries({ ...period, events: ['received'], codes: MONTHLY_EVENTS })]),
    ...moves,
    ...endings,
  ].sort((a, b) => a.id - b.id);
  const tests = new Map<number, [Entry, ...Entry[]]>();
  for (const entry of entries.filter(({ code = '' }) => MONTHLY_EVENTS.includes(code)))
    if (!tests.get(stories.keyOf(entry))?.push(entry)) tests.set(stories.keyOf(entry), [entry]);
  const settingsAt = (time: string) => past.before(Date.parse(time) + 1);
  const isOurs = ({ event, header, time }: Entry) =>
    event !== 'received' || locationsTouch(parseHeader(header ?? '')?.locations ?? [], settingsAt(time).locations);
  const monthlyTests = [...tests.values()]
    .filter(([first]) => isWithin(first))
    .map((story) => ({ story, isLocal: story.some(isOurs), canAir: settingsAt(story[0].time).hasOutput }));
  const hasOutput = past.during(startMs, endMs).some((settings) => settings.hasOutput);
  const lacking = !hasOutput || beganMs >= endMs ? 'none' : nowMs < endMs ? 'due' : 'missed';
  const acceptances = new Map(
    entries.toReversed().flatMap((entry) => (/^(queued|held)$/.test(entry.event) ? [[entry.alertId, entry]] : [])),
  );
  const { station, timeZone } = past.before(endMs);

  return {
    month,
    station,
    timeZone,
    from: new Date(startMs).toISOString(),
    to: new Date(endMs).toISOString(),
    madeAt: new Date(nowMs).toISOString(),
    beganAt,
    weeks,
    monthly: duty(month, {
      subject: 'monthly',
      status: monthlyTests.some(({ isLocal }) => isLocal) ? ('ok' as const) : lacking,
    }),
    monthlyTests: monthlyTests.map(({ story, isLocal, canAir }) =>
      duty(month, judgeRelay(story, canAir && isLocal, nowMs)),
    ),
    aired: coursesIn(entries)
      .filter(({ fate, entry }) => fate === 'aired' && !TEST_EVENTS.includes(entry.code ?? ''))
      .sort((a, b) => a.entry.id - b.entry.id)
      .flatMap((course) => {
        const { entry, alertId } = course;
        const receivedAt = acceptances.get(alertId)?.time ?? null;
        const facts = { ...toItem(entry), name: hazardName(journal, entry), source: entry.source ?? '', receivedAt };
        const steps = stepsOf(course, settingsAt(entry.time).locations).slice(-1);
        return steps.filter(isWithin).map(({ time, places, otherPlaces }) => ({ ...facts, time, places, otherPlaces }));
      }),
    notAired,
    outages: (startMs > nowMs ? [] : outagesDuring(journal, startMs, endMs)).map((outage) => ({
      ...outage,
      period: month,
      // One that runs into the next month has its causes in both.
      causes: causesOf(outage.subject),
    })),
  };
}
