// The weekly record of tests: received from each source, sent, and missed (47 CFR 11.35(a), 11.61).

import { easKey } from '../../cap/duplicates.js';
import type { Config } from '../../config/schema.js';
import { parseHeader } from '../../same/header.js';
import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { TEST_EVENTS } from '../time/schedule.js';
import { weekOf } from '../time/week.js';

export interface ReportItem {
  time: string;
  code: string;
  header: string;
}

export interface ReportRow {
  /** `due` while the week is still running; `none` where no test is expected. */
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
  /** Alerts that were accepted and did not air. */
  notAired: (ReportItem & { reason: string })[];
  /** Alarms, which often explain a miss. */
  alarms: { time: string; source: string; reason: string }[];
}

const toItem = ({ time, code = '', header }: Entry): ReportItem => ({ time, code, header: header ?? '' });

function keyOf({ header }: Entry): string {
  const fields = parseHeader(header ?? '');
  return fields ? easKey(fields) : '';
}

/** For the week that holds `timeMs`. */
export function weeklyReport(journal: JournalReader, config: Config, timeMs: number, nowMs: number): WeeklyReport {
  const { date, startMs, endMs } = weekOf(timeMs, config.station.time_zone);
  const events = ['received', 'sent', 'expired', 'aborted', 'alarm'];
  const entries = [...journal.entries({ sinceMs: startMs, untilMs: endMs, events })];
  const having = (...wanted: string[]) => entries.filter(({ event }) => wanted.includes(event));
  const row = (found: Entry[], isExpected: boolean): ReportRow => {
    // A feed lists a test again after a restart.
    const items = [...new Map(found.toReversed().map((entry) => [keyOf(entry), toItem(entry)])).values()].reverse();
    const tests = items.filter(({ code }) => TEST_EVENTS.includes(code));
    // 47 CFR 11.61(a)(4): an activation may stand for the test. A demonstration is neither.
    const alerts = items.filter((item) => !tests.includes(item) && item.code !== 'DMO');
    const lacking = !isExpected ? 'none' : nowMs < endMs ? 'due' : 'missed';
    return { status: tests.length || alerts.length ? 'ok' : lacking, tests, alerts };
  };
  const heard = having('received').filter(({ header }) => header);
  const expected = new Map([...config.monitor, ...config.feed].map(({ name, expect_tests }) => [name, expect_tests]));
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
    sent: row(having('sent'), Boolean(config.output)),
    notAired: having('expired', 'aborted').map((entry) => ({ ...toItem(entry), reason: entry.reason })),
    alarms: having('alarm').map(({ time, source = '', reason }) => ({ time, source, reason })),
  };
}
