import type { Command } from 'commander';
import { TocsinError } from '../errors.js';

/** Runs a library check on something from the command line, so that its failure is wrong usage (exit status 2). */
export function checkUsage<Result>(command: Command, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (error instanceof TocsinError) command.error(`error: ${error.message}`);
    throw error;
  }
}
