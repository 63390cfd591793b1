// Gives the npm scripts in this folder the manners of `tocsin`: status 1 for a failure, 2 for wrong usage, no trace.

import { type Command, CommanderError } from 'commander';

export async function runCommand(command: Command): Promise<void> {
  // npm has moved to the project's folder, but paths were typed where the user stood.
  process.chdir(process.env.INIT_CWD ?? '.');
  process.umask(0o022);
  // Leaves through the exit handlers, which remove half-made files.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
  try {
    await command.showHelpAfterError('Add --help for usage.').exitOverride().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exit(error.exitCode && 2);
    if (process.env.TOCSIN_DEBUG) throw error;
    console.error(`tocsin: ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  }
}
