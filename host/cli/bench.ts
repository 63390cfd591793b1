// `tocsin bench`: the core's speed on this machine.

import { availableParallelism, cpus, loadavg } from 'node:os';
import type { Command } from 'commander';
import { KERNELS, type Kernel, PEER_RATE_HZ } from '../bench/kernels.js';
import { DEFAULT_SECONDS, type KernelResult, measureKernel } from '../bench/measure.js';
import { markdownReport } from '../bench/table.js';
import { TocsinError } from '../errors.js';
import { invalidArgument, numberBetween } from './arguments.js';
import { multimonSpeed } from './bench/multimon.js';
import { print } from './print.js';
import { ERASE_LINE, tell } from './tell.js';

interface Flags {
  json?: true;
  seconds: number;
}

/** On a very slow machine even the fewest rounds overrun. No kernel is begun this long after the time is up. */
const GRACE_SECONDS = 14;
const NAMES = KERNELS.map(({ name }) => name);

function parseKernel(word: string, earlier: string[] = []): string[] {
  const names = NAMES.filter((name) => name.includes(word.toLowerCase()));
  return names.length ? [...earlier, ...names] : invalidArgument(`Choose from ${NAMES.join(', ')}.`);
}

function runtimeName(): string {
  const { bun, deno, node } = process.versions;
  return bun ? `Bun ${bun}` : deno ? `Deno ${deno}` : `Node ${node}`;
}

const peerAudioOf = ({ audio }: Kernel) => (audio?.sampleRateHz === PEER_RATE_HZ ? audio : undefined);

/** Returns whether it could be timed. */
function addPeer(result: KernelResult, samples: Int16Array, seconds: number): boolean {
  try {
    result.multimonNg = multimonSpeed(samples, seconds);
    return true;
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    tell(error.message);
    return false;
  }
}

async function run(names: string[], { json, seconds }: Flags, command: Command): Promise<void> {
  const kernels = KERNELS.filter(({ name }) => !names.length || names.includes(name));
  const secondsEach = seconds / (kernels.length + kernels.filter(peerAudioOf).length);
  const lastStartMs = performance.now() + 1000 * (seconds + GRACE_SECONDS);
  const cpu = cpus()[0]?.model.trim() || 'unknown processor';
  const machine = { version: command.parent?.version(), runtime: runtimeName(), cpu, arch: process.arch };
  const showProgress = (text: string) => !json && process.stderr.isTTY && process.stderr.write(ERASE_LINE + text);
  if ((loadavg()[0] as number) > availableParallelism()) tell('this machine is busy, so the figures may be too low.');

  const results: KernelResult[] = [];
  let hasPeer = true;
  for (const [index, kernel] of kernels.entries()) {
    if (performance.now() > lastStartMs) {
      const rest = kernels.slice(index).map(({ name }) => name);
      tell(`time ran out. For the rest, run: tocsin bench ${rest.join(' ')}`);
      break;
    }
    showProgress(`Timing ${kernel.name}, ${index + 1} of ${kernels.length}`);
    const result = await measureKernel(kernel, secondsEach);
    const audio = peerAudioOf(kernel);
    if (audio && hasPeer) hasPeer = addPeer(result, audio.make(PEER_RATE_HZ), secondsEach);
    if (json) print(json, { ...result, ...machine }, '');
    results.push(result);
  }
  showProgress('');
  const title = `Tocsin ${machine.version} in ${machine.runtime}, on ${cpu} (${machine.arch})`;
  if (!json) process.stdout.write(markdownReport(title, results));
}

export function define(command: Command): void {
  command
    .description(
      "Time each of the core's kernels with and without SIMD, beside multimon-ng if it is installed, and say how many " +
        'monitors this machine could decode. The table is Markdown, ready to paste. Nothing is played.',
    )
    .argument('[KERNEL...]', `only those whose names hold these words: ${NAMES.join(', ')}`, parseKernel)
    .option('--seconds <S>', 'how long to measure for, in all', numberBetween(0, 3600, 'seconds'), DEFAULT_SECONDS)
    .option('--json', 'print one JSON object a kernel')
    .action(run);
}
