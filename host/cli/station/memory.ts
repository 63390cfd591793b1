// Keeps a live station within a small board's memory. V8's own settings suit a machine with gigabytes.

import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const CHECK_MS = 200;
const MAX_GROWTH_BYTES = 8 << 20;

/** Call it before the station is loaded. */
export function keepHeapSmall(): void {
  // Audio blocks are freed only when the young generation fills, so a large one holds tens of megabytes of them.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--optimize-for-size');
}

/**
 * Speaking a message leaves tens of megabytes of arrays behind, and V8 lets 64 MB gather before it frees any. A
 * collection stops the station for a moment, so one is forced only during such work and just after it.
 */
export function collectDuring(isWorking: () => boolean): void {
  setFlagsFromString('--expose-gc');
  const collect: (() => void) | undefined = runInNewContext('globalThis.gc');
  let [idleBytes, leastBytes, wasWorking] = [Infinity, Infinity, false];
  setInterval(() => {
    const [bytes, working] = [getHeapStatistics().external_memory, isWorking()];
    const isDue = working ? bytes > leastBytes + MAX_GROWTH_BYTES : wasWorking && bytes > idleBytes + MAX_GROWTH_BYTES;
    if (isDue) collect?.();
    // Arrays are freed a little after the collection, so the next check finds the new level.
    leastBytes = isDue ? Infinity : Math.min(leastBytes, bytes);
    if (!working && !wasWorking) idleBytes = leastBytes;
    wasWorking = working;
  }, CHECK_MS).unref();
}
