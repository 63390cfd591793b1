// One run of `decode`: its inputs in turn, until they end or the user stops it.

import { TocsinError } from '../../errors.js';
import { fail } from '../tell.js';
import type { Output } from './listen.js';

const SIGNAL_STATUS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** The first signal ends the input, so that what is under way gets finished. A second ends the process. */
export function stopOnSignal(): AbortSignal {
  const controller = new AbortController();
  for (const [name, status] of Object.entries(SIGNAL_STATUS)) {
    process.on(name, () => {
      if (controller.signal.aborted) process.exit(status);
      process.exitCode = status;
      controller.abort();
    });
  }
  return controller.signal;
}

/** An input that cannot be read is reported, and the rest are still heard. Closes the outputs. */
export async function hearEach<Input extends { label: string }>(
  inputs: Input[],
  outputs: Output[],
  signal: AbortSignal,
  hear: (input: Input) => Promise<void>,
): Promise<void> {
  try {
    for (const input of inputs) {
      if (signal.aborted) break;
      await hear(input).catch((error) => {
        if (!(error instanceof TocsinError)) throw error;
        if (!signal.aborted) fail(`${input.label}: ${error.message}`);
      });
    }
  } finally {
    for (const output of outputs) await output.close?.(signal);
  }
}
