// The raw protocol of Sage and TFT 911 units: the bursts as they are on air, and judged as they are on air.

import { END_OF_MESSAGE } from '../../same/header.js';
import { BurstScanner, headerOf, MESSAGE_GAP_MS, OnceAMessage } from './bursts.js';
import type { SerialEvent, SerialParser } from './serial.js';

/** Three unequal copies are voted on only when no more follow, since the last may begin the next message. */
const VOTE_AFTER_MS = 3000;

/** Undefined unless two of the three agree on every character. */
function vote([a = '', b = '', c = '']: string[]): string | undefined {
  let text = '';
  for (let at = 0; at < Math.max(a.length, b.length, c.length); at++) {
    if (a[at] === b[at] || a[at] === c[at]) text += a[at] ?? '';
    else if (b[at] === c[at]) text += b[at] ?? '';
    else return undefined;
  }
  return headerOf(text);
}

export class RawParser implements SerialParser {
  readonly #scanner = new BurstScanner();
  readonly #once = new OnceAMessage();
  /** The last three copies that have matched no other. */
  #copies: string[] = [];
  #lastCopyMs = 0;

  push(bytes: Uint8Array, nowMs: number): SerialEvent[] {
    const over = this.#copies.length === 3 && !bytes.length ? VOTE_AFTER_MS : MESSAGE_GAP_MS;
    const events = nowMs - this.#lastCopyMs > over ? this.#endMessage() : [];
    return events.concat(this.#scanner.push(bytes, nowMs).flatMap((burst) => this.#take(burst, nowMs)));
  }

  flush(): SerialEvent[] {
    return [...this.#scanner.flush().flatMap((burst) => this.#take(burst, this.#lastCopyMs)), ...this.#endMessage()];
  }

  #take(text: string, nowMs: number): SerialEvent[] {
    if (text === END_OF_MESSAGE) {
      const events: SerialEvent[] = [...this.#endMessage(), { type: 'burst', kind: 'eom', text }];
      return this.#once.admit(text, nowMs) ? [...events, { type: 'eom' }] : events;
    }
    const burst: SerialEvent = { type: 'burst', kind: 'header', text };
    const header = headerOf(text);
    if (header && this.#once.isRepeat(header, nowMs)) return [burst];
    this.#lastCopyMs = nowMs;
    // 47 CFR 11.33(a)(10): two of the three must match exactly.
    if (header && this.#copies.slice(-2).some((copy) => headerOf(copy) === header)) {
      this.#copies = [];
      this.#once.admit(header, nowMs);
      return [burst, { type: 'header', header, validation: 'matched' }];
    }
    this.#copies = [...this.#copies.slice(-2), text];
    return [burst];
  }

  #endMessage(): SerialEvent[] {
    const header = this.#copies.length === 3 ? vote(this.#copies) : undefined;
    this.#copies = [];
    return header && this.#once.admit(header, this.#lastCopyMs)
      ? [{ type: 'header', header, validation: 'recovered' }]
      : [];
  }
}
