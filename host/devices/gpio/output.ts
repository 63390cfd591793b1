// A relay line on a GPIO chip. A gpioset holds one level, so a change ends one and starts another.

import { setTimeout as sleep } from 'node:timers/promises';
import { TocsinError } from '../../errors.js';
import type { GpioLine, GpioOutputOptions, OutputLine } from './gpio.js';
import { Guardian, type Holder } from './guardian.js';
import { keepLine, type LineDriver } from './keep-line.js';
import { lineCommands, runTool, toolFailure } from './tools.js';

/** gpioset says nothing when it succeeds. One that fails later than this is still noticed. */
const SETTLE_MS = 40;

async function openDriver(line: GpioLine, fail: (error: Error) => void): Promise<LineDriver> {
  const commands = await lineCommands(line);
  const level = (active: boolean) => active !== Boolean(line.activeLow);
  const makeSafe = commands.set(level(false));
  // This one does say whether the line can be had.
  await runTool(makeSafe);
  const guardian = new Guardian(makeSafe);
  guardian.ended.then(({ summary }) => fail(new TocsinError(`The process that guards the line ended (${summary}).`)));
  let current: Holder | undefined;
  return {
    async drive(active) {
      current = undefined;
      const holder = await guardian.hold(commands.hold(level(active)));
      current = holder;
      await Promise.race([
        holder.ended.then(({ summary }) => holder === current && fail(toolFailure('gpioset', summary))),
        sleep(SETTLE_MS),
      ]);
    },
    async close() {
      if (!(await guardian.dismiss())) await runTool(makeSafe).catch(() => {});
    },
  };
}

export function openGpioOutput(options: GpioOutputOptions): OutputLine {
  return keepLine((fail) => openDriver(options, fail), options.onStatus);
}

/**
 * Drives a line inactive once, for when the station and its guardians were all killed together, as systemd does.
 * Fails with a TocsinError.
 */
export async function driveGpioSafe(line: GpioLine): Promise<void> {
  await runTool((await lineCommands(line)).set(Boolean(line.activeLow)));
}
