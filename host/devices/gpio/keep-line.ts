// What every real relay line shares: changes are made in order, a fault makes it safe, and it is reopened forever.

import type { StatusListener } from '../device.js';
import { type Attempt, keepOpen } from '../input/keep-open.js';
import type { OutputLine } from './gpio.js';

export interface LineDriver {
  drive(active: boolean): Promise<void>;
  /** Leaves the line safe. Never rejects. */
  close(): Promise<void>;
}

/** `fail` reports a fault that comes between changes. */
export type OpenDriver = (fail: (error: Error) => void) => Promise<LineDriver>;

export function keepLine(open: OpenDriver, onStatus: StatusListener): OutputLine {
  const changes: { active: boolean; done(): void }[] = [];
  let wanted = false;
  let usable = true;
  let wake = () => {};
  const giveUpChanges = () => {
    usable = false;
    for (const { done } of changes.splice(0)) done();
  };

  async function use({ signal, alive }: Attempt): Promise<void> {
    let failure: unknown;
    const fail = (error: unknown) => {
      failure ??= error;
      wake();
    };
    signal.addEventListener('abort', () => fail(signal.reason));
    let driver: LineDriver | undefined;
    try {
      driver = await open(fail);
      let active = false;
      await driver.drive(active);
      if (!usable && !failure) changes.push({ active: wanted, done() {} });
      usable = !failure;
      while (!failure && alive()) {
        const change = changes[0];
        if (!change) await new Promise<void>((resolve) => (wake = resolve));
        else {
          if (change.active !== active) await driver.drive(change.active);
          active = change.active;
          if (!failure) changes.shift()?.done();
        }
      }
      throw failure;
    } finally {
      await driver?.close();
      giveUpChanges();
    }
  }

  const running = keepOpen(use, { onStatus });
  return {
    async set(active) {
      wanted = active;
      if (!usable) return;
      await new Promise<void>((done) => {
        changes.push({ active, done });
        wake();
      });
    },
    stop: () => running.stop().then(giveUpChanges),
  };
}
