// Joins a header that a terminal, a printer or an e-mail has broken over lines. A line is taken for the rest of a
// header only if the two together follow the header's grammar, so a header that was really cut off stays so.

import { withoutOpeningStamp } from './log-stamp.js';

/** A pattern for every beginning of a run of characters, the empty one too, and after the whole run for `rest`. */
const beginnings = (characters: string[], rest: string): string =>
  characters.reduceRight((after, character) => `(?:${character}${after})?`, rest);
const times = (count: number, character: string): string[] => Array(count).fill(character);

const CODE = ['-', ...times(3, '[A-Za-z\\d]')];
const TIMES = beginnings(['\\+', ...times(4, '\\d'), '-', ...times(6, '\\d')], '\\d?(?:-[ -,.-~]{0,8})?');
const LOCATIONS = `(?:-\\d{6}){0,40}(?:-\\d{0,5}|${TIMES})`;
/** A header that stops before its last dash, at the end of a text. */
const UNFINISHED = new RegExp(`Z${beginnings([...'CZC', ...CODE, ...CODE], LOCATIONS)}$`, 'i');
const UP_TO_STATION = String.raw`^ZCZC-\w{3}-\w{3}(?:-\d{6})+\+\d{4}-\d{6,7}-`;
const FINISHED = new RegExp(`${UP_TO_STATION}(?:[ -,.-~]{8}-|(?=.{8}-)\\w+-[A-Z]+ *-|[ -,.-~]{1,7}-\\s*$)`, 'i');
const STATION_SO_FAR = new RegExp(`${UP_TO_STATION}(.*)`, 'i');
const STATION_LENGTH = 8;
const MAX_LENGTH = 600;

const unfinishedEnd = (text: string): string | undefined => UNFINISHED.exec(text)?.[0];

/** A line without its stamp, its indent or an e-mail's quotation marks. */
const contentOf = (line: string): string => withoutOpeningStamp(line).replace(/^[\s>]+/, '');

/** What `line` adds to an unfinished header, if it goes on with it. */
function restOf(header: string, line: string): string | undefined {
  const content = contentOf(line);
  if (/^ZCZC/i.test(content)) return undefined;
  const station = STATION_SO_FAR.exec(header)?.[1];
  if (station === undefined) {
    const joined = header + content.trimEnd();
    if (unfinishedEnd(joined) !== joined) return FINISHED.test(joined) ? content : undefined;
    return STATION_SO_FAR.test(joined) ? content : content.trimEnd();
  }
  // Wrapping eats spaces, which count in a station ID. Without its last dash, the rest of one might be any word.
  const lacking = STATION_LENGTH - station.length - content.indexOf('-');
  const hadSpaces = content.startsWith('-') || line.startsWith(`${' '.repeat(Math.max(lacking, 0))}${content}`);
  const rest = hadSpaces && !content.startsWith('--') ? ' '.repeat(Math.max(lacking, 0)) + content : content;
  return rest.trim() && FINISHED.test(header + rest) && (station || content[0] !== '-') ? rest : undefined;
}

/** Takes text in pieces of any size, and gives it back at once, except from a break that may lie inside a header. */
export class HeaderJoiner {
  /** The end of the present line, as far as it has been given back. */
  #line = '';
  /** The header before the break, the break with any empty lines, and the next line so far. */
  #held: { header: string; gap: string; next: string } | undefined;

  push(text: string): string {
    let given = '';
    for (const piece of text.match(/[\r\n \t]|[^\r\n \t]+/g) ?? []) given += this.#take(piece);
    return given;
  }

  /** For when nothing has come for a while. A header that cannot be read yet loses nothing by waiting on. */
  pause(): string {
    const held = this.#held;
    return held && (held.next || STATION_SO_FAR.test(held.header)) ? this.flush() : '';
  }

  flush(): string {
    if (!this.#held) return '';
    const { header, gap, next } = this.#held;
    const rest = contentOf(next) ? restOf(header, next) : undefined;
    this.#held = undefined;
    this.#line = (rest === undefined ? next : header + rest).slice(-MAX_LENGTH);
    return rest ?? gap + next;
  }

  #take(piece: string): string {
    const held = this.#held;
    const isBreak = piece === '\r' || piece === '\n';
    if (held) {
      if (held.gap.length + held.next.length > MAX_LENGTH || (isBreak && contentOf(held.next)))
        return this.flush() + this.#take(piece);
      if (isBreak) [held.gap, held.next] = [held.gap + held.next + piece, ''];
      else held.next += piece;
      return '';
    }
    const header = (isBreak || piece === ' ' || piece === '\t') && unfinishedEnd(this.#line);
    // Spaces may stand before a break, but in a station ID they are its own.
    if (header && (isBreak || (header.length >= 'ZCZC'.length && !STATION_SO_FAR.test(header)))) {
      this.#held = { header, gap: piece, next: '' };
      return '';
    }
    this.#line = isBreak ? '' : (this.#line + piece).slice(-MAX_LENGTH);
    return piece;
  }
}
