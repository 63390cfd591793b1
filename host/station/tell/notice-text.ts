// The words of a notice, and how urgent it is. No I/O and no clock.

import { type CapInfo, firstParameter } from '../../cap/alert.js';
import type { Notice, Urgency } from '../../devices/notices/notice.js';
import { eventInfo } from '../../same/events.js';
import { localTime } from '../../same/explain.js';
import { MAX_LOCATIONS } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import { describePlace } from '../../same/places.js';
import { defaultPriority } from '../decide/priority.js';
import { codeOf, factsOf, nameOf } from '../decide/standing.js';
import type { Hazard, Message } from '../hazard.js';
import type { WeeklyReport } from './report.js';

/** What a message came with, beyond what its hazard keeps. */
export interface Origin {
  source: string;
  /** For a header, its station ID. */
  sender?: string;
  info?: CapInfo;
}

export interface Local {
  nowMs: number;
  zone: string;
}

const MAX_NAMED_PLACES = 3;
const MAX_KEPT_LENGTH = 4000;
const EXTREME = 4;

export function urgencyOf(hazard: Hazard, message: Message): Urgency {
  const code = codeOf(hazard);
  const { threat, severity = 0 } = factsOf(message, hazard);
  const { significance } = eventInfo(code);
  if (significance === 'test') return 'low';
  const name = nameOf(hazard);
  const isWarning =
    /warning|emergency/i.test(name) ||
    (code ? defaultPriority(code) <= 2 || significance === 'unknown' : severity === EXTREME);
  if (isWarning) return threat === 2 || (code && defaultPriority(code) <= 1) ? 'urgent' : 'high';
  return /watch/i.test(name) || significance === 'watch' ? 'normal' : 'low';
}

function placeNames(codes: readonly string[]): string {
  const names = codes.slice(0, MAX_NAMED_PLACES).map((code) => describePlace(code).name);
  const last = codes.length > names.length ? `${codes.length - names.length} more` : names.pop();
  return names.length ? `${names.join('; ')} and ${last}` : (last ?? '');
}

function timeWords(timeMs: number, { nowMs, zone }: Local): string {
  const [{ clock, date }, today] = [localTime(new Date(timeMs), zone), localTime(new Date(nowMs), zone)];
  return date === today.date ? clock : `${clock} on ${date.replace(/, \d+$/, '')}`;
}

/** The weather service breaks its lines for a teleprinter. */
const flowed = (text = ''): string => text.trim().replace(/(?<!\n)[ \t]*\r?\n(?![\r\n*-])[ \t]*/g, ' ');

/** What to do, and then why, without the product's code that may open the description. */
function paragraphsOf(info: CapInfo): string[] {
  const lines = (info.description ?? '').trim().split('\n');
  if (lines[0]?.trim() === firstParameter(info, 'AWIPSidentifier')) lines.shift();
  return [...new Set([flowed(info.instruction), flowed(lines.join('\n'))])];
}

/** What the journal keeps of a message that has no header to tell of it. Its words are kept only if it is for here. */
export interface Headerless {
  name: string;
  places: string[];
  until: string;
  text: string;
}

export function describeHeaderless(hazard: Hazard, message: Message, info: CapInfo): Headerless {
  const isHere = hazard.places.length > 0 && locationsTouch(message.locations, hazard.places);
  const places = isHere ? hazard.places : message.locations.slice(0, MAX_LOCATIONS);
  const text = [`${places.length ? titleOf(hazard, places) : nameOf(hazard)}.`, ...(isHere ? paragraphsOf(info) : [])]
    .filter(Boolean)
    .join(' ');
  return {
    name: nameOf(hazard),
    places,
    until: new Date(message.untilMs).toISOString(),
    text: text.slice(0, MAX_KEPT_LENGTH),
  };
}

export const titleOf = (hazard: Hazard, places: readonly string[]): string =>
  `${nameOf(hazard)} for ${placeNames(places)}`;

export function hazardNotice(
  { hazard, message }: { hazard: Hazard; message: Message },
  { places, isWorse }: { places: readonly string[]; isWorse: boolean },
  { source, sender, info }: Origin,
  local: Local,
): Notice {
  const facts = factsOf(message, hazard);
  const title = titleOf(hazard, places);
  const isEmergency = facts.threat === 2 && ['TOR', 'FFW'].includes(codeOf(hazard));
  const prefix = message.isUnconfirmed ? 'Unconfirmed: ' : isEmergency ? 'Emergency: ' : isWorse ? 'Now worse: ' : '';
  const paragraphs = [
    `${title}, until ${timeWords(facts.untilMs, local)}.`,
    message.isUnconfirmed && 'The header was recovered from a weak signal, and may be wrong. Check another source.',
    ...(info ? paragraphsOf(info) : []),
    info
      ? info.senderName && `From ${info.senderName.replace(/^\d+,/, '')}.`
      : `Heard on ${source}${sender ? `, from ${sender}` : ''}.`,
  ];
  return { title: prefix + title, body: paragraphs.filter(Boolean).join('\n\n'), urgency: urgencyOf(hazard, message) };
}

/** `others` are still in force there, so that no one takes this for a clear sky. */
export function allClearNotice(hazard: Hazard, places: readonly string[], why: string, others: Hazard[]): Notice {
  const title = titleOf(hazard, places);
  const rest = others.length ? ` Still in force: ${[...new Set(others.map(nameOf))].join(', ')}.` : '';
  return { title: `Ended: ${title}`, body: `The ${title} has ended: ${why}.${rest}`, urgency: 'low' };
}

export function reportNotice({ week, received, sent, notAired, alarms }: WeeklyReport, station: string): Notice {
  const rows = [...received.map((row) => ({ ...row, name: `Received from ${row.source}` })), { ...sent, name: 'Sent' }];
  const isMissed = notAired.length > 0 || rows.some(({ status }) => status === 'missed');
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
