// Finds PDUs in text as people have it: hex, one a line, or what a modem prints.
//
//   +CBM: <bytes>                                        PDU mode; the hex follows, on this line or the next
//   +CBM: <serial>,<identifier>,<DCS>,<page>,<pages>     text mode; the page's text follows

import { TocsinError } from '../errors.js';
import { CR, gsmCodes, packSeptets } from './alphabet.js';
import { fromHex, gsmPage } from './pdu.js';
import { alphabetOf, PAGE_BYTES } from './text.js';

/** `line` counts from 1. `text` is the line that could not be read. */
export type PduLine = { line: number; pdu: Uint8Array } | { line: number; error: string; text: string };

/** Ample for the longest PDU written as `0x12, `. */
const MAX_LINE_LENGTH = 32_768;
const PDU_MODE = /^\+CBM:\s*(\d+)(?:[\s,]+(.*))?$/i;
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

/** Takes text in pieces of any size, and holds at most one line. */
export class PduReader {
  #rest = '';
  #line = 0;
  #afterCr = false;
  /** What the last +CBM line promised. */
  #expected: { bytes: number } | { fields: number[]; ending: string; text: string } | undefined;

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

  /** Reads a last line that has no line ending. */
  flush(): PduLine[] {
    return this.#rest || this.#expected ? this.#endLine('\r') : [];
  }

  #endLine(ending: string): PduLine[] {
    const text = this.#rest;
    this.#rest = '';
    const line = ++this.#line;
    try {
      const pdu = this.#read(text, ending);
      return pdu ? [{ line, pdu }] : [];
    } catch (error) {
      if (!(error instanceof TocsinError)) throw error;
      this.#expected = undefined;
      return [{ line, error: error.message, text }];
    }
  }

  #read(raw: string, ending: string): Uint8Array | undefined {
    if (raw.length > MAX_LINE_LENGTH) throw new TocsinError('The line is far too long for a PDU: give one a line.');
    const text = raw.trim();
    const expected = this.#expected;
    if (expected && 'fields' in expected && !/^\+CBM:/i.test(text)) {
      expected.text += raw;
      // A modem ends its own lines with CR LF, so a bare LF belongs to the alert.
      if (expected.ending === '\r' && ending === '\n' && expected.text.length < 2 * PAGE_BYTES) {
        expected.text += '\n';
        return undefined;
      }
      this.#expected = undefined;
      return textModePage(expected.fields, expected.text);
    }
    if (!text || CHATTER.test(text)) return undefined;
    const fields = TEXT_MODE.exec(text)?.[1]?.split(',').map(Number);
    const [, length, hex] = PDU_MODE.exec(text) ?? [];
    this.#expected = fields ? { fields, ending, text: '' } : length && !hex ? { bytes: Number(length) } : undefined;
    if (this.#expected) return undefined;
    const pdu = fromHex(hex ?? text);
    const promised = length ? Number(length) : expected && 'bytes' in expected ? expected.bytes : 0;
    if (pdu.length < promised)
      throw new TocsinError(`The PDU is cut short: +CBM announced ${promised} bytes and ${pdu.length} came.`);
    return pdu;
  }
}
