// Finds headers in text as people have it: logs, other decoders' output, and what was typed or pasted from a page.

import { TocsinError } from '../errors.js';
import { eventInfo, ORIGINATOR_CODES } from './events.js';
import { END_OF_MESSAGE, findHeaders, type SameHeader } from './header.js';
import { withoutStamp } from './log-stamp.js';
import { HeaderJoiner } from './wrapped.js';

/** Why a header may not be what was sent: errors show in it, it is a single copy, or it was voted from unequal ones. */
export type Doubt = 'damaged' | 'burst' | 'recovered';

export interface LineContent {
  headers: { header: SameHeader; doubt?: Doubt }[];
  /** The line is an end of message. */
  ends: boolean;
  /** The line, if a header starts in it that cannot be read. */
  unreadable?: string;
}

/** Our decoder board opens a recovered header with this in place of ZCZC, so that no reader can take it for a match. */
export const RECOVERED_START = 'RECOVERED-';

const MAX_LINE_LENGTH = 1 << 20;
const EOM_LINE = new RegExp(`(?:^|\\W)${END_OF_MESSAGE}\\W*$`, 'i');
/** How `decode` and multimon-ng label one of a message's three copies. */
const BURST_LABEL = /(?:^|\W)(?:burst|EAS \(part\)): /;
/** In a station ID's place: a byte that cannot be sent, or `decode`'s way to print one. */
const BAD_STATION = /^[^-]{0,7}(?:\\x[\da-f]{2}|[^ -~\t][^-]{0,7}-)/;

/** Undoes what word processors and web pages do to dashes and spaces. */
const plainMarks = (text: string): string =>
  text
    .replace(/[\p{Pd}\u2212\u00ad]/gu, '-')
    .replace(/[\uff01-\uff5e\p{Zs}]/gu, (mark) => mark.normalize('NFKC'))
    .replace(/[\u200b-\u200f\u2060]/g, '');

/**
 * A header that does not open with capitals was typed, and so is all put into them. After a true ZCZC only known
 * codes are, since some encoders do send small letters.
 */
function inCapitals(line: string): string {
  const typed = line.replace(/(?!ZCZC)[Zz][Cc][Zz][Cc] ?-.*?(?=ZCZC|$)/gs, (rest) => rest.toUpperCase());
  return typed
    .replace(/ZCZC(?= -|- )(?: ?[-+] ?\w{3,7}(?= ?[-+])){4,40}(?: -(?: (?=\S))?|-)/g, (start) =>
      start.replaceAll(' ', ''),
    )
    .replace(/(?<=ZCZC-)(\w{3})-(\w{3})/g, (_, originator: string, event: string) => {
      const [bigOriginator, bigEvent] = [originator.toUpperCase(), event.toUpperCase()];
      const isEvent = eventInfo(bigEvent).listed !== 'no';
      return `${ORIGINATOR_CODES.includes(bigOriginator) ? bigOriginator : originator}-${isEvent ? bigEvent : event}`;
    });
}

/** The header in a JSON line of `decode` or multimon-ng, so that JSON's own marks never pass for a station ID. */
function fromJson(line: string): { text: string; doubt?: Doubt } | undefined {
  const json = withoutStamp(line).trim();
  if (!json.startsWith('{')) return undefined;
  try {
    const { type, header, validation, header_begin = 'ZCZC', last_message, end_of_message } = JSON.parse(json);
    if (type === 'eom' || end_of_message) return { text: END_OF_MESSAGE };
    if (type === 'burst') return { text: '' };
    if (typeof last_message === 'string') return { text: `${header_begin}${last_message}` };
    const doubt = validation === 'recovered' ? validation : undefined;
    return typeof header === 'string' ? { text: header, doubt } : undefined;
  } catch {
    return undefined;
  }
}

function fromPlainText(line: string): { text: string; doubt?: Doubt } {
  const text = line.replace(new RegExp(`${RECOVERED_START}(?=\\w{3}-\\w{3}-\\d)`, 'g'), 'ZCZC-');
  return { text, doubt: text !== line ? 'recovered' : BURST_LABEL.test(line) ? 'burst' : undefined };
}

function readLine(line: string): LineContent {
  const source = fromJson(line) ?? fromPlainText(line);
  const text = inCapitals(source.text);
  let end = 0;
  const headers = findHeaders(text).map((header): LineContent['headers'][number] => {
    end = text.indexOf(header.text, end) + header.text.length;
    const stationAt = end - header.station.length - Number(header.text.endsWith('-'));
    return { header, doubt: BAD_STATION.test(text.slice(stationAt, end + 16)) ? 'damaged' : source.doubt };
  });
  if (headers.length) return { headers, ends: false };
  if (text.includes('ZCZC')) return { headers: [], ends: false, unreadable: line };
  return { headers: [], ends: EOM_LINE.test(withoutStamp(text).slice(-200)) };
}

/** Takes text in pieces of any size. A header that is wrapped over lines counts as on its first. */
export class HeaderLines {
  readonly #joiner = new HeaderJoiner();
  #unfinished = '';

  push(text: string): LineContent[] {
    return this.#read(this.#joiner.push(plainMarks(text)));
  }

  /** For when nothing has come for a while. */
  pause(): LineContent[] {
    return this.#read(this.#joiner.pause());
  }

  flush(): LineContent[] {
    return this.#read(`${this.#joiner.flush()}\n`);
  }

  #read(text: string): LineContent[] {
    const lines = (this.#unfinished + text).split(/[\r\n]/);
    this.#unfinished = lines.pop() ?? '';
    if (this.#unfinished.length > MAX_LINE_LENGTH) {
      throw new TocsinError('A line of the input is over 1 MB. Give text, or for audio use `tocsin decode`.');
    }
    return lines.filter(Boolean).map(readLine);
  }
}
