// Alerts from a decoder board.

import type { Running, StatusListener } from '../device.js';
import { keepOpen, untilAborted } from '../input/keep-open.js';
import { HeaderLineParser } from './parse-lines.js';
import { RawParser } from './parse-raw.js';
import { SageNewsParser, SageStatusParser } from './parse-sage.js';
import { Si4707Parser } from './parse-si4707.js';
import { unwrapping } from './parse-wrapped.js';
import { openPort } from './port.js';
import { DEFAULT_BAUD_RATES, type InputProtocol, type SerialEvent, type SerialParser } from './serial.js';

export interface SerialInput {
  path: string;
  protocol: InputProtocol;
  /** The default is the protocol's usual rate. */
  baudRate?: number;
}

export const PARSERS: Record<InputProtocol, new () => SerialParser> = {
  raw: RawParser,
  lines: unwrapping(HeaderLineParser),
  'sage-status': unwrapping(SageStatusParser),
  'sage-news': unwrapping(SageNewsParser),
  si4707: Si4707Parser,
};

const TICK_MS = 250;
const NOTHING = new Uint8Array(0);

/**
 * Gives events until the port closes or `signal` aborts, and then resolves with the reason. Rejects with a
 * TocsinError if the port cannot be opened, or with what `onEvent` throws.
 */
export async function readSerialAlerts(
  { path, protocol, baudRate = DEFAULT_BAUD_RATES[protocol] }: SerialInput,
  { onEvent, onOpen, signal }: { onEvent(event: SerialEvent): void; onOpen?(): void; signal?: AbortSignal },
): Promise<unknown> {
  const parser = new PARSERS[protocol]();
  const failure = new AbortController();
  const push = (bytes: Uint8Array) => {
    try {
      for (const event of parser.push(bytes, performance.now())) onEvent(event);
    } catch (error) {
      failure.abort(error);
    }
  };
  const port = await openPort({ path, baudRate }, signal ?? failure.signal, push);
  // After this process has been held up, the timer comes before the bytes that are waiting, and must not judge silence.
  let tickedAtMs = performance.now();
  const timer = setInterval(() => {
    if (performance.now() - tickedAtMs < 2 * TICK_MS) push(NOTHING);
    tickedAtMs = performance.now();
  }, TICK_MS);
  try {
    onOpen?.();
    await Promise.race([untilAborted(port.lost), untilAborted(failure.signal)]).catch(() => {});
    failure.signal.throwIfAborted();
    for (const event of parser.flush()) onEvent(event);
    return port.lost.reason;
  } finally {
    clearInterval(timer);
    await port.release();
  }
}

/** A board is silent between alerts, so only the loss of its port is noticed. */
export function startSerialInput(
  input: SerialInput,
  { onEvent, onStatus }: { onEvent(event: SerialEvent): void; onStatus: StatusListener },
): Running {
  return keepOpen(
    async ({ signal, alive }) => {
      throw await readSerialAlerts(input, { onEvent: (event) => alive() && onEvent(event), onOpen: alive, signal });
    },
    { onStatus },
  );
}
