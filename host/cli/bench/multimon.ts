// Times multimon-ng on the receiver's input, as the receiver is timed: its best run, with start-up left out.

import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PEER_RATE_HZ } from '../../bench/kernels.js';
import { threeFigures } from '../../bench/measure.js';
import { TocsinError } from '../../errors.js';

/** The file is made longer until a run takes this much more than starting does. */
const RUN_MS = 50;
/** 28 MB. */
const MAX_COPIES = 64;
const TIMEOUT_MS = 5000;

function runMs(path: string): number {
  const startMs = performance.now();
  const { error, status, signal } = spawnSync('multimon-ng', ['-q', '-a', 'EAS', '-t', 'raw', path], {
    stdio: 'ignore',
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  if (error) throw error;
  if (status !== 0) throw new Error(`it ended with ${signal ?? `status ${status}`}`);
  return performance.now() - startMs;
}

function measure(samples: Int16Array, path: string, endMs: number): number {
  writeFileSync(path, '');
  const startUpMs = Math.min(runMs(path), runMs(path), runMs(path));
  let [copies, bestMs] = [0, 0];
  while (bestMs < RUN_MS && copies < MAX_COPIES) {
    for (const wanted = 2 * copies || 1; copies < wanted; copies++)
      appendFileSync(path, new Uint8Array(samples.buffer));
    bestMs = Math.min(runMs(path), runMs(path)) - startUpMs;
  }
  while (performance.now() < endMs) bestMs = Math.min(bestMs, runMs(path) - startUpMs);
  if (bestMs <= 0) throw new Error('it took no longer than with no audio');
  return threeFigures((1000 * copies * samples.length) / PEER_RATE_HZ / bestMs);
}

/** In multiples of real time. It throws a TocsinError if the program is missing or fails. */
export function multimonSpeed(samples: Int16Array, seconds: number): number {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), 'tocsin-bench-'));
    return measure(samples, join(folder, 'program.raw'), performance.now() + 1000 * seconds);
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    const isMissing = code === 'ENOENT' && syscall?.startsWith('spawn');
    throw new TocsinError(
      isMissing ? 'install multimon-ng to compare with it.' : `multimon-ng was not timed: ${message}.`,
    );
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
