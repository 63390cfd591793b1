// The body of a Wireless Handset Action Message, which has a device test its held alerts again.
//
//   type (4 bits) | length in bytes, this header included (7) | unused (5) | n × [identifier (16) | serial (16)]

import { TocsinError } from '../errors.js';

export interface Wham {
  /** 2 if the listed alerts share their areas; with any other type each keeps its own. */
  type: number;
  ids: { messageId: number; serial: number }[];
}

export const WHAM_ID = 4400;
export const WHAM_SHARED_AREA = 2;
/** As many as fit one page. */
const MAX_ALERTS = 20;

export function decodeWham(body: Uint8Array): Wham | undefined {
  if (body.length < 2) return undefined;
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  const length = (view.getUint16(0) >> 5) & 0x7f;
  if (length % 4 !== 2 || length > body.length) return undefined;
  const ids = Array.from({ length: length >> 2 }, (_, i) => ({
    messageId: view.getUint16(2 + 4 * i),
    serial: view.getUint16(4 + 4 * i),
  }));
  return { type: view.getUint8(0) >> 4, ids };
}

export function encodeWham({ type, ids }: Wham): Uint8Array {
  if (type !== 1 && type !== WHAM_SHARED_AREA) throw new TocsinError(`There is no WHAM type ${type}: use 1 or 2.`);
  if (ids.length < 1 || ids.length > MAX_ALERTS) {
    throw new TocsinError(`A WHAM lists 1 to ${MAX_ALERTS} alerts, not ${ids.length}.`);
  }
  const words = [(type << 12) | ((2 + 4 * ids.length) << 5), ...ids.flatMap((id) => [id.messageId, id.serial])];
  return Uint8Array.from(words.flatMap((word) => [word >> 8, word & 0xff]));
}
