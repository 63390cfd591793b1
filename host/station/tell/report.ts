// The weekly record of tests: received from each source, sent, and missed (47 CFR 11.35(a), 11.61).

import type { Config } from '../../config/schema.js';
import type { InService } from '../../store/details.js';
import type { Entry, EntryFilter } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { TEST_EVENTS } from '../time/schedule.js';
import { weekOf } from '../time/week.js';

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

export interface WeeklyReport {
  /** The Sunday. */
  week: string;
  from: string;
  to: string;
  received: (ReportRow & { source: string })[];
  sent: ReportRow;
  /** Alerts that were accepted and did not air, for hazards that no other alert told of. */
  notAired: (ReportItem & { reason: string })[];
  /** Alarms, which often explain a miss. */
  alarms: { time: string; source: string; reason: string }[];
}

export function toItem({ time, code = '', header, detail }: Entry): ReportItem {
  const capId = detail?.capId;
  return { time, code, header: header ?? '', sender: capId?.sender ?? header?.slice(-9, -1).trim() ?? '' };
}

/** An alert and its follow-ups are one item. */
export const keyOf = ({ hazardId, header }: Entry): string | number => hazardId ?? header ?? '';

/** The detail of a `start` or `reload` entry, by which its week is judged ever after. */
export const inService = ({ monitor, feed, output }: Config) =>
  ({
    sources: [...monitor, ...feed].map(({ name, expect_tests }): [string, boolean] => [name, expect_tests]),
    hasOutput: Boolean(output),
    ...(output?.expect_tests === false && { onlyLogsTests: true as const }),
  }) satisfies InService;

/** The settings that held at some time in a week. For weeks before any were journalled, the earliest that were. */
export function settingsDuring(journal: JournalReader, config: Config, startMs: number, endMs: number): InService[] {
  const events = ['start', 'reload'];
  const recorded = (filter: EntryFilter) =>
    [...journal.entries({ events, ...filter })].flatMap(({ detail }) =>
      Array.isArray(detail?.sources) ? [detail as InService] : [],
    );
  const before = [...journal.entries({ events: [...events, 'stop'], untilMs: startMs, last: 1 })];
  const during = recorded({ sinceMs: startMs, untilMs: endMs });
  const carried = during.length && before[0]?.event === 'stop' ? [] : recorded({ untilMs: startMs, last: 1 });
  const held = [...carried, ...during];
  return held.length ? held : [recorded({ sinceMs: endMs })[0] ?? inService(config)];
}

/** A unit with no clock may make its first entries in 1970. */
const EARLIEST_MS = Date.UTC(2000, 0);

/** When the journal begins, if it does. */
export function beginningOf(journal: JournalReader): number | undefined {
  const [first] = journal.entries({ sinceMs: EARLIEST_MS });
  return first && Date.parse(first.time);
}

/** The headers that were received and not rejected. */
export const receivedAmong = (entries: Entry[]): Entry[] =>
  entries.filter(({ event, header, detail }) => event === 'received' && header && !detail?.rejected);

/** For the week that holds `timeMs`. */
export function weeklyReport(journal: JournalReader, config: Config, timeMs: number, nowMs: number): WeeklyReport {
  const { date, startMs, endMs } = weekOf(timeMs, config.station.time_zone);
  const events = ['received', 'sent', 'expired', 'aborted', 'alarm'];
  const entries = [...journal.entries({ sinceMs: startMs, untilMs: endMs, events })];
  const having = (...wanted: string[]) => entries.filter(({ event }) => wanted.includes(event));
  const hadBegun = (beginningOf(journal) ?? nowMs) < endMs;
  const row = (found: Entry[], isExpected: boolean): ReportRow => {
    // A feed lists a test again after a restart.
    const items = [...new Map(found.toReversed().map((entry) => [keyOf(entry), toItem(entry)])).values()].reverse();
    const tests = items.filter(({ code }) => TEST_EVENTS.includes(code));
    // 47 CFR 11.61(a)(4): an activation may stand for the test. A demonstration is neither.
    const alerts = items.filter((item) => !tests.includes(item) && item.code !== 'DMO');
    const lacking = !isExpected || !hadBegun ? 'none' : nowMs < endMs ? 'due' : 'missed';
    return { status: tests.length || alerts.length ? 'ok' : lacking, tests, alerts };
  };
  const heard = receivedAmong(entries);
  const settings = settingsDuring(journal, config, startMs, endMs);
  const expected = new Map(settings.flatMap(({ sources }) => sources));
  const aired = new Set(having('sent').flatMap(({ hazardId }) => hazardId ?? []));
  const sources = new Set([...expected.keys(), ...heard.map(({ source = '' }) => source)]);
  return {
    week: date,
    from: new Date(startMs).toISOString(),
    to: new Date(endMs).toISOString(),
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
    notAired: having('expired', 'aborted')
      .filter(({ hazardId = 0 }) => !aired.has(hazardId))
      .map((entry) => ({ ...toItem(entry), reason: entry.reason })),
    alarms: having('alarm').map(({ time, source = '', reason }) => ({ time, source, reason })),
  };
}
