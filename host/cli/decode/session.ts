// One run of `decode`: its inputs in turn, until they end or the user stops it.

import { TocsinError } from '../../errors.js';
import { describeUnexpected } from '../exit.js';
import { fail } from '../tell.js';
import type { BoardInput, Input } from './input.js';
import type { Output } from './listen.js';
import type { InputResult } from './outcome.js';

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

/** Even a fault of the program's own, on one input, is no reason to give up the others. */
export function failure(error: unknown): InputResult {
  if (error instanceof TocsinError) return { status: 'failed', reason: error.message };
  if (process.env.TOCSIN_DEBUG) throw error;
  return { status: 'failed', reason: describeUnexpected(error) };
}

/** Says why an input gave no header. With `suspectsOnly`, it keeps quiet about one that shows no sign of an alert. */
export function missNotes(say: (message: string) => void, suspectsOnly = false): Output {
  return {
    finish({ label }, outcome) {
      if (outcome.status !== 'nothing' || outcome.isTold || (suspectsOnly && !outcome.isSuspect)) return;
      say(`${label}: ${outcome.reason}`);
    },
  };
}

/** An input that cannot be read is reported, and the rest are still heard. Closes the outputs. */
export async function hearEach<Each extends Input | BoardInput>(
  inputs: Each[],
  outputs: Output[],
  signal: AbortSignal,
  hear: (input: Each) => Promise<InputResult>,
): Promise<void> {
  try {
    for (const input of inputs) {
      if (signal.aborted) break;
      const outcome = await hear(input).catch(failure);
      if (outcome.status === 'failed' && signal.aborted) break;
      if (outcome.status === 'failed') fail(`${input.label}: ${outcome.reason}`);
      for (const output of outputs) output.finish?.(input, outcome);
    }
  } finally {
    for (const output of outputs) await output.close?.(signal);
  }
}
