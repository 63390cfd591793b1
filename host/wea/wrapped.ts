// Joins a PDU that is wrapped over lines. Nothing marks its end and real pages can be short, so lines are joined
// only when their sizes, or an alert's identifier at the head of the first alone, show that they are one PDU.

import { GSM_BYTES, lteBytes, opensAlert } from './pdu.js';

export interface HexLine {
  /** Counts from 1. */
  line: number;
  text: string;
  digits: string;
  /** The size that +CBM announced. */
  promisedBytes?: number;
}

/** What may follow a GSM page from a Qualcomm modem. */
const QMI_BYTES = 4;
const MAX_PDU_BYTES = 2400;
/** Where editors, e-mail and terminals wrap, besides at a round number of bytes. */
const USUAL_COLUMNS = [60, 70, 72, 75, 76, 78, 79, 80, 100, 120, 132];

const digitsOf = (lines: HexLine[]): string => lines.map(({ digits }) => digits).join('');
const bytesOf = (digits: string): Uint8Array => Buffer.from(digits, 'hex');

/** The size that a PDU has when whole, as far as its bytes so far tell. */
function wholeBytes(lines: HexLine[]): number {
  const bytes = bytesOf(digitsOf(lines));
  const isLte = opensAlert(bytes) !== 'gsm' && (opensAlert(bytes) === 'lte' || bytes.length > GSM_BYTES);
  return lines[0]?.promisedBytes ?? ((isLte && lteBytes(bytes)) || GSM_BYTES);
}

/** The last line is as wide as the one before it, so more may follow. */
const endsAtMargin = (lines: HexLine[]): boolean =>
  lines.length > 1 && (lines.at(-1)?.digits.length ?? 0) >= (lines.at(-2)?.digits.length ?? 0);

function isOnePdu(lines: HexLine[]): boolean {
  const [first, second] = lines;
  if (!first || !second || first.promisedBytes) return true;
  const digits = digitsOf(lines);
  const form = opensAlert(bytesOf(digits));
  if (form === 'lte' || digits.length >= 2 * wholeBytes(lines)) return true;
  const isWrapWidth = first.digits.length % 8 === 0 || USUAL_COLUMNS.includes(first.text.trimEnd().length);
  return form === 'gsm' && (isWrapWidth || (lines.length > 2 && first.digits.length === second.digits.length));
}

export class PduJoiner {
  #lines: HexLine[] = [];

  /** Gives the PDUs that `line` completes, each as if it had stood on its first line. */
  push(line: HexLine): HexLine[] {
    const before = this.#continuesWith(line) ? [] : this.flush();
    const lines = this.#lines;
    lines.push(line);
    const digits = digitsOf(lines);
    // Where an LTE alert's pages end with a full line, its warning area may be on the next.
    const mayGoOn = !lines[0]?.promisedBytes && endsAtMargin(lines) && opensAlert(bytesOf(digits)) === 'lte';
    return digits.length < 2 * wholeBytes(lines) || mayGoOn ? before : [...before, ...this.flush()];
  }

  /** For when nothing has come for a while. What is known to be cut short loses nothing by waiting on. */
  pause(): HexLine[] {
    return this.#lines[0]?.promisedBytes ? [] : this.flush();
  }

  flush(): HexLine[] {
    const lines = this.#lines.splice(0);
    return lines[0] && isOnePdu(lines) ? [{ ...lines[0], digits: digitsOf(lines) }] : lines;
  }

  #continuesWith(line: HexLine): boolean {
    const [first] = this.#lines;
    if (!first || line.promisedBytes) return false;
    const joined = bytesOf(digitsOf([...this.#lines, line]));
    if (first.promisedBytes) return joined.length <= first.promisedBytes + QMI_BYTES;
    const [form, own] = [opensAlert(joined), opensAlert(bytesOf(line.digits))];
    // One line in 2,000 looks like the head of a GSM page by chance, and an LTE alert may have dozens.
    if (form === 'lte') return joined.length <= MAX_PDU_BYTES && own !== 'lte' && !(own && isWiderThan(line, first));
    const mostBytes = (form === undefined && lteBytes(joined)) || GSM_BYTES + QMI_BYTES;
    const isEven = joined.length <= GSM_BYTES || !isWiderThan(line, first);
    return joined.length <= mostBytes && isEven && (!own || (joined.length === GSM_BYTES && this.#lines.length > 1));
  }
}

const isWiderThan = (line: HexLine, other: HexLine): boolean => line.digits.length > other.digits.length;
