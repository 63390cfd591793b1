// Finds SAME bursts in a stream of bytes, whatever stands around them.
//
//   AB AB ... AB  "ZCZC-ORG-EEE-PSSCCC+TTTT-JJJHHMM-LLLLLLLL-"      three times
//   AB AB ... AB  "NNNN"                                            three times
//
// Bit 7 may be either (47 CFR 11.31(a)(1)). With it masked, a preamble byte is a plus sign.

import { END_OF_MESSAGE, parseHeader } from '../../same/header.js';

/** With 31 locations a header has 252 characters. */
const MAX_LENGTH = 268;
/** Enough of a text's end to hold any start, and all that `WHOLE` looks at. */
const TAIL_LENGTH = 24;
export const START = 'ZCZC-';
const WHOLE = /\+\d{4}-\d{6,7}-.{8}-$/s;
/** What follows a header whose station ID is short or has no last dash, unless another header does. */
const BOUNDARY = /(\+\+|[\r\n])$/;
/** Far longer than the pauses of a USB adapter, and shorter than the gap between bursts on air. */
export const QUIET_MS = 700;
/** The longest burst with the longest gap, as when a board passes on each byte as it hears it. */
export const MESSAGE_GAP_MS = 10_000;

/** A header with ZCZC in place of any other opening word. */
export const asSent = (burst: string): string => burst.replace(/^[A-Z]+-/, START);

/** The header that a burst holds, if it is well formed from its first character. */
export function headerOf(burst: string): string | undefined {
  const text = parseHeader(burst)?.text;
  if (!text || !burst.startsWith(text)) return undefined;
  // Noise in the station ID would otherwise pass for its end.
  return text.endsWith('-') || !burst.slice(text.length, text.length + 9).includes('-') ? text : undefined;
}

export class BurstScanner {
  /** The header so far, or else the last few characters. */
  #text = '';
  #inHeader = false;
  #lastByteMs = 0;
  readonly #starts: string[];

  /** A header opens with one of `starts`, and is given with it. */
  constructor(starts = [START]) {
    this.#starts = starts;
  }

  /** Returns the text of each burst that ends: a header's, right or wrong, or `NNNN`. */
  push(bytes: Uint8Array, nowMs: number): string[] {
    // Silence is judged only when there is nothing to read, since bytes may have waited while the caller was held up.
    if (!bytes.length) return nowMs - this.#lastByteMs >= QUIET_MS && this.#text.endsWith('-') ? this.flush() : [];
    this.#lastByteMs = nowMs;
    const bursts: string[] = [];
    for (const byte of bytes) {
      const burst = this.#take(String.fromCharCode(byte & 0x7f));
      if (burst) bursts.push(burst);
    }
    return bursts;
  }

  /** A header that breaks off before its last dash may have lost part of its station ID, and is not given. */
  flush(): string[] {
    if (!(this.#inHeader && this.#text.endsWith('-') && headerOf(asSent(this.#text)))) return [];
    return [this.#end(this.#text)];
  }

  #take(character: string): string | undefined {
    const text = this.#text + character;
    const start = this.#starts.find((each) => text.endsWith(each));
    if (!this.#inHeader) {
      if (text.endsWith(END_OF_MESSAGE)) return this.#end(END_OF_MESSAGE);
      this.#text = start ?? text.slice(-TAIL_LENGTH);
      this.#inHeader = start !== undefined;
      return undefined;
    }
    this.#text = text;
    const tail = text.slice(-TAIL_LENGTH);
    const boundary = start ?? BOUNDARY.exec(tail)?.[0];
    if (boundary) {
      const burst = this.#end(text.slice(0, -boundary.length));
      if (start) [this.#text, this.#inHeader] = [start, true];
      return burst;
    }
    return WHOLE.test(tail) || text.length >= MAX_LENGTH ? this.#end(text) : undefined;
  }

  #end(burst: string): string {
    this.#text = '';
    this.#inHeader = false;
    return burst;
  }
}

/** Lets a header or an EOM through once, though its copies follow. */
export class OnceAMessage {
  #last = '';
  #lastMs = 0;

  /** Seeing a copy prolongs the message. */
  isRepeat(text: string, nowMs: number): boolean {
    const repeat = text === this.#last && nowMs - this.#lastMs <= MESSAGE_GAP_MS;
    if (repeat) this.#lastMs = nowMs;
    return repeat;
  }

  admit(text: string, nowMs: number): boolean {
    if (this.isRepeat(text, nowMs)) return false;
    [this.#last, this.#lastMs] = [text, nowMs];
    return true;
  }
}
