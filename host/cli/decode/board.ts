// Tells the outputs what a decoder board on a serial port has heard. There is no audio, and offsets come from the clock.

import { readSerialAlerts } from '../../devices/serial/input.js';
import { tell } from '../tell.js';
import type { BoardInput } from './input.js';
import type { ListenOptions, Output } from './listen.js';

export async function listenToBoard(input: BoardInput, outputs: Output[], { filter, signal }: ListenOptions) {
  const source = { input, sampleRateHz: 0, channelCount: 0, startSeconds: 0 };
  const listeners = outputs.map((output) => output.open(source));
  const isWanted = filter?.() ?? (() => true);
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
      const event = { ...heard, offset, endOffset: offset, channel: 0 };
      const reports = [{ event, wanted: isWanted(event) }];
      for (const listener of listeners) listener.hear(reports, []);
    },
  });
  for (const listener of listeners) listener.end?.(seconds());
  if (!signal.aborted) tell(`${input.label} has closed.`);
}
