// The two forms in which a modem hands over a cell broadcast. Sizes are in bytes.
//
//   GSM page    serial (2) | identifier (2) | DCS (1) | page, of pages (1) | content (up to 82)
//   UMTS, LTE   1 | identifier (2) | serial (2) | DCS (1) | pages (1) | pages × [content (82) | bytes used (1)]
//               and then, or not:  length, little-endian (2) | Warning Area Coordinates

import { TocsinError } from '../errors.js';
import { MAX_PAGES, PAGE_BYTES, type Page } from './text.js';
import { WHAM_ID } from './wham.js';

/** `lte` stands for UMTS and 5G as well. */
export type PduFormat = 'gsm' | 'lte';

export interface Header {
  messageId: number;
  serial: number;
  dcs: number;
}

export interface Pdu extends Header {
  format: PduFormat;
  /** One entry for each page of the message. A GSM page fills only its own. */
  pages: (Uint8Array | undefined)[];
  /** Whatever follows the last page. */
  trailer: Uint8Array;
}

const GSM_HEADER_BYTES = 6;
export const GSM_BYTES = GSM_HEADER_BYTES + PAGE_BYTES;
const LTE_HEADER_BYTES = 7;
/** The next field of a Qualcomm QMI frame, which is often copied along with the page. */
const QMI_TRAILER = '16010000';

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0'))
    .join('')
    .toUpperCase();
}

/** Takes either letter case, with or without quotes, `0x`, and spaces, colons, commas or dashes between bytes. */
export function hexDigits(text: string): string {
  const digits = text.replace(/\b0x|[\s:,"'-]/gi, '');
  if (/[^0-9a-f]/i.test(digits)) throw new TocsinError('This is not a PDU: expected hexadecimal digits.');
  return digits;
}

export function fromHex(text: string): Uint8Array {
  const digits = hexDigits(text);
  if (digits.length % 2) throw new TocsinError(`The PDU has an odd number of digits (${digits.length}): one is lost.`);
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}

const word = (bytes: Uint8Array, at: number): number => ((bytes[at] ?? 0) << 8) | (bytes[at + 1] ?? 0);
const isAlertId = (messageId: number): boolean => messageId >= 4370 && messageId <= WHAM_ID;

/** The form in which `bytes` open with an alert's identifier, if they do. */
export function opensAlert(bytes: Uint8Array): PduFormat | undefined {
  if (isAlertId(word(bytes, 2))) return 'gsm';
  return bytes[0] === 1 && isAlertId(word(bytes, 1)) ? 'lte' : undefined;
}

/** The size of the LTE PDU that opens with `bytes`, with its warning area once that has begun; 0 if it is none. */
export function lteBytes(bytes: Uint8Array): number {
  const count = bytes[LTE_HEADER_BYTES - 1] ?? 1;
  if (bytes[0] !== 1 || count < 1 || count > MAX_PAGES) return 0;
  const end = LTE_HEADER_BYTES + count * (PAGE_BYTES + 1);
  return bytes.length > end ? end + 2 + ((bytes[end] ?? 0) | ((bytes[end + 1] ?? 0) << 8)) : end;
}

function parseGsm(bytes: Uint8Array): Pdu {
  const [page, count] = [(word(bytes, 4) >> 4) & 0xf, word(bytes, 4) & 0xf];
  // Page numbers that make no sense mean 1 of 1.
  const numbered = page >= 1 && page <= count;
  const pages = new Array<Uint8Array | undefined>(numbered ? count : 1).fill(undefined);
  pages[numbered ? page - 1 : 0] = bytes.subarray(GSM_HEADER_BYTES);
  const header = { messageId: word(bytes, 2), serial: word(bytes, 0), dcs: word(bytes, 4) >> 8 };
  return { format: 'gsm', ...header, pages, trailer: new Uint8Array() };
}

function parseLte(bytes: Uint8Array): Pdu {
  const header = { messageId: word(bytes, 1), serial: word(bytes, 3), dcs: word(bytes, 5) >> 8 };
  const count = word(bytes, 5) & 0xff;
  // A WHAM gives its own length, so it can be read without the padding.
  if (header.messageId === WHAM_ID && bytes.length <= GSM_BYTES) {
    return { format: 'lte', ...header, pages: [bytes.subarray(LTE_HEADER_BYTES)], trailer: new Uint8Array() };
  }
  if (count < 1 || count > MAX_PAGES)
    throw new TocsinError(`The PDU claims ${count} pages; it can have 1 to ${MAX_PAGES}.`);
  const end = LTE_HEADER_BYTES + count * (PAGE_BYTES + 1);
  if (bytes.length < end)
    throw new TocsinError(`The PDU is cut short: its pages need ${end} bytes and it has ${bytes.length}.`);
  const pages = Array.from({ length: count }, (_, i) => {
    const start = LTE_HEADER_BYTES + i * (PAGE_BYTES + 1);
    const used = bytes[start + PAGE_BYTES] ?? 0;
    if (used > PAGE_BYTES) throw new TocsinError(`Page ${i + 1} claims ${used} bytes; a page holds ${PAGE_BYTES}.`);
    return bytes.subarray(start, start + used);
  });
  return { format: 'lte', ...header, pages, trailer: bytes.subarray(end) };
}

export function parsePdu(bytes: Uint8Array): Pdu {
  if (bytes.length <= GSM_HEADER_BYTES) {
    throw new TocsinError(
      `The PDU is cut short: it has ${bytes.length} bytes, and the header alone takes ${GSM_HEADER_BYTES}.`,
    );
  }
  if (bytes.length <= GSM_BYTES) {
    // Read as a GSM page, an LTE alert that was cut short would pass for some other broadcast, in gibberish.
    return opensAlert(bytes) === 'lte' ? parseLte(bytes) : parseGsm(bytes);
  }
  if (bytes.length === GSM_BYTES + 4 && toHex(bytes.subarray(GSM_BYTES)) === QMI_TRAILER) {
    return parseGsm(bytes.subarray(0, GSM_BYTES));
  }
  if (bytes[0] === 1) return parseLte(bytes);
  throw new TocsinError(
    `The PDU has ${bytes.length} bytes, too many for a GSM page, but does not start with 01 as an LTE one does.`,
  );
}

/** The Warning Area Coordinates in a PDU's trailer. Zeros after them, or in their place, are padding. */
export function areaBytes(trailer: Uint8Array): Uint8Array {
  const length = (trailer[0] ?? 0) | ((trailer[1] ?? 0) << 8);
  if ((length > 0 && 2 + length > trailer.length) || trailer.subarray(2 + length).some(Boolean)) {
    throw new TocsinError(`Its length is given as ${length} bytes, but ${Math.max(trailer.length - 2, 0)} follow.`);
  }
  return trailer.subarray(2, 2 + length);
}

export function gsmPage(
  { messageId, serial, dcs }: Header,
  page: number,
  count: number,
  content: Uint8Array,
): Uint8Array {
  return Uint8Array.of(serial >> 8, serial, messageId >> 8, messageId, dcs, (page << 4) | count, ...content);
}

export function ltePdu({ messageId, serial, dcs }: Header, pages: readonly Page[], area: Uint8Array): Uint8Array {
  const contents = pages.flatMap((page) => [...page.content, page.usedBytes]);
  const trailer = area.length ? [area.length, area.length >> 8, ...area] : [];
  return Uint8Array.of(1, messageId >> 8, messageId, serial >> 8, serial, dcs, pages.length, ...contents, ...trailer);
}
