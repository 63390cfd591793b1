// Tells the outputs what a decoder board on a serial port has heard. There is no audio, and offsets come from the clock.

import { readSerialAlerts } from '../../devices/serial/input.js';
import { tell } from '../tell.js';
import type { BoardInput } from './input.js';
import { type ListenOptions, type Output, openOutputs } from './listen.js';
import type { InputResult } from './outcome.js';

export async function listenToBoard(
  input: BoardInput,
  outputs: Output[],
  { filter, signal }: ListenOptions,
): Promise<InputResult> {
  const source = { input, sampleRateHz: 0, channelCount: 0, startSeconds: 0 };
  const listeners = openOutputs(source, outputs, filter);
  let hasHeader = false;
  let openedMs = performance.now();
  const seconds = () => (performance.now() - openedMs) / 1000;
  await readSerialAlerts(input.board, {
    signal,
    onOpen() {
      openedMs = performance.now();
      tell(`Listening on ${input.label}.`);
    },
    onEvent(heard) {
      const offset = seconds();
      hasHeader ||= heard.type === 'header';
      listeners.hear([{ ...heard, offset, endOffset: offset, channel: 0 }], []);
    },
  });
  listeners.end(seconds());
  if (!signal.aborted) tell(`${input.label} has closed.`);
  return hasHeader ? { status: 'decoded' } : { status: 'nothing', reason: 'The board reported no alert.' };
}
