// Finds PDUs in text as people have it: hex, a hex dump, or what a modem prints, with or without a time on each line.
//
//   +CBM: <bytes>                                        PDU mode; the hex follows, on this line or the next
//   +CBM: <serial>,<identifier>,<DCS>,<page>,<pages>     text mode; the page's text follows

import { TocsinError } from '../errors.js';
import { withoutOpeningStamp, withoutStamp } from '../same/log-stamp.js';
import { CR, gsmCodes, packSeptets } from './alphabet.js';
import { fromHex, gsmPage, hexDigits } from './pdu.js';
import { alphabetOf, PAGE_BYTES } from './text.js';
import { type HexLine, PduJoiner } from './wrapped.js';

/** `line` counts from 1. `text` is the line that could not be read. */
export type PduLine = { line: number; pdu: Uint8Array } | { line: number; error: string; text: string };

/** Ample for the longest PDU written as `0x12, `. */
const MAX_LINE_LENGTH = 32_768;
const PDU_MODE = /^\+CBM:\s*(\d+)(?:[\s,]+(.*))?$/is;
const TEXT_MODE = /^\+CBM:\s*(\d+(?:\s*,\s*\d+){4})$/i;
/** Comments, and a modem's echoes, replies and other reports. */
const CHATTER = /^(#|\/\/|AT([+&^$#]|[EIZV]\d?$|$)|[+^](?!CBM:)[A-Z]+\b|(OK|ERROR|RING|RDY|NO CARRIER)$)/i;

function textModePage(fields: number[], text: string): Uint8Array {
  const [serial = 0, messageId = 0, dcs = 0, page = 0, pages = 0] = fields;
  if (Math.max(serial, messageId) > 0xffff || dcs > 0xff || Math.max(page, pages) > 15) {
    throw new TocsinError('The numbers after +CBM are out of range.');
  }
  // The modem prints only 7-bit pages as text, and the rest as hex.
  const septets = [...text].flatMap((character) => gsmCodes(character) ?? gsmCodes('?') ?? []);
  if (septets.length % 8 === 7 || !septets.length) septets.push(CR);
  const content = alphabetOf(dcs) === 'gsm7' ? packSeptets(septets) : fromHex(text);
  if (content.length > PAGE_BYTES) throw new TocsinError('The text after +CBM is longer than a page.');
  return gsmPage({ messageId, serial, dcs }, page, pages, content);
}

/** A dump's offset and, after the bytes, their characters. */
const DUMP_ROW =
  /^([\da-f]{4,8})(?::\s+((?:[\da-f]{2,4} ?){1,16})|\s+((?:[\da-f]{2}(?: {1,2}|$))+))(?:(?<= ) *\S.{0,17})?$/i;

function toPduLine({ line, text, digits, promisedBytes = 0 }: HexLine): PduLine {
  try {
    const pdu = fromHex(digits);
    if (pdu.length >= promisedBytes) return { line, pdu };
    return { line, text, error: `The PDU is cut short: +CBM announced ${promisedBytes} bytes and ${pdu.length} came.` };
  } catch (error) {
    return { line, text, error: (error as Error).message };
  }
}

/** Takes text in pieces of any size, and holds at most one line and one PDU. */
export class PduReader {
  readonly #joiner: PduJoiner | undefined;
  #rest = '';
  #line = 0;
  #afterCr = false;
  /** The offset that a dump's next row would have. */
  #dumpBytes = 0;
  /** What the last +CBM line promised. */
  #expected: { bytes: number } | { fields: number[]; ending: string; text: string; isStamped: boolean } | undefined;

  /** With `wrapped`, a PDU may run over lines. A short page then waits for the next line, `pause` or `flush`. */
  constructor({ wrapped = false } = {}) {
    this.#joiner = wrapped ? new PduJoiner() : undefined;
  }

  push(chunk: string): PduLine[] {
    const found: PduLine[] = [];
    for (const [piece, body = '', ending = ''] of chunk.matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
      if (!piece) continue;
      // The LF of a CR LF may come in the next chunk.
      const splitEnding = this.#afterCr && piece === '\n';
      this.#afterCr = ending === '\r';
      if (splitEnding) continue;
      this.#rest = (this.#rest + body).slice(0, MAX_LINE_LENGTH + 1);
      if (ending) found.push(...this.#endLine(ending.charAt(0)));
    }
    return found;
  }

  /** For when nothing has come for a while. */
  pause(): PduLine[] {
    return this.#joiner?.pause().map(toPduLine) ?? [];
  }

  /** Reads a last line that has no line ending. */
  flush(): PduLine[] {
    return [...(this.#rest || this.#expected ? this.#endLine('\r') : []), ...this.#endPdu()];
  }

  #endPdu(): PduLine[] {
    return this.#joiner?.flush().map(toPduLine) ?? [];
  }

  #endLine(ending: string): PduLine[] {
    const text = this.#rest;
    this.#rest = '';
    const line = ++this.#line;
    try {
      return this.#read(text, line, ending);
    } catch (error) {
      if (!(error instanceof TocsinError)) throw error;
      this.#expected = undefined;
      return [...this.#endPdu(), { line, error: error.message, text }];
    }
  }

  #read(raw: string, line: number, ending: string): PduLine[] {
    if (raw.length > MAX_LINE_LENGTH) throw new TocsinError('The line is far too long for a PDU: give one a line.');
    const text = withoutStamp(raw)
      .replace(/^[\s>]+/, '')
      .trimEnd();
    const expected = this.#expected;
    if (expected && 'fields' in expected && !/^\+CBM:/i.test(text)) {
      // An alert's own words may open with a time.
      expected.text += expected.isStamped ? withoutOpeningStamp(raw) : raw;
      // A modem ends its own lines with CR LF, so a bare LF belongs to the alert.
      if (expected.ending === '\r' && ending === '\n' && expected.text.length < 2 * PAGE_BYTES) {
        expected.text += '\n';
        return [];
      }
      this.#expected = undefined;
      return [{ line, pdu: textModePage(expected.fields, expected.text) }];
    }
    if (!text) return [];
    // A dump ends with its size.
    const endsDump =
      this.#dumpBytes > 0 && /^[\da-f]{4,8}$/i.test(text) && Number.parseInt(text, 16) === this.#dumpBytes;
    if (endsDump || CHATTER.test(text)) return this.#endPdu();
    const fields = TEXT_MODE.exec(text)?.[1]?.split(',').map(Number);
    const [, length, hex] = PDU_MODE.exec(text) ?? [];
    const announced = length ? { bytes: Number(length) } : undefined;
    this.#expected = fields
      ? { fields, ending, text: '', isStamped: text !== raw.trim() }
      : hex
        ? undefined
        : announced;
    if (this.#expected) return this.#endPdu();
    const promisedBytes = (announced ?? (expected && 'bytes' in expected ? expected : undefined))?.bytes;
    const found = { line, text: raw, digits: hexDigits(hex ?? this.#withoutOffset(text)), promisedBytes };
    return (this.#joiner?.push(found) ?? [found]).map(toPduLine);
  }

  #withoutOffset(text: string): string {
    const [, offset = '', groups, bytes] = DUMP_ROW.exec(text) ?? [];
    const at = Number.parseInt(offset, 16);
    const row = at === 0 || at === this.#dumpBytes ? (groups ?? bytes) : undefined;
    this.#dumpBytes = row ? at + hexDigits(row).length / 2 : 0;
    return row ?? text;
  }
}
