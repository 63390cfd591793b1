// Turns the failures that end a command into a message and an exit status.

import { TocsinError } from '../errors.js';

const EXIT_FAILED = 1;

export function exitOnWriteError(error: NodeJS.ErrnoException): never {
  // A reader that has seen enough, such as `head`, is no failure.
  if (error.code !== 'EPIPE') console.error(`tocsin: cannot write the results: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : EXIT_FAILED);
}

export const describeUnexpected = (error: unknown): string =>
  `${error instanceof Error ? error.message : error} (unexpected: set TOCSIN_DEBUG=1 for a stack trace to report)`;

export function reportFailure(error: unknown): void {
  const known = error instanceof TocsinError;
  if (!known && process.env.TOCSIN_DEBUG) throw error;
  console.error(`tocsin: ${known ? error.message : describeUnexpected(error)}`);
  process.exitCode = EXIT_FAILED;
}
