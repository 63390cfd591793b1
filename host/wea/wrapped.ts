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

const bytesOf = (digits: string): Uint8Array => Buffer.from(digits, 'hex');
const widthOf = (line: HexLine | undefined): number => line?.digits.length ?? 0;

/** The size that a PDU has when whole, as far as its bytes so far tell. */
function wholeBytes(bytes: Uint8Array): number {
  const form = opensAlert(bytes);
  if (form !== 'lte' && bytes.length <= GSM_BYTES) return GSM_BYTES;
  return (form !== 'gsm' && lteBytes(bytes)) || GSM_BYTES + QMI_BYTES;
}

function isOnePdu(lines: HexLine[], bytes: Uint8Array): boolean {
  const [first, second, third] = lines;
  const form = opensAlert(bytes);
  if (!first || !second || first.promisedBytes || form === 'lte' || bytes.length >= wholeBytes(bytes)) return true;
  const isRagged = third && widthOf(first) === widthOf(second) && widthOf(lines.at(-1)) < widthOf(first);
  const isWrapWidth = widthOf(first) % 8 === 0 || USUAL_COLUMNS.includes(first.text.trimEnd().length);
  return isRagged || (form === 'gsm' && isWrapWidth);
}

export class PduJoiner {
  #lines: HexLine[] = [];
  #digits = '';

  /** Gives the PDUs that `line` completes, each as if it had stood on its first line. */
  push(line: HexLine): HexLine[] {
    const before = this.#continuesWith(line) ? [] : this.flush();
    const [first = line] = this.#lines;
    // Where an LTE alert's pages end with a full line, its warning area may be on the next.
    const isFull = this.#lines.length > 0 && widthOf(line) >= widthOf(this.#lines.at(-1));
    this.#lines.push(line);
    this.#digits += line.digits;
    const bytes = bytesOf(this.#digits);
    const mayGoOn = isFull && !first.promisedBytes && opensAlert(bytes) === 'lte';
    return bytes.length < (first.promisedBytes ?? wholeBytes(bytes)) || mayGoOn ? before : [...before, ...this.flush()];
  }

  /** For when nothing has come for a while. What is known to be cut short loses nothing by waiting on. */
  pause(): HexLine[] {
    return this.#lines[0]?.promisedBytes ? [] : this.flush();
  }

  flush(): HexLine[] {
    const [lines, digits] = [this.#lines, this.#digits];
    [this.#lines, this.#digits] = [[], ''];
    return lines[0] && isOnePdu(lines, bytesOf(digits)) ? [{ ...lines[0], digits }] : lines;
  }

  #continuesWith(line: HexLine): boolean {
    const [first] = this.#lines;
    if (!first || line.promisedBytes) return false;
    const joined = bytesOf(this.#digits + line.digits);
    if (first.promisedBytes) return joined.length <= first.promisedBytes + QMI_BYTES;
    const [form, own] = [opensAlert(joined), opensAlert(bytesOf(line.digits))];
    const isWider = widthOf(line) > widthOf(first);
    // One line in 2,000 looks like the head of a GSM page by chance, and an LTE alert may have dozens.
    if (form === 'lte') return joined.length <= MAX_PDU_BYTES && own !== 'lte' && !(own && isWider);
    const fits = joined.length <= GSM_BYTES || (!isWider && joined.length <= wholeBytes(joined));
    return fits && (!own || (joined.length === GSM_BYTES && this.#lines.length > 1));
  }
}
