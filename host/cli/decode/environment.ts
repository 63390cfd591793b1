// The variables that describe an alert to a child. They are samedec's, so that scripts written for it run unchanged.

import { eventInfo, originatorName, type Significance } from '../../same/events.js';
import type { SameHeader } from '../../same/header.js';
import { headerTimes } from '../../same/time.js';

const LEVELS: Record<Significance, [letter: string, rank: string]> = {
  test: ['T', '0'],
  statement: ['S', '1'],
  emergency: ['E', '2'],
  watch: ['A', '3'],
  warning: ['W', '4'],
  unknown: ['', '5'],
};

export function alertEnvironment(header: SameHeader, sampleRateHz: number, now: Date): Record<string, string> {
  const { name, significance, national } = eventInfo(header.event);
  const times = headerTimes(header, now);
  const unixTime = (time?: Date) => (time ? String(time.getTime() / 1000) : '');
  return {
    SAMEDEC_RATE: String(sampleRateHz),
    SAMEDEC_MSG: header.text,
    SAMEDEC_ORG: header.originator,
    SAMEDEC_ORIGINATOR: originatorName(header),
    SAMEDEC_EVT: header.event,
    SAMEDEC_EVENT: name,
    SAMEDEC_SIGNIFICANCE: LEVELS[significance][0],
    SAMEDEC_SIG_NUM: LEVELS[significance][1],
    SAMEDEC_LOCATIONS: header.locations.join(' '),
    SAMEDEC_ISSUETIME: unixTime(times?.issuedAt),
    SAMEDEC_PURGETIME: unixTime(times?.expiresAt),
    SAMEDEC_IS_NATIONAL: national ? 'Y' : '',
  };
}
