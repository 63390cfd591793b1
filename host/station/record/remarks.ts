// What a person adds to the month's record: the cause of a miss or an outage, and a week's signature (47 CFR 11.35).
// Each is an entry of the journal, which nothing edits. A correction is a further entry.

import { TocsinError } from '../../errors.js';
import type { EntryDraft } from '../../store/entry.js';
import { dutiesOf, isMiss, type Matter, type MonthRecord } from './month.js';

/** Of the `detail` of these entries. */
const VERSION = 1;

export interface Explanation {
  period: string;
  subject: string;
  cause: string;
  name: string;
}

/** `by` says which login it came from. Throws a TocsinError if there is no such miss or outage. */
export function explain(record: MonthRecord, explanation: Explanation, by: string): EntryDraft {
  const { period, subject, cause, name } = explanation;
  const isMeant = (matter: Matter) => matter.period === period && matter.subject === subject;
  const outage = record.outages.find(isMeant);
  if (!outage && !dutiesOf(record).filter(isMiss).some(isMeant))
    throw new TocsinError(`The record of ${record.month} has no such miss or outage. Load it again.`);
  const signature = record.weeks.find(({ week }) => week === period)?.signature;
  if (signature) throw new TocsinError(`${signature.name} has signed that week, so it can no longer change.`);
  const what = outage ? `an outage (${outage.what}, ${outage.from})` : `a miss (${period}, ${subject})`;
  return {
    event: 'explained',
    reason: `${name} recorded the cause of ${what}, from ${by}: ${cause}`,
    detail: { version: VERSION, ...explanation },
  };
}

/** Throws a TocsinError if the week cannot be signed. */
export function signWeek(record: MonthRecord, period: string, name: string, by: string): EntryDraft {
  const week = record.weeks.find((each) => each.week === period);
  if (!week)
    throw new TocsinError(`The record of ${record.month} has no week of ${period}. Give the date of a Sunday.`);
  if (!week.isOver) throw new TocsinError('The week is not over. Sign it after Saturday.');
  if (week.signature) throw new TocsinError(`${week.signature.name} has signed that week, which cannot be undone.`);
  if ([...week.received, week.sent].some((duty) => isMiss(duty) && !duty.causes.length))
    throw new TocsinError('A test was missed in that week. Record its cause first (47 CFR 11.35(a)).');
  return {
    event: 'signed',
    reason: `${name} signed off the week of ${period}, from ${by}`,
    detail: { version: VERSION, period, name, week: { ...week, signature: undefined } },
  };
}
