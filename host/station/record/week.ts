// The weekly record of tests: received from each source, sent, and missed (47 CFR 11.35(a), 11.61).

import type { Config } from '../../config/schema.js';
import { eventInfo } from '../../same/events.js';
import { parseHeader } from '../../same/header.js';
import { locationsCover } from '../../same/match.js';
import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { TEST_EVENTS } from '../time/schedule.js';
import type { Week } from '../time/week.js';
import { firstArrivals } from './arrivals.js';
import { ALERT_EVENTS, coursesIn, type Fate, isOpen } from './fates.js';
import { beginningOf, PastSettings } from './past-settings.js';
import { type Step, stepsOf } from './steps.js';
import { Stories } from './stories.js';

export interface ReportItem {
  time: string;
  code: string;
  header: string;
  /** A CAP message's own, since the header that is made for it carries this station's ID. */
  sender: string;
}

export interface ReportRow {
  /** `due` while the week is still running; `none` where no test is expected, or before the station began. */
  status: 'ok' | 'due' | 'missed' | 'none';
  tests: ReportItem[];
  /** Other alerts, which can stand in for a test. */
  alerts: ReportItem[];
}

export interface UnairedItem extends ReportItem, Pick<Step, 'is' | 'places' | 'otherPlaces' | 'reason'> {
  alertId: number;
  /** Its hazard's. */
  name: string;
  outcome: Fate;
  /** It expired or was stopped, and no other alert of that week told its places of the hazard. */
  missed: boolean;
}

export interface WeeklyReport {
  /** The Sunday. */
  week: string;
  from: string;
  to: string;
  /** The call sign and the zone that the week ended with. */
  station: string;
  timeZone: string;
  received: (ReportRow & { source: string })[];
  sent: ReportRow;
  /** Every alert that was accepted and did not air whole, at the time that it left the queue. */
  notAired: UnairedItem[];
  /** Alarms, which often explain a miss. */
  alarms: { time: string; source: string; reason: string }[];
}

/** A journal, and what is looked up in it once for all the weeks of a record. */
export interface Reading {
  journal: JournalReader;
  past: PastSettings;
  stories: Stories;
}

export const readingOf = (journal: JournalReader, config: Config): Reading => ({
  journal,
  past: new PastSettings(journal, config),
  stories: new Stories(journal),
});

export function toItem({ time, code = '', header, detail }: Entry): ReportItem {
  const capId = detail?.capId;
  const sender = capId?.sender ?? header?.slice(-9, -1).trim() ?? '';
  // What was sent is dated by its beginning, here as in the Log.
  return { time: detail?.startedAt ?? time, code, header: header ?? '', sender };
}

/** What an alert's hazard was called when its message came, as in the queue. A follow-up bears its warning's name. */
export function hazardName(journal: JournalReader, { id, hazardId, header, code = '', detail }: Entry): string {
  const [own, filter] = [parseHeader(header ?? ''), { hazardId, beforeId: id, events: ['received'], codes: [code] }];
  const message = (own && hazardId ? [...journal.entries(filter)] : []).find(
    (entry) => entry.detail?.hazardName && parseHeader(entry.header ?? '')?.issued === own?.issued,
  );
  return message?.detail?.hazardName ?? eventInfo(detail?.hazardCode || code).name;
}

/** The headers that were not rejected, and had not come before. */
export const firstHeard = (journal: JournalReader, entries: readonly Entry[]): Entry[] =>
  firstArrivals(
    journal,
    entries.filter(({ event, header, detail }) => event === 'received' && header && !detail?.rejected),
  );

function unairedAmong(entries: Entry[], { journal, past, stories }: Reading): UnairedItem[] {
  const ended = coursesIn(entries).flatMap((course) => {
    const step = stepsOf(course, past.before(Date.parse(course.entry.time) + 1).locations).at(-1);
    return step && !isOpen(course) ? { ...course, step, key: stories.keyOf(course.entry) } : [];
  });
  const aired = ended.filter(({ fate }) => fate === 'aired');
  return ended
    .filter(({ fate }) => fate !== 'aired')
    .sort((a, b) => a.entry.id - b.entry.id)
    .map(({ alertId, fate, entry, key, step: { is, places, otherPlaces, locations, reason } }) => {
      const told = aired.flatMap((other) => (other.key === key ? other.step.locations : []));
      const missed =
        (fate === 'aborted' || fate === 'not aired') && !locationsCover(told, locations.slice(0, places.length));
      const name = hazardName(journal, entry);
      return { ...toItem(entry), alertId, name, outcome: fate, is, places, otherPlaces, reason, missed };
    });
}

export function reportOn(reading: Reading, week: Week, nowMs: number): WeeklyReport {
  const { journal, past, stories } = reading;
  const { date, startMs, endMs } = week;
  const events = ['received', 'alarm', ...ALERT_EVENTS];
  const entries = [...journal.entries({ sinceMs: startMs, untilMs: endMs, events })];
  const having = (wanted: string) => entries.filter(({ event }) => event === wanted);
  const hadBegun = (beginningOf(journal) ?? nowMs) < endMs;
  const row = (found: Entry[], isExpected: boolean): ReportRow => {
    // An alert and its follow-ups are one item.
    const firsts = new Set(new Map(found.toReversed().map((entry) => [stories.keyOf(entry), entry])).values());
    const items = found.filter((entry) => firsts.has(entry)).map(toItem);
    const tests = items.filter(({ code }) => TEST_EVENTS.includes(code));
    // 47 CFR 11.61(a)(4): an activation may stand for the test. A demonstration is neither.
    const alerts = items.filter((item) => !tests.includes(item) && item.code !== 'DMO');
    const lacking = !isExpected || !hadBegun ? 'none' : nowMs < endMs ? 'due' : 'missed';
    return { status: tests.length || alerts.length ? 'ok' : lacking, tests, alerts };
  };
  const heard = firstHeard(journal, entries);
  const settings = past.during(startMs, endMs);
  const { station, timeZone } = past.before(endMs);
  const expected = new Map(settings.flatMap(({ sources }) => sources));
  const sources = new Set([...expected.keys(), ...heard.map(({ source = '' }) => source)]);
  return {
    week: date,
    from: new Date(startMs).toISOString(),
    to: new Date(endMs).toISOString(),
    station,
    timeZone,
    received: [...sources].map((source) => ({
      source,
      ...row(
        heard.filter((entry) => entry.source === source),
        expected.get(source) ?? false,
      ),
    })),
    sent: row(
      having('sent'),
      settings.some(({ hasOutput, onlyLogsTests }) => hasOutput && !onlyLogsTests),
    ),
    notAired: unairedAmong(entries, reading),
    alarms: having('alarm').map(({ time, source = '', reason }) => ({ time, source, reason })),
  };
}

/** For the week that holds `timeMs`. */
export function weeklyReport(journal: JournalReader, config: Config, timeMs: number, nowMs: number): WeeklyReport {
  const reading = readingOf(journal, config);
  return reportOn(reading, reading.past.weekAt(timeMs), nowMs);
}
