// Plain lines from a board that has compared the copies itself, such as "EAS: ZCZC-..." and "EAS: NNNN".

import { END_OF_MESSAGE } from '../../same/header.js';
import { BurstScanner, headerOf, OnceAMessage } from './bursts.js';
import type { SerialEvent, SerialParser } from './serial.js';

export class HeaderLineParser implements SerialParser {
  readonly #scanner = new BurstScanner();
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
    const text = burst === END_OF_MESSAGE ? burst : headerOf(burst);
    if (!text || !this.#once.admit(text, this.#nowMs)) return [];
    return [text === END_OF_MESSAGE ? { type: 'eom' } : { type: 'header', header: text, validation: 'matched' }];
  }
}
