// Sorts what a modem prints into answers to commands, broadcasts, and other reports.

import { TocsinError } from '../../errors.js';
import { PduReader } from '../../wea/lines.js';
import { LineSplitter, latin1 } from '../serial/lines.js';
import { openPort, type Port } from '../serial/port.js';
import type { SerialPortOptions } from '../serial/serial.js';

export interface AtListeners {
  onPdu(pdu: Uint8Array): void;
  onDamage(reason: string): void;
  /** Every line. */
  onReport(line: string): void;
}

export interface AtAnswer {
  lines: string[];
  /** The error line, if the command failed. */
  refusal?: string;
}

const FINAL = /^(OK|ERROR|\+CM[ES] ERROR:[ -~]{0,80})$/;
const MAX_ANSWER_LINES = 20;

export class AtChannel {
  readonly #timeoutMs: number;
  readonly #listeners: AtListeners;
  readonly #lines = new LineSplitter();
  readonly #pdus = new PduReader();
  #port: Port | undefined;
  #path = '';
  #awaitingPdu = false;
  #onLine: ((line: string) => void) | undefined;

  constructor(timeoutMs: number, listeners: AtListeners) {
    this.#timeoutMs = timeoutMs;
    this.#listeners = listeners;
  }

  async open(options: SerialPortOptions, signal: AbortSignal): Promise<Port> {
    this.#path = options.path;
    this.#port = await openPort(options, signal, (bytes) => this.#take(bytes));
    return this.#port;
  }

  /** One command at a time. Rejects if no answer comes, or the port closes. */
  async send(command: string, timeoutMs = this.#timeoutMs): Promise<AtAnswer> {
    const port = this.#port as Port;
    let cleanUp = () => {};
    try {
      return await new Promise((resolve, reject) => {
        const remedy = "Check that it is the modem's AT port, often the third, and stop ModemManager.";
        const timer = setTimeout(() => reject(new TocsinError(`${this.#path} does not answer. ${remedy}`)), timeoutMs);
        const abandon = () => reject(port.lost.reason);
        port.lost.addEventListener('abort', abandon);
        cleanUp = () => {
          clearTimeout(timer);
          port.lost.removeEventListener('abort', abandon);
        };
        const lines: string[] = [];
        this.#onLine = (line) => {
          if (FINAL.test(line)) resolve({ lines, refusal: line === 'OK' ? undefined : line });
          else if (lines.push(line) > MAX_ANSWER_LINES) lines.shift();
        };
        port.write(`${command}\r`).catch(reject);
      });
    } finally {
      cleanUp();
      this.#onLine = undefined;
    }
  }

  #take(bytes: Buffer): void {
    // A line at a time, so that only what follows +CBM is taken for a page: a serial number is hex too.
    for (const piece of latin1(bytes).split(/(?<=[\r\n])/)) {
      for (const found of this.#pdus.push(piece)) {
        if (!this.#awaitingPdu && !/^\s*\+CBM:/.test(this.#lines.rest + piece)) continue;
        this.#awaitingPdu = false;
        if ('pdu' in found) this.#listeners.onPdu(found.pdu);
        else this.#listeners.onDamage(found.error);
      }
      for (const line of this.#lines.push(Buffer.from(piece, 'latin1')).map((text) => text.trim())) {
        this.#awaitingPdu ||= /^\+CBM:\s*\d+(\s*,\s*\d+){0,4}$/.test(line);
        if (!line) continue;
        this.#listeners.onReport(line);
        this.#onLine?.(line);
      }
    }
  }
}
