// Judges a header's text against 47 CFR 11.31(b) to (f).

import { eventInfo, ORIGINATOR_CODES } from '../same/events.js';
import { MAX_LOCATIONS, parseHeader } from '../same/header.js';
import { MARINE_AREAS, STATES } from '../same/regions.js';
import { isValidDuration, isValidIssueTime } from '../same/time.js';
import type { BurstReport, Check, MessageReport } from './report.js';
import { check, rule } from './verdict.js';

const FORM = rule('11.31(c)', 'ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-');

/** A burst as clean as this has no bit in error, unless a dropout has also broken its form. */
const CLEAR_SINAD_DB = 20;

/** The rule lists states and marine areas, but not counties. */
function isListed(code: string): boolean {
  const region = Number(code.slice(1, 3));
  return code === '000000' || STATES.has(region) || MARINE_AREAS.has(region);
}

export const mostAlike = (bursts: BurstReport[]): number =>
  Math.max(0, ...bursts.map((burst) => bursts.filter((other) => other.text === burst.text).length));

/** Where there is a header, the decoder has the last word: an echo can give two bursts the same mistakes. */
function checkMatch(headers: BurstReport[], validation: MessageReport['validation']): Check {
  const result = (measured: string, isWithin?: boolean) =>
    check('headers-match', 'Headers match', rule('11.33(a)(10)', '2 exactly alike'), measured, isWithin);
  const alike = mostAlike(headers);
  if (validation === 'matched')
    return result(alike > 1 ? `${alike} of ${headers.length} alike` : '2 alike, on a second reading', true);
  if (alike < 2) return result('no two alike', false);
  const areSure = !validation && mostAlike(headers.filter(({ doubtful }) => !doubtful.length)) > 1;
  return result(
    `${alike} of ${headers.length} alike${areSure ? '' : ', but too unclear to count'}`,
    areSure || undefined,
  );
}

/** A decoder needs only two alike, but an encoder has to send the same header each time. Damage is not held against it. */
function checkSame(headers: BurstReport[]): Check {
  const clear = headers.filter(({ sinadDb, text }) => sinadDb >= CLEAR_SINAD_DB && parseHeader(text)?.text === text);
  const texts = new Set(clear.map(({ text }) => text));
  const result = (measured: string, isWithin?: boolean) =>
    check('headers-same', 'Headers the same', rule('11.31(c)', 'one header, repeated'), measured, isWithin);
  if (mostAlike(headers) === headers.length) return result('all alike', true);
  return texts.size > 1
    ? result(`${texts.size} different texts`, false)
    : result('not all are clear enough to compare');
}

export function checkText({
  header,
  validation,
  bursts,
}: Pick<MessageReport, 'header' | 'validation' | 'bursts'>): Check[] {
  const headers = bursts.filter(({ kind }) => kind === 'header');
  if (!headers.length) return [];
  const text = header ?? headers.find(({ doubtful }) => !doubtful.length)?.text;
  if (text === undefined) return [check('header-form', 'Header form', FORM, 'no burst is clear enough', undefined)];
  const fields = parseHeader(text);
  if (!fields) return [check('header-form', 'Header form', FORM, 'malformed', false)];

  const { originator, event, locations, duration, issued, station } = fields;
  const isClosed = fields.text.endsWith(`${station}-`);
  const strangers = locations.filter((code) => !isListed(code));
  const places = `${locations.length}${strangers.length ? `, but no state or waters match ${strangers.slice(0, 3).join(', ')}` : ''}`;
  const checks = [
    check('header-form', 'Header form', FORM, isClosed ? 'well formed' : 'no final dash', isClosed),
    check(
      'originator',
      'Originator',
      rule('11.31(d)', ORIGINATOR_CODES.join(', ')),
      originator,
      ORIGINATOR_CODES.includes(originator),
    ),
    check('event', 'Event', rule('11.31(e)', "in the rule's table"), event, eventInfo(event).listed === 'part11'),
    check(
      'locations',
      'Locations',
      rule('11.31(c), (f)', `1 to ${MAX_LOCATIONS}, in listed states or waters`),
      places,
      locations.length <= MAX_LOCATIONS && !strangers.length,
    ),
    check(
      'duration',
      'Valid period',
      rule('11.31(c)', '15-minute steps to an hour, then 30'),
      duration,
      isValidDuration(duration),
    ),
    check(
      'issued',
      'Issue time',
      rule('11.31(c)', 'a day from 001 to 366, then HHMM'),
      issued,
      isValidIssueTime(issued),
    ),
    check(
      'station',
      'Station ID',
      rule('11.31(b), (c)', '8 characters, no dash or plus'),
      `"${station}", ${station.length} characters`,
      /^[^+-]{8}$/.test(station),
    ),
  ];
  return headers.length < 2 ? checks : [...checks, checkMatch(headers, validation), checkSame(headers)];
}
