// The variables that describe an alert to a child. They are samedec's, so that scripts written for it run unchanged.

import { eventInfo, originatorName, type Significance } from '../../same/events.js';
import type { SameHeader } from '../../same/header.js';
import { durationMinutes, headerTimes } from '../../same/time.js';

const LEVELS: Record<Significance, [letter: string, rank: string]> = {
  test: ['T', '0'],
  statement: ['S', '1'],
  emergency: ['E', '2'],
  watch: ['A', '3'],
  warning: ['W', '4'],
  unknown: ['', '5'],
};

/** The nearest quarter hour, or for a message that lasts over an hour, the nearest half hour. */
function purgeTime(expiresAt: Date, duration: string): Date {
  const stepMs = (durationMinutes(duration) <= 60 ? 15 : 30) * 60_000;
  return new Date(Math.round(expiresAt.getTime() / stepMs) * stepMs);
}

export function alertEnvironment(header: SameHeader, sampleRateHz: number, now: Date): Record<string, string> {
  const { name, significance, national } = eventInfo(header.event);
  // The station takes a demonstration for a test. samedec goes by its name, Practice/Demo Warning.
  const [letter, rank] = LEVELS[header.event === 'DMO' ? 'warning' : significance];
  const times = headerTimes(header, now);
  const unixTime = (time?: Date) => (time ? String(time.getTime() / 1000) : '');
  return {
    SAMEDEC_RATE: String(sampleRateHz),
    SAMEDEC_MSG: header.text,
    SAMEDEC_ORG: header.originator,
    SAMEDEC_ORIGINATOR: originatorName(header),
    SAMEDEC_EVT: header.event,
    SAMEDEC_EVENT: name,
    SAMEDEC_SIGNIFICANCE: letter,
    SAMEDEC_SIG_NUM: rank,
    SAMEDEC_LOCATIONS: header.locations.join(' '),
    SAMEDEC_ISSUETIME: unixTime(times?.issuedAt),
    SAMEDEC_PURGETIME: unixTime(times && purgeTime(times.expiresAt, header.duration)),
    SAMEDEC_IS_NATIONAL: national && header.locations.includes('000000') ? 'Y' : '',
  };
}
