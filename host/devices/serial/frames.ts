// The bytes that each output protocol sends, from public descriptions.
//
//   raw           16 x AB, HEADER, three times; at the end 16 x AB, "NNNN", three times
//   sage-status   "local:" HEADER CR LF  text CR LF
//   sage-news     "<ENDECSTART>" CR LF  status line CR LF  text CR LF  HEADER CR LF  "<ENDECEND>" CR LF
//   cgen          02  severity digit  text  03

import { eventInfo } from '../../same/events.js';
import { END_OF_MESSAGE, parseHeader } from '../../same/header.js';
import type { OutputProtocol, SerialAlert } from './serial.js';

const MAX_TEXT_LENGTH = 2000;
const LOOKALIKES: [RegExp, string][] = [
  [/[\u2018\u2019]/g, "'"],
  [/[\u201c\u201d]/g, '"'],
  [/[\u2010-\u2015]/g, '-'],
  [/[\p{M}\p{Cf}\xa1\xbf]/gu, ''],
  [/[\s\p{Cc}]+/gu, ' '],
  [/[^ -~]/gu, '?'],
];

/** One line of ASCII, which can neither end its frame nor pass for another alert. */
function plain(text: string): string {
  const ascii = LOOKALIKES.reduce((done, [from, to]) => done.replace(from, to), text.normalize('NFKD'));
  const inert = ascii.trim().replace(/Z(?=CZC)|<(?=ENDEC)|N(?=NNN)/gi, '$& ');
  return inert.length > MAX_TEXT_LENGTH ? `${inert.slice(0, MAX_TEXT_LENGTH - 3)}...` : inert;
}

/** 1 is the most severe, and 3 is for tests. */
function severity(header: string): number {
  const { significance } = eventInfo(parseHeader(header)?.event ?? '');
  if (significance === 'test') return 3;
  return significance === 'watch' || significance === 'statement' ? 2 : 1;
}

const bursts = (text: string): string => ('\xab'.repeat(16) + text).repeat(3);
const lines = (...parts: string[]): string => parts.map((part) => `${part}\r\n`).join('');

/** Such as `06/08/26 14:29:00`, in this machine's time zone. */
function stamp(time: Date): string {
  const join = (numbers: number[], separator: string) => numbers.map((n) => String(n).padStart(2, '0')).join(separator);
  const date = join([time.getMonth() + 1, time.getDate(), time.getFullYear() % 100], '/');
  return `${date} ${join([time.getHours(), time.getMinutes(), time.getSeconds()], ':')}`;
}

export function alertFrame(protocol: OutputProtocol, alert: SerialAlert, time: Date): Buffer {
  const { status = 'local' } = alert;
  const header = alert.header.replace(/[^ -~]/g, '?');
  const text = plain(alert.text);
  const frames = {
    raw: bursts(header),
    'sage-status': lines(`${status}:${header}`, text),
    'sage-news': lines('<ENDECSTART>', `Local Alert sent at ${stamp(time)}`, text, header, '<ENDECEND>'),
    cgen: `\x02${severity(header)}${text}\x03`,
  };
  return Buffer.from(frames[protocol], 'latin1');
}

/** Empty for every protocol but `raw`. */
export function eomFrame(protocol: OutputProtocol): Buffer {
  return Buffer.from(protocol === 'raw' ? bursts(END_OF_MESSAGE) : '', 'latin1');
}
