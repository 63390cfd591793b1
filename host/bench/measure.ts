// Times a kernel in both builds, in any JavaScript engine.
//
// A browser has no CPU clock, so this uses the wall clock everywhere and keeps the best of many short rounds. That also
// leaves out the rounds in which the engine was still optimizing, or another program had the processor.

import { type CoreBuild, defaultBuild } from '../core/load.js';
import { type Kernel, MONITOR_KERNEL, type Step } from './kernels.js';

export interface KernelResult {
  kernel: string;
  input: string;
  unit: Kernel['unit'];
  /** Null where the engine has no SIMD. */
  simd: number | null;
  scalar: number;
  /** How many monitors could all be decoding an alert at once in `MONITOR_SHARE` of one core. */
  monitors?: number;
  /** The speed of multimon-ng on the same input. */
  multimonNg?: number;
}

/** Of one core. Playing, speech and the journal need the rest. */
export const MONITOR_SHARE = 0.25;
export const DEFAULT_SECONDS = 10;
/** Long against the 1 ms tick that some browsers give. */
const ROUND_MS = 25;

function speedOfRound(step: Step): number {
  const startMs = performance.now();
  for (let done = step(); ; done += step()) {
    const elapsedMs = performance.now() - startMs;
    if (elapsedMs >= ROUND_MS) return (1000 * done) / elapsedMs;
  }
}

export const threeFigures = (value: number): number => Number(value.toPrecision(3));

/** It takes about `seconds`, but gives each build two rounds however slow the machine is. */
export async function measureKernel(kernel: Kernel, seconds: number): Promise<KernelResult> {
  const endMs = performance.now() + 1000 * seconds;
  const builds: CoreBuild[] = defaultBuild() === 'simd' ? ['simd', 'scalar'] : ['scalar'];
  const open = kernel.prepare();
  const runs = builds.map((build) => ({ build, step: open(build), best: 0 }));
  for (let round = 0; round < 2 || performance.now() < endMs; round++) {
    // In turns, so that both builds meet the same load and heat.
    for (const run of runs) run.best = Math.max(run.best, speedOfRound(run.step));
    // An engine puts optimized code to use, and frees memory, between tasks.
    await new Promise((resolve) => setTimeout(resolve));
  }
  const speeds = Object.fromEntries(runs.map(({ build, best }) => [build, threeFigures(best)]));
  const [simd, scalar] = [speeds.simd ?? null, speeds.scalar as number];
  const monitors = kernel === MONITOR_KERNEL && { monitors: Math.floor(MONITOR_SHARE * (simd ?? scalar)) };
  return { kernel: kernel.name, input: kernel.input, unit: kernel.unit, simd, scalar, ...monitors };
}
