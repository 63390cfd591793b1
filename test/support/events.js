// Waiting for, and recording, what adapters report.

import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './alerts.js';

export { sleep, until };

/** Pass `onStatus` to an adapter. `reach('lost')` resolves with the next such status after the last one reached. */
export function statuses() {
  const all = [];
  let from = 0;
  return {
    all,
    onStatus: (status) => all.push(status),
    states: () => all.map(({ state }) => state),
    async reach(state) {
      const find = () => all.findIndex((status, at) => at >= from && status.state === state) + 1;
      await until(find).catch(() => {
        throw new Error(`Never ${state}: ${JSON.stringify(all)}`);
      });
      from = find();
      return all[from - 1];
    },
  };
}

/** `keep(adapter)` returns it, and stops it when the test ends, so that a failure cannot hang the run. */
export function stopAfterEach(test) {
  const running = [];
  test.after.each(async () => {
    for (const adapter of running.splice(0).reverse()) await adapter.stop();
  });
  return (adapter) => {
    running.push(adapter);
    return adapter;
  };
}
