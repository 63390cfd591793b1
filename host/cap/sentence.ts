// The FCC required text (ECIG 3.6.4.1): one sentence with the originator, event, places and valid period. It is made
// from the header alone, in the terms of 47 CFR 11.31, so it says what a station downstream will say.

import { eventInfo, originatorName } from '../same/events.js';
import type { HeaderFields } from '../same/header.js';
import { describePlace, type MarineZones } from '../same/places.js';
import { durationMinutes } from '../same/time.js';
import type { CapInfo } from './alert.js';
import { type LocalTime, localTime, type Zone } from './local-time.js';
import { MAX_TEXT_LENGTH, shorten } from './shorten.js';
import { SPANISH_SUBJECTS, spanishEvent, spanishPlace } from './spanish.js';
import { endsEvent, eventVtecsOf } from './vtec.js';

export interface SentenceFacts {
  fields: Omit<HeaderFields, 'station'>;
  /** Gives the year, which a header lacks. */
  sentMs: number;
  zone: Zone;
  marineZones?: MarineZones;
}

export interface Wording {
  language: string;
  opening(originator: string, event: string): string;
  place(code: string, marineZones?: MarineZones): string;
  and: string;
  date(time: LocalTime): string;
  period(from: string, until: string): string;
  /** With no `from` it has begun, and with no `until` it holds until further notice. */
  inEffect(from: string | undefined, until: string | undefined): string;
  /** What introduces the sender's name (ECIG 3.6.4). */
  messageFrom: string;
}

const ENGLISH_MONTHS = 'January February March April May June July August September October November December';
const SPANISH_MONTHS = 'enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre';

export const ENGLISH: Wording = {
  language: 'en-US',
  opening(originator, event) {
    const issuer = originatorName({ originator, station: '' });
    const subject = originator === 'CIV' ? `${issuer} have` : `${originator === 'EAS' ? 'An' : 'The'} ${issuer} has`;
    const { name } = eventInfo(event);
    return `${subject} issued ${/^[AEIOU]/.test(name) ? 'an' : 'a'} ${name} for`;
  },
  place: (code, marineZones) => describePlace(code, { marineZones }).name,
  and: 'and',
  date: ({ year, month, day }) => ` on ${ENGLISH_MONTHS.split(' ')[month - 1]} ${day}, ${year}`,
  period: (from, until) => `from ${from} until ${until}`,
  inEffect: (from, until = 'further notice') =>
    `The alert itself is in effect ${from ? `from ${from} ` : ''}until ${until}.`,
  messageFrom: 'Message from',
};

const theHour = (time: string): string => `${time.startsWith('1:') ? 'la' : 'las'} ${time}`;

export const SPANISH: Wording = {
  language: 'es-US',
  opening: (originator, event) => `${SPANISH_SUBJECTS[originator]} emitido ${spanishEvent(event)} para`,
  place: spanishPlace,
  and: 'y',
  date: ({ year, month, day }) => ` del ${day} de ${SPANISH_MONTHS.split(' ')[month - 1]} de ${year}`,
  period: (from, until) => `desde ${theHour(from)} hasta ${theHour(until)}`,
  inEffect: (from, until) =>
    `La alerta en sí está vigente ${from ? `desde ${theHour(from)} ` : ''}hasta ${until ? theHour(until) : 'nuevo aviso'}.`,
  messageFrom: 'Mensaje de',
};

function period({ fields, sentMs, zone }: SentenceFacts, wording: Wording): string {
  const from = localTime(sentMs, zone);
  const until = localTime(sentMs + durationMinutes(fields.duration) * 60_000, zone);
  const firstDate = from.day === until.day ? '' : wording.date(from);
  return wording.period(from.clock + firstDate, until.clock + wording.date(until));
}

/** A header's period is rounded up, so it seldom ends on the minute that its hazard does. */
const ROUNDING_MS = 15 * 60_000;

/**
 * The required sentence may give only the header's period, which for the weather service is that of the message. Where
 * the hazard has other times, this follows it and gives them: ECIG 3.6.4.1 sets a minimum. Otherwise it is empty.
 */
export function hazardPeriod(info: CapInfo, { fields, sentMs, zone }: SentenceFacts, wording: Wording): string {
  const vtec = eventVtecsOf(info).find((each) => !endsEvent(each));
  if (!vtec) return '';
  const { beginMs = sentMs, endMs } = vtec;
  const isToCome = beginMs > sentMs + ROUNDING_MS;
  const apartMs = Math.abs((endMs ?? Infinity) - sentMs - durationMinutes(fields.duration) * 60_000);
  if (!isToCome && apartMs <= ROUNDING_MS) return '';
  const words = (timeMs: number) => localTime(timeMs, zone).clock + wording.date(localTime(timeMs, zone));
  return wording.inEffect(isToCome ? words(beginMs) : undefined, endMs ? words(endMs) : undefined);
}

/** `more` is a further sentence. */
export function requiredSentence(facts: SentenceFacts, wording: Wording, more = ''): string {
  const { originator, event, locations } = facts.fields;
  const names = [...new Set(locations)].map((code) => wording.place(code, facts.marineZones));
  const last = names.pop();
  const places =
    names.length > 1 ? `${names.join('; ')}; ${wording.and} ${last}` : [...names, last].join(` ${wording.and} `);
  const opening = `${wording.opening(originator, event)} `;
  const closing = `, ${period(facts, wording)}.${more && ` ${more}`}`;
  // Thirty-one marine zones can pass the limit by themselves. The list gives way, so that the period survives.
  return opening + shorten(places, MAX_TEXT_LENGTH - opening.length - closing.length) + closing;
}
