// The bytes that each output protocol sends, from public descriptions.
//
//   raw           16 x AB, HEADER, three times; at the end 16 x AB, "NNNN", three times
//   sage-status   "local:" HEADER CR LF  text CR LF
//   sage-news     "<ENDECSTART>" CR LF  status line CR LF  text CR LF  HEADER CR LF  "<ENDECEND>" CR LF
//   cgen          02  severity digit  text  03

import { eventInfo } from '../../same/events.js';
import { END_OF_MESSAGE, parseHeader } from '../../same/header.js';
import type { OutputProtocol, SerialAlert } from './serial.js';

const MAX_CHARACTERS = 2000;
/** Less of a language than this would not even name the event. */
const MIN_CHARACTERS = 80;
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
  return ascii.trim().replace(/Z(?=CZC)|<(?=ENDEC)|N(?=NNN)/gi, '$& ');
}

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 3)}...` : text);

/** One crawl (ECIG 3.7). The first language is never cut for another, since its instructions come last. */
function crawl({ text, otherTexts = [], maxCharacters = MAX_CHARACTERS }: SerialAlert): string {
  let whole = cut(plain(text), maxCharacters);
  const others = otherTexts.map(plain);
  for (const [index, other] of others.entries()) {
    const room = maxCharacters - whole.length - 1;
    const later = others.slice(index + 1);
    const share = Math.max(Math.floor(room / (later.length + 1)), room - ['', ...later].join(' ').length);
    if (room >= Math.min(other.length, MIN_CHARACTERS)) whole += ` ${cut(other, Math.max(share, MIN_CHARACTERS))}`;
  }
  return whole;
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
  const text = crawl(alert);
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
