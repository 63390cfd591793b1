// A switch on a GPIO line: gpioget gives its level at the start, and gpiomon each edge after that.

import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Running } from '../device.js';
import { type Attempt, keepOpen, untilAborted } from '../input/keep-open.js';
import type { GpioInputOptions } from './gpio.js';
import { Guardian } from './guardian.js';
import { lineCommands, runTool, toolFailure } from './tools.js';

export function watchGpioInput(options: GpioInputOptions): Running {
  const { activeLow = false, debounceMs = 30, onChange, onStatus } = options;
  let reported = false;
  let stopped = false;
  const report = (active: boolean) => {
    if (stopped || active === reported) return;
    reported = active;
    onChange(active);
  };

  async function use({ signal, alive }: Attempt): Promise<void> {
    const commands = await lineCommands(options);
    // The first reading can come before the pull resistor has brought the line to rest.
    await runTool(commands.get);
    let high = (await runTool(commands.get)).trim() === '1';
    let edgeAtMs = Infinity;
    let timer: NodeJS.Timeout | undefined;
    let watching = true;
    const accept = () => watching && alive() && report(high !== activeLow);
    const wait = () => {
      clearTimeout(timer);
      // Edges that are waiting in the pipe are read before an immediate runs.
      const own = setTimeout(() => setImmediate(() => own === timer && accept()), debounceMs);
      timer = own;
    };
    // An orphaned gpiomon would keep the line from the next run.
    const guardian = new Guardian();
    try {
      const monitor = await guardian.hold(commands.monitor);
      wait();
      createInterface(monitor.process.stdout as Readable).on('line', (line) => {
        const [edge, seconds = Number.NaN, nanoseconds = 0] = line.trim().split(/ +/).map(Number);
        const atMs = seconds * 1000 + nanoseconds / 1e6;
        // The kernel's times count too, so that a press is not lost while this process is held up.
        if (atMs - edgeAtMs >= debounceMs) accept();
        high = edge === 1;
        edgeAtMs = atMs;
        wait();
      });
      const { summary } = await Promise.race([monitor.ended, guardian.ended, untilAborted(signal)]);
      throw toolFailure('gpiomon', summary);
    } finally {
      watching = false;
      clearTimeout(timer);
      report(false);
      await guardian.dismiss();
    }
  }

  const running = keepOpen(use, { onStatus });
  return {
    stop() {
      stopped = true;
      return running.stop();
    },
  };
}
