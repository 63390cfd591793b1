// Plain lines from a board that has compared the copies itself, such as "EAS: ZCZC-..." and "EAS: NNNN".

import { END_OF_MESSAGE } from '../../same/header.js';
import { RECOVERED_START } from '../../same/header-lines.js';
import { asSent, BurstScanner, headerOf, OnceAMessage, START } from './bursts.js';
import type { SerialEvent, SerialParser } from './serial.js';

export class HeaderLineParser implements SerialParser {
  readonly #scanner = new BurstScanner([START, RECOVERED_START]);
  readonly #once = new OnceAMessage();
  #nowMs = 0;

  push(bytes: Uint8Array, nowMs: number): SerialEvent[] {
    this.#nowMs = nowMs;
    return this.#scanner.push(bytes, nowMs).flatMap((burst) => this.#take(burst));
  }

  flush(): SerialEvent[] {
    return this.#scanner.flush().flatMap((burst) => this.#take(burst));
  }

  #take(burst: string): SerialEvent[] {
    if (burst === END_OF_MESSAGE) return this.#once.admit(burst, this.#nowMs) ? [{ type: 'eom' }] : [];
    const header = headerOf(asSent(burst));
    const validation = burst.startsWith(START) ? 'matched' : 'recovered';
    // A match is news even just after the same header was recovered.
    return header && this.#once.admit(validation + header, this.#nowMs) ? [{ type: 'header', header, validation }] : [];
  }
}
