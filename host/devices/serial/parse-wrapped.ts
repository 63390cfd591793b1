// Stands before the parser of a text protocol, for boards that wrap their lines to fit a printer or a screen.

import { HeaderJoiner } from '../../same/wrapped.js';
import { QUIET_MS } from './bursts.js';
import { latin1 } from './lines.js';
import type { SerialEvent, SerialParser } from './serial.js';

export const unwrapping = (Parser: new () => SerialParser): (new () => SerialParser) =>
  class {
    readonly #joiner = new HeaderJoiner();
    readonly #parser = new Parser();
    #lastByteMs = 0;

    push(bytes: Uint8Array, nowMs: number): SerialEvent[] {
      if (bytes.length) {
        this.#lastByteMs = nowMs;
        return this.#give(this.#joiner.push(latin1(bytes)));
      }
      const held = nowMs - this.#lastByteMs >= QUIET_MS ? this.#joiner.pause() : '';
      return [...this.#give(held), ...this.#parser.push(bytes, nowMs)];
    }

    flush(): SerialEvent[] {
      return [...this.#give(this.#joiner.flush()), ...this.#parser.flush()];
    }

    /** To a parser, no bytes means silence. */
    #give(text: string): SerialEvent[] {
      return text ? this.#parser.push(Buffer.from(text, 'latin1'), this.#lastByteMs) : [];
    }
  };
