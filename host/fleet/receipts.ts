// Turns journal entries into receipts. No I/O and no clock: the same entries give the same receipts and IDs.

import { parseHeader } from '../same/header.js';
import { DAY_MS } from '../station/time/week.js';
import type { Entry, EntryEvent } from '../store/entry.js';
import { clip, type Receipt, readTies } from './payloads.js';

export const RECEIPT_EVENTS: readonly EntryEvent[] = ['start', 'received', 'wea', 'sent', 'closed'];
/** A tower repeats an alert for up to a day, and a feed lists one again after a restart. */
export const REPEAT_MS = DAY_MS;

/** The time keeps it unique when a journal is replaced, and its entries are numbered from 1 again. */
export const receiptId = ({ id, time }: Entry): string => `${Date.parse(time)}-${id}`;

function toReceipt(entry: Entry): Receipt | undefined {
  const { event, time, detail } = entry;
  const { messageId, serial, capId, validation } = detail ?? {};
  // Not the decision, the text or the area: a held alert must show nowhere (RQMT-0780).
  if (event === 'wea') {
    return messageId === undefined || serial === undefined
      ? undefined
      : { version: 1, type: 'wea', time, messageId, serial };
  }
  const header = parseHeader(entry.header ?? '')?.text ?? null;
  const path = { via: clip(detail?.via ?? 'unknown'), source: clip(entry.source) };
  if (event === 'received' && detail?.rejected) return undefined;
  if (event === 'received' && (header || capId)) {
    const cap = capId && {
      sender: clip(capId.sender),
      identifier: clip(capId.identifier),
      sent: clip(capId.sent),
      msgType: clip(detail?.msgType),
      test: Boolean(detail?.test),
      signature: clip(detail?.signature?.status),
      ...(detail?.ties && { ties: readTies(detail.ties) }),
    };
    return { version: 1, type: 'heard', time, header, ...path, ...(validation && { validation }), ...(cap && { cap }) };
  }
  if (!header || (event !== 'sent' && event !== 'closed')) return undefined;
  return { version: 1, type: 'aired', time: detail?.startedAt ?? time, header, ...path, complete: event === 'sent' };
}

export class ReceiptMaker {
  #isReplay = false;
  /** When each alert last came by each path, the longest ago first. */
  readonly #lastMs = new Map<string, number>();

  /** Takes entries in order, from a `start` on. Undefined for one that needs no receipt. */
  take(entry: Entry): Receipt | undefined {
    // A replay writes to the same journal, and none of it happened.
    if (entry.event === 'start') this.#isReplay = entry.detail?.replay === true;
    const receipt = this.#isReplay ? undefined : toReceipt(entry);
    if (!receipt || receipt.type === 'aired') return receipt;
    const timeMs = Date.parse(entry.time);
    for (const [key, lastMs] of this.#lastMs) {
      if (Math.abs(timeMs - lastMs) < REPEAT_MS) break;
      this.#lastMs.delete(key);
    }
    // A second receipt for a WEA alert would tell that it had been held and was then shown.
    const key = JSON.stringify({ ...receipt, time: undefined });
    const isRepeat = this.#lastMs.delete(key);
    this.#lastMs.set(key, timeMs);
    return isRepeat ? undefined : receipt;
  }
}
