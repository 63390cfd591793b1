// What became of each message and each accepted alert. Everything that reports on the journal asks here.

import type { CauseName } from '../../store/details.js';
import type { Entry, EntryEvent } from '../../store/entry.js';

/** Of a hazard's several messages, the one whose fate comes first here speaks for it. */
const FATES = [
  ...(['on air', 'held', 'waiting', 'aired', 'aborted', 'not aired', 'cancelled', 'replaced'] as const),
  ...(['rejected', 'logged', 'elsewhere', 'ignored', 'duplicate'] as const),
];

export type Fate = (typeof FATES)[number];

export interface Verdict {
  fate: Fate;
  /** The one that decided it. */
  entry: Entry;
}

/** One time that an alert went on air. It has no `end` while it plays. */
export interface Attempt {
  begin: Entry;
  end?: Entry;
}

export interface AlertCourse extends Verdict {
  alertId: number;
  attempts: Attempt[];
}

const AFTER: Partial<Record<EntryEvent, Fate>> = {
  queued: 'waiting',
  held: 'held',
  forwarded: 'waiting',
  airing: 'on air',
  interrupted: 'waiting',
  sent: 'aired',
  aborted: 'aborted',
  expired: 'not aired',
  cancelled: 'cancelled',
  updated: 'replaced',
  duplicate: 'duplicate',
};
const ONLY_LOGGED: readonly CauseName[] = ['no-rule', 'rule', 'no-output', 'blocked', 'not-for-eas', 'trial'];

/** The entries that can move an accepted alert on. */
export const ALERT_EVENTS = Object.keys(AFTER);

export const isOpen = ({ fate }: Verdict): boolean => fate === 'on air' || fate === 'held' || fate === 'waiting';

/** The journal calls all that does not air `ignored`, though for a weekly test, logging is all that is asked. */
export function fateOfIgnored({ cause }: Entry): Fate {
  if (cause === 'elsewhere') return cause;
  return cause && ONLY_LOGGED.includes(cause) ? 'logged' : 'ignored';
}

/** The accepted alerts that these entries tell of, in the order of their first entries. */
export function coursesIn(entries: Iterable<Entry>): AlertCourse[] {
  const courses = new Map<number, AlertCourse>();
  for (const entry of entries) {
    const { alertId, event, cause } = entry;
    // An alert that a national one cut off for good is `aborted` in the journal, but no operator stopped it.
    const fate = cause === 'not-repeated' ? 'not aired' : AFTER[event];
    // A further copy of an alert changes nothing.
    if (alertId === undefined || !fate || cause === 'copy') continue;
    const attempts = courses.get(alertId)?.attempts ?? [];
    const last = attempts.at(-1);
    if (last && !last.end) last.end = entry;
    // The beginning may lie before the first of these entries.
    else if (event === 'sent' || event === 'interrupted' || cause === 'operator-on-air')
      attempts.push({ begin: entry, end: entry });
    if (event === 'airing') attempts.push({ begin: entry });
    courses.set(alertId, { alertId, fate, entry, attempts });
  }
  return [...courses.values()];
}

function refusalIn(entry: Entry): Verdict[] {
  const { event, alertId } = entry;
  if (event === 'ignored') return [{ fate: fateOfIgnored(entry), entry }];
  return event === 'rejected' || (event === 'duplicate' && alertId === undefined) ? [{ fate: event, entry }] : [];
}

/** What has become of the message that went furthest. Undefined if nothing has been decided. */
export function verdictOn(entries: readonly Entry[], courses = coursesIn(entries)): Verdict | undefined {
  return [...courses, ...entries.flatMap(refusalIn)].sort((a, b) => FATES.indexOf(a.fate) - FATES.indexOf(b.fate))[0];
}

/** When an airing began. Its `sent` entry may come long after, if the output was lost before the EOM. */
export const startOf = ({ begin }: Attempt): string => begin.detail?.startedAt ?? begin.time;
