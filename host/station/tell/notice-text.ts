// Puts what is owed into the words of a notice, at the moment that it goes. No I/O and no clock.

import type { Notice } from '../../devices/notices/notice.js';
import { localTime } from '../../same/explain.js';
import { locationsCover } from '../../same/match.js';
import { END_WORDS } from '../causes.js';
import type { Change, Owed } from '../decide/owed.js';
import { nameOf } from '../decide/standing.js';
import { placeNamesOf, placesInWords, textOf } from '../decide/summary.js';
import { type LastWord, SEVERITIES } from '../hazard.js';
import { alarmSubject } from '../record/alarm-names.js';
import type { WeeklyReport } from '../record/week.js';
import { sentence } from '../record/words.js';
import { certainMs, type Moment } from '../time/clock.js';
import { MINUTE_MS } from '../time/week.js';
import { shortForm } from './short-form.js';

type OwedAs<Kind> = Extract<Owed, { is: Kind }>;

const PREFIXES: Partial<Record<Change, string>> = {
  worse: 'Now worse: ',
  sooner: 'Now worse: ',
  extended: 'Extended: ',
};
const THREATS = ['', 'The threat of damage is considerable.', 'The threat of damage is of the highest degree.'];
/** An all-clear that comes later than this says when the hazard ended. */
const LATE_MS = 5 * MINUTE_MS;

/** With its date, unless that is the date of `todayMs`. */
function timeWords(timeMs: number, todayMs: number, zone: string): string {
  const [{ clock, date }, today] = [localTime(new Date(timeMs), zone), localTime(new Date(todayMs), zone)];
  return date === today.date ? clock : `${clock} on ${date.replace(/, \d+$/, '')}`;
}

/** What is different since the last notice of it. */
function changeWords(change: Change, word: LastWord, before: LastWord | undefined): string {
  const isWorse = change === 'worse' && before;
  return [
    change === 'returned' && 'It has been issued again.',
    change === 'sooner' && 'It begins sooner than you were told.',
    change === 'confirmed' && 'This confirms the earlier notice.',
    change === 'doubted' && 'The earlier notice is now in doubt.',
    word.isUnconfirmed && 'The header was recovered from a weak signal, and may be wrong. Check another source.',
    (change === 'changed' || (isWorse && before.code !== word.code)) && `This replaces the ${before?.name}.`,
    word.isObserved && change !== 'extended' && 'A tornado has been observed.',
    isWorse && word.threat > before.threat && THREATS[word.threat],
    isWorse &&
      (word.severity ?? 0) > (before.severity ?? Infinity) &&
      `Its severity is now ${SEVERITIES[(word.severity ?? 0) - 1]?.toLowerCase()}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What and where, until when, and what has changed. */
export function hazardHeading(owed: OwedAs<'hazard'>, moment: Moment, zone: string) {
  const { change, hazard, standing, word, before } = owed;
  const { message, beginMs, endMs } = standing;
  const { form, sentMs } = message;
  // A clock in doubt does not know the date, but a header that has just been heard is of today.
  const todayMs = !moment.clockInDoubt ? moment.nowMs : form === 'header' ? sentMs : 0;
  const isToCome = beginMs > Math.max(certainMs(moment), sentMs);
  const from = isToCome ? `from ${timeWords(beginMs, todayMs, zone)} ` : '';
  const until = endMs < Infinity ? timeWords(endMs, todayMs, zone) : 'further notice';
  const title = `${word.name} for ${placesInWords(word.places, hazard)}`;
  const isEmergency = word.threat === 2 && ['TOR', 'FFW'].includes(word.code) && change !== 'extended';
  const prefix = word.isUnconfirmed ? 'Unconfirmed: ' : isEmergency ? 'Emergency: ' : (PREFIXES[change] ?? '');
  return { prefix, title, ending: `, ${from}until ${until}.`, extra: changeWords(change, word, before) };
}

/** `lead` goes before the short form. */
export function hazardNotice(owed: OwedAs<'hazard'>, moment: Moment, zone: string, lead = ''): Notice {
  const { hazard, standing, word, urgency } = owed;
  const { message } = standing;
  const { form, source, sender } = message;
  const { prefix, title, ending, extra } = hazardHeading(owed, moment, zone);
  const heard =
    source === 'station' ? 'Sent by this station' : source && `Heard on ${source}${sender ? `, from ${sender}` : ''}`;
  const signature = form === 'header' ? heard : sender;
  const paragraphs = [title + ending, extra, textOf(message, hazard), signature && `${signature.replace(/\.$/, '')}.`];
  const placeNames = placeNamesOf(word.places, hazard);
  const short = shortForm({ name: prefix + word.name, placeNames, endings: [ending], extra }, lead);
  return { title: prefix + title, body: paragraphs.filter(Boolean).join('\n\n'), short, urgency };
}

export function audioNotice({ hazard, message, places, urgency }: OwedAs<'audio'>): Notice {
  const title = `Audio: ${nameOf(hazard)} for ${placesInWords(places, hazard)}`;
  return { title, body: `The message, as heard on ${message.source ?? 'the radio'}.`, urgency };
}

/** It names what is still in force, so that no one takes it for a clear sky. */
export function allClearNotice(
  { name, places, last, others, urgency }: OwedAs<'all-clear'>,
  { nowMs }: Moment,
  zone: string,
  lead = '',
): Notice {
  const { end, atMs } = last.standing;
  const title = `${name} for ${placesInWords(places, last.hazard)}`;
  const when = nowMs - atMs > LATE_MS ? `ended at ${timeWords(atMs, nowMs, zone)}` : 'has ended';
  const list = (label: string, isToCome: boolean): string => {
    const among = others.filter(
      ({ standing }) => standing.beginMs > Math.max(nowMs, standing.message.sentMs) === isToCome,
    );
    const names = [...new Map(among.map((each) => [each.name, each.hazard]))].map(([each, hazard]) => {
      const own = [...new Set(among.flatMap((other) => (other.name === each ? other.standing.place : [])))];
      return locationsCover(own, places) && locationsCover(places, own)
        ? each
        : `${each} for ${placesInWords(own, hazard)}`;
    });
    return names.length ? ` ${label}: ${names.join('; ')}.` : '';
  };
  const [inForce, toCome] = [list('Still in force', false), list('Still to come', true)];
  const body = `The ${title} ${when}: ${END_WORDS[end]}.${inForce}${toCome}`;
  const more = toCome && ' Other alerts are to come.';
  const endings = [
    `.${inForce}${toCome}`,
    `.${inForce}${more}`,
    `.${inForce ? ' Other alerts are still in force.' : more}`,
  ];
  const short = shortForm({ name: `Ended: ${name}`, placeNames: placeNamesOf(places, last.hazard), endings }, lead);
  return { title: `Ended: ${title}`, body, short, urgency };
}

export function alarmNotice({ name, alarm, wasCleared, urgency }: OwedAs<'alarm'>, station: string): Notice {
  const quiet = wasCleared
    ? 'Its cause has gone, or someone has acknowledged it.'
    : 'The alarm has not been raised again since the station restarted or its settings changed.';
  const subject = alarmSubject(name);
  if (!alarm) return { title: `${station}: the alarm about ${subject} is over`, body: quiet, urgency };
  return {
    title: `${station} has an alarm about ${subject}`,
    body: `${sentence(alarm.reason.replace(/\.$/, ''))}.`,
    urgency,
  };
}

export function reportNotice({ week, received, sent, notAired, alarms }: WeeklyReport, station: string): Notice {
  const rows = [...received.map((row) => ({ ...row, name: `Received from ${row.source}` })), { ...sent, name: 'Sent' }];
  const isMissed = notAired.some(({ missed }) => missed) || rows.some(({ status }) => status === 'missed');
  const lines = [
    ...rows.map(
      ({ name, status, tests, alerts }) =>
        `${name}: ${status === 'missed' ? 'MISSED' : `tests ${tests.length}, alerts ${alerts.length}`}`,
    ),
    `Accepted and not aired: ${notAired.length}`,
    `Alarms: ${alarms.length}`,
  ];
  return {
    title: `${station}, week of ${week}: ${isMissed ? 'something was missed' : 'all well'}`,
    body: lines.join('\n'),
    urgency: isMissed ? 'normal' : 'low',
  };
}
