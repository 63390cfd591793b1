// Whole cell-broadcast messages, to and from PDUs.

import type { Geometry } from '../core/geofence.js';
import { TocsinError } from '../errors.js';
import { decodeArea, encodeArea } from './area.js';
import { areaBytes, fromHex, gsmPage, ltePdu, type Pdu, type PduFormat, parsePdu, toHex } from './pdu.js';
import { splitSerial } from './serial.js';
import { type Alphabet, alphabetOf, decodeText, encodeText, PAGE_BYTES } from './text.js';
import { decodeWham, encodeWham, WHAM_ID, type Wham } from './wham.js';

export interface WeaMessage {
  messageId: number;
  serial: number;
  /** Two small letters (ISO 639-1), or null if the broadcast names no language. */
  language?: string | null;
  text?: string;
  geometries?: Geometry[];
  /** Seconds to wait for a position: 0 for no geofencing, 255 or null for the device's own time. */
  waitS?: number | null;
  /** In place of text, when `messageId` is 4400. */
  wham?: Wham;
}

export interface DecodedWea extends WeaMessage, ReturnType<typeof splitSerial> {
  language: string | null;
  text: string;
  geometries: Geometry[];
  waitS: number | null;
  /** Why the warning area could not be read. `geometries` is then empty. */
  areaError?: string;
  format: PduFormat;
  dcs: number;
  pages: number;
  complete: boolean;
  /** The pages that never came, counted from 1. */
  missingPages: number[];
}

/** The GSM pages so far of one message. This is saved with the receiver's state. */
export interface PageSet {
  key: string;
  /** In hex, by page; null for those still to come. */
  pdus: (string | null)[];
  lastHeardMs: number;
}

const MAX_PAGE_SETS = 64;
const WHAM_DCS = 0x44;
/** Japan's first, textless notice of an earthquake. */
const isEtwsPrimary = ({ messageId, format, pages }: Pdu): boolean =>
  messageId >= 4352 && messageId <= 4359 && format === 'gsm' && pages.every((page) => page && page.length <= 50);

function readWham({ pages, format }: Pdu): Wham {
  const body = Uint8Array.from(pages.flatMap((page) => [...(page ?? [])]));
  // Android's own sample has a GSM header and then a filler byte.
  const wham = format === 'gsm' && body[0] === 0 ? decodeWham(body.subarray(1)) : decodeWham(body);
  if (!wham) throw new TocsinError("The WHAM's length does not fit its list of alerts.");
  return wham;
}

function readMessage(pdu: Pdu): DecodedWea {
  const { messageId, serial, dcs, format, pages } = pdu;
  const missingPages = pages.flatMap((page, i) => (page ? [] : [i + 1]));
  const textless = messageId === WHAM_ID || isEtwsPrimary(pdu);
  const message: DecodedWea = {
    messageId,
    serial,
    ...(textless ? { language: null, text: '' } : decodeText(dcs, pages)),
    geometries: [],
    waitS: null,
    ...splitSerial(serial),
    format,
    dcs,
    pages: pages.length,
    complete: !missingPages.length,
    missingPages,
  };
  if (messageId === WHAM_ID) return message.complete ? { ...message, wham: readWham(pdu) } : message;
  try {
    return { ...message, ...decodeArea(areaBytes(pdu.trailer)) };
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    return { ...message, areaError: error.message };
  }
}

/** What a set of pages says, whether or not all have come. */
export function readPageSet(set: PageSet): DecodedWea {
  const pdus = set.pdus.map((hex) => (hex === null ? undefined : parsePdu(fromHex(hex))));
  const any = pdus.find(Boolean);
  if (!any) throw new TocsinError('A set of pages is empty.');
  return readMessage({ ...any, pages: pdus.map((pdu, i) => pdu?.pages[i]) });
}

/** Adds a PDU to `sets`, and returns the message once it is whole. Pages mix only within one `source`. */
export function collect(
  sets: PageSet[],
  input: Uint8Array | string,
  source: string,
  nowMs: number,
): DecodedWea | undefined {
  if (typeof input !== 'string' && !(input instanceof Uint8Array)) throw new TocsinError('Give a PDU as bytes or hex.');
  const bytes = typeof input === 'string' ? fromHex(input) : input;
  const pdu = parsePdu(bytes);
  if (pdu.pages.every(Boolean)) return readMessage(pdu);
  // Refused now, so that a set of pages can always be read later.
  if (pdu.messageId !== WHAM_ID) alphabetOf(pdu.dcs);
  // The short and long texts of an alert share identifier and serial, and only their page counts differ.
  const key = [pdu.messageId, pdu.serial, pdu.dcs, pdu.pages.length, source].join(' ');
  const index = sets.findIndex((set) => set.key === key);
  const pdus = (index < 0 ? undefined : sets.splice(index, 1)[0]?.pdus) ?? pdu.pages.map(() => null);
  pdus[pdu.pages.findIndex(Boolean)] = toHex(bytes);
  const set = { key, pdus, lastHeardMs: nowMs };
  if (!pdus.includes(null)) return readPageSet(set);
  sets.push(set);
  return undefined;
}

/** Takes out of `sets`, and reads, those last heard before `beforeMs` and the oldest of any excess. */
export function abandon(sets: PageSet[], beforeMs: number): DecodedWea[] {
  const dropped = sets.filter((set, i) => set.lastHeardMs < beforeMs || i < sets.length - MAX_PAGE_SETS);
  for (const set of dropped) sets.splice(sets.indexOf(set), 1);
  return dropped.map(readPageSet);
}

/** Turns PDUs into messages, gathering GSM pages in any order. */
export class WeaDecoder {
  readonly #sets: PageSet[] = [];

  /** Returns the message that this PDU completes, and any given up for lack of room. Throws if it is malformed. */
  push(pdu: Uint8Array | string): DecodedWea[] {
    const message = collect(this.#sets, pdu, '', 0);
    return message ? [message] : abandon(this.#sets, -Infinity);
  }

  /** The messages that still lack pages, with `complete` false. */
  flush(): DecodedWea[] {
    return abandon(this.#sets, Infinity);
  }
}

export function checkIds(message: { messageId: number; serial: number }): void {
  for (const field of ['messageId', 'serial'] as const) {
    const value = message?.[field];
    if (!Number.isInteger(value) || value < 0 || value > 0xffff) {
      throw new TocsinError(`${field} is ${value}: use a whole number from 0 to 65535.`);
    }
  }
}

/** One PDU in the LTE form, which is the default, or one for each GSM page. */
export function encodeWea(
  message: WeaMessage,
  options: { format?: PduFormat; alphabet?: Alphabet } = {},
): Uint8Array[] {
  const { messageId, serial, text, wham, language = null, geometries = [], waitS = null } = message;
  const { format = 'lte', alphabet } = options;
  if (format !== 'lte' && format !== 'gsm') throw new TocsinError(`There is no format "${format}": use lte or gsm.`);
  for (const ids of [message, ...(wham?.ids ?? [])]) checkIds(ids);
  if (messageId === WHAM_ID ? !wham : wham || typeof text !== 'string') {
    throw new TocsinError(`Give \`wham\` with messageId ${WHAM_ID}, and \`text\` with any other.`);
  }
  const body = wham && encodeWham(wham);
  const { dcs, pages } = body
    ? {
        dcs: WHAM_DCS,
        pages: [{ content: Uint8Array.from({ length: PAGE_BYTES }, (_, i) => body[i] ?? 0), usedBytes: body.length }],
      }
    : encodeText(text ?? '', language, alphabet);
  const header = { messageId, serial, dcs };
  if (format === 'lte') return [ltePdu(header, pages, encodeArea({ geometries, waitS }))];
  if (geometries.length) throw new TocsinError('A GSM page has no room for a warning area: leave it out, or use lte.');
  return pages.map((page, i) => gsmPage(header, i + 1, pages.length, page.content));
}
