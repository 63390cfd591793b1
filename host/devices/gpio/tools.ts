// libgpiod's command-line tools. Versions 1 and 2 refuse each other's syntax.

import { TocsinError } from '../../errors.js';
import { runBriefly } from '../program.js';
import type { GpioInputOptions, GpioLine } from './gpio.js';

export interface GpioChip {
  /** Such as `gpiochip0`. It can change with the kernel, as it did on the Pi 5; the label does not. */
  name: string;
  label: string;
  lineCount: number;
}

/** Each is a program and its arguments. Levels are electrical. */
export interface LineCommands {
  /** Drives the line until it is killed. */
  hold(high: boolean): string[];
  /** Drives the line and exits. */
  set(high: boolean): string[];
  /** Prints 0 or 1. */
  get: string[];
  /** Prints a line for each edge: 1 if it rises, the seconds, and in version 1 the nanoseconds. */
  monitor: string[];
}

/** The 40-pin header on the Pi 5, the Pi 4, and those before. */
const HEADER_LABELS = ['pinctrl-rp1', 'pinctrl-bcm2711', 'pinctrl-bcm2835'];

export function toolFailure(program: string, summary: string): TocsinError {
  let remedy = 'Check the chip and the line in tocsin devices.';
  if (/busy/i.test(summary)) remedy = 'Something else holds the line: gpioinfo shows what.';
  if (/denied|not permitted/i.test(summary)) remedy = 'Add this user to the gpio group.';
  return new TocsinError(`${program} failed (${summary}). ${remedy}`);
}

/** Runs a tool to its end and returns what it printed. */
export async function runTool([program = '', ...args]: string[]): Promise<string> {
  const { status, summary, output } = await runBriefly(program, args, 'gpiod');
  if (status !== 0) throw toolFailure(program, summary);
  return output;
}

export async function listGpioChips(): Promise<GpioChip[]> {
  const rows = (await runTool(['gpiodetect'])).matchAll(/^(gpiochip\d+) \[(.*)\] \((\d+) lines?\)/gm);
  return Array.from(rows, ([, name = '', label = '', count]) => ({ name, label, lineCount: Number(count) }));
}

export class NoGpioError extends TocsinError {}

async function findChip({ chip: wanted, line }: GpioLine): Promise<GpioChip> {
  const chips = await listGpioChips();
  const chip = chips.find(({ name, label }) =>
    wanted === undefined ? HEADER_LABELS.includes(label) : [label, name, `/dev/${name}`].includes(wanted),
  );
  if (!chip) {
    const missing = wanted === undefined ? 'No Raspberry Pi header was found' : `There is no GPIO chip "${wanted}"`;
    const labels = chips.map(({ label }) => label).join(', ');
    if (!labels) throw new NoGpioError(`${missing}. This machine has no GPIO chips.`);
    throw new TocsinError(`${missing}. Name one of: ${labels}.`);
  }
  if (!Number.isInteger(line) || line < 0 || line >= chip.lineCount) {
    throw new TocsinError(`${chip.label} has no line ${line}: use 0 to ${chip.lineCount - 1}.`);
  }
  return chip;
}

/** By default the line is pulled to its inactive level, which also keeps a released output safe on a Pi. */
export async function lineCommands(options: GpioLine & Pick<GpioInputOptions, 'bias'>): Promise<LineCommands> {
  const { line, activeLow, bias = activeLow ? 'pull-up' : 'pull-down' } = options;
  const [version, { name }] = await Promise.all([runTool(['gpioset', '--version']), findChip(options)]);
  const old = /\bv[01]\./.test(version);
  const pull = bias === 'none' ? `--bias=${old ? 'disable' : 'disabled'}` : `--bias=${bias}`;
  const target = [pull, old ? name : `--chip=${name}`];
  return {
    hold: (high) => ['gpioset', ...(old ? ['--mode=signal'] : []), ...target, `${line}=${Number(high)}`],
    set: (high) => ['gpioset', old ? '--mode=exit' : '--toggle=0', ...target, `${line}=${Number(high)}`],
    get: ['gpioget', ...(old ? [] : ['--numeric']), ...target, `${line}`],
    monitor: [
      'gpiomon',
      ...(old ? ['--line-buffered', '--format=%e %s %n'] : ['--format=%e %S']),
      ...target,
      `${line}`,
    ],
  };
}
