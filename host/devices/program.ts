// What adapters that run another program share: waiting for its end, and saying why it ended.

import { type ChildProcess, spawn } from 'node:child_process';
import { TocsinError } from '../errors.js';

export interface Ending {
  /** Undefined if it never started or a signal ended it. */
  status?: number;
  /** True if there is no such program. */
  missing: boolean;
  /** How it ended, with its last words on standard error, as one short line that is safe to print. */
  summary: string;
}

const TOOL_TIMEOUT_MS = 5000;
const KEPT_CHARACTERS = 1000;
/** How long standard error may stay open after the end, as it does when the program left another running. */
const LAST_WORDS_MS = 200;

/** Never rejects. */
export function endOf(child: ChildProcess): Promise<Ending> {
  let said = '';
  child.stderr?.on('data', (bytes: Buffer) => {
    said = (said + bytes.toString()).slice(-KEPT_CHARACTERS);
  });
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    const finish = (status: number | null, signal: string | null) => {
      clearTimeout(timer);
      const words = said
        .trim()
        .split('\n')
        .at(-1)
        ?.replace(/[\p{Cc}\p{Cf}]/gu, ' ')
        .slice(0, 300);
      const how = status === null ? `signal ${signal}` : `status ${status}`;
      resolve({ status: status ?? undefined, missing: false, summary: words ? `${how}: ${words}` : how });
    };
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      if (!child.pid) resolve({ missing: code === 'ENOENT', summary: `it could not be started: ${code ?? message}` });
    });
    child.on('close', finish).on('exit', (status, signal) => {
      timer = setTimeout(() => {
        // Closing it would kill the survivor at its next write.
        (child.stderr as { unref?(): void } | null)?.unref?.();
        finish(status, signal);
      }, LAST_WORDS_MS);
    });
  });
}

/** Runs a tool that should answer at once, and kills it if it does not. Throws only if it is not installed. */
export async function runBriefly(
  program: string,
  args: string[],
  debianPackage: string,
): Promise<Ending & { output: string }> {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const timer = setTimeout(() => child.kill('SIGKILL'), TOOL_TIMEOUT_MS);
  let output = '';
  child.stdout?.setEncoding('utf8').on('data', (text) => (output += text));
  const ending = await endOf(child);
  clearTimeout(timer);
  if (ending.missing) throw new TocsinError(`${program} is not installed. Install the ${debianPackage} package.`);
  return { ...ending, output };
}

/** Kills a child that was started `detached`, and whatever it has started. */
export function killGroup(child: ChildProcess): void {
  try {
    if (child.pid) process.kill(-child.pid, 'SIGKILL');
  } catch {
    child.kill('SIGKILL');
  }
}

/** Kills `child` when `signal` aborts, and lets go of the signal when the child ends. */
export function killOnAbort(child: ChildProcess, signal: AbortSignal): void {
  const kill = () => child.kill('SIGKILL');
  if (signal.aborted) kill();
  signal.addEventListener('abort', kill);
  child.on('close', () => signal.removeEventListener('abort', kill));
}
