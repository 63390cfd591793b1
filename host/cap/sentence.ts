// The FCC required text (ECIG 3.6.4.1): one sentence with the originator, event, places and valid period. It is made
// from the header alone, in the terms of 47 CFR 11.31, so it says what a station downstream will say.

import { eventInfo, originatorName } from '../same/events.js';
import type { HeaderFields } from '../same/header.js';
import { describePlace, type MarineZones } from '../same/places.js';
import { durationMinutes } from '../same/time.js';
import { type LocalTime, localTime, type Zone } from './local-time.js';
import { MAX_TEXT_LENGTH, shorten } from './shorten.js';
import { SPANISH_SUBJECTS, spanishEvent, spanishPlace } from './spanish.js';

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
  messageFrom: 'Mensaje de',
};

function period({ fields, sentMs, zone }: SentenceFacts, wording: Wording): string {
  const from = localTime(sentMs, zone);
  const until = localTime(sentMs + durationMinutes(fields.duration) * 60_000, zone);
  const firstDate = from.day === until.day ? '' : wording.date(from);
  return wording.period(from.clock + firstDate, until.clock + wording.date(until));
}

export function requiredSentence(facts: SentenceFacts, wording: Wording): string {
  const { originator, event, locations } = facts.fields;
  const names = [...new Set(locations)].map((code) => wording.place(code, facts.marineZones));
  const last = names.pop();
  const places =
    names.length > 1 ? `${names.join('; ')}; ${wording.and} ${last}` : [...names, last].join(` ${wording.and} `);
  const opening = `${wording.opening(originator, event)} `;
  const closing = `, ${period(facts, wording)}.`;
  // Thirty-one marine zones can pass the limit by themselves. The list gives way, so that the period survives.
  return opening + shorten(places, MAX_TEXT_LENGTH - opening.length - closing.length) + closing;
}
