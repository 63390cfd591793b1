// Runs a voice's program once. It is given up when it stalls, and nothing that it started outlives this process.

import { type ChildProcess, spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { quote } from '../cap/limits.js';
import { TocsinError } from '../errors.js';
import { endOf, killGroup } from './program.js';

export interface VoiceRun {
  /** For its standard input. */
  text: string;
  timeoutMs: number;
  /** The file that it writes its audio to, if not to standard output. */
  output?: string;
  signal?: AbortSignal;
}

/** The program stalled, or ran past its time limit. */
export class VoiceHung extends TocsinError {}

const STALL_SECONDS = 9;
const TICKS_PER_SECOND = 4;
const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;
const HAS_GROUPS = process.platform !== 'win32';

/** A shell that kills the child's group when its own input closes, which happens however this process ends. */
function guard({ pid }: ChildProcess): ChildProcess | undefined {
  if (!pid || !HAS_GROUPS) return undefined;
  const script = `read _; kill -s KILL -- -${pid}`;
  return spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] }).on(
    'error',
    () => {},
  );
}

function sizeOf(path: string | undefined): number {
  try {
    return path ? statSync(path).size : 0;
  } catch {
    return 0;
  }
}

/** Resolves with its standard output. */
export async function runVoice(command: string[], { text, timeoutMs, output, signal }: VoiceRun): Promise<Buffer> {
  signal?.throwIfAborted();
  const [program = '', ...args] = command;
  const child = spawn(program, args, { detached: HAS_GROUPS });
  const guardian = guard(child);
  const chunks: Buffer[] = [];
  let [totalBytes, seenBytes, quietTicks] = [0, 0, 0];
  let said = '';
  let fault: unknown;
  const stop = (cause: unknown) => {
    fault ??= cause;
    killGroup(child);
    child.stdout.destroy();
  };
  const endless = () => stop(new VoiceHung(`${program} wrote audio without end`));
  const cancel = () => stop(signal?.reason);
  signal?.addEventListener('abort', cancel);
  const limit = setTimeout(() => stop(new VoiceHung(`${program} did not finish in ${timeoutMs / 1000} s`)), timeoutMs);
  // Ticks are counted, not time: when this process is held up, the voice is not to blame.
  const watch = setInterval(() => {
    const bytes = totalBytes + sizeOf(output);
    quietTicks = bytes === seenBytes ? quietTicks + 1 : 0;
    seenBytes = bytes;
    if (bytes > MAX_OUTPUT_BYTES) endless();
    if (quietTicks >= STALL_SECONDS * TICKS_PER_SECOND)
      stop(new VoiceHung(`${program} gave no audio for ${STALL_SECONDS} s`));
  }, 1000 / TICKS_PER_SECOND);
  child.stdout.on('data', (bytes: Buffer) => {
    totalBytes += bytes.length;
    if (totalBytes <= MAX_OUTPUT_BYTES) chunks.push(bytes);
    else endless();
  });
  child.stderr.on('data', (bytes: Buffer) => (said = (said + bytes).slice(0, 200)));
  // A program that reads {input}, or fails at once, closes the pipe. Its exit status tells which.
  child.stdin.on('error', () => {}).end(text);
  const drained = new Promise((resolve) => child.stdout.on('close', resolve));
  const { status, missing, summary } = await endOf(child);
  if (status === 0) await drained;
  else killGroup(child);
  clearTimeout(limit);
  clearInterval(watch);
  signal?.removeEventListener('abort', cancel);
  guardian?.kill('SIGKILL');
  if (fault) throw fault;
  if (missing) throw new TocsinError(`${program} is not installed; install it, or set another speech command`);
  if (status !== 0) throw new TocsinError(`${program} failed: ${quote(said.trim() || summary, 200)}`);
  return Buffer.concat(chunks);
}
