// Keeps any kind of device open forever: reopens it with back-off, notices when it stalls, and reports its state.

import { setTimeout as sleep } from 'node:timers/promises';
import { type DeviceStatus, type Running, reasonOf, type StatusListener } from '../device.js';

export interface Attempt {
  /** Aborts on a stop or a stall, when the attempt must release the device and settle; and after it has settled. */
  signal: AbortSignal;
  /**
   * Call at each sign of life, before handing on data: it is cheap. False once nothing more may be handed on.
   * `restMs` is how long the device may rightly be quiet from now.
   */
  alive(restMs?: number): boolean;
}

/** Uses the device until it fails, and rejects with the reason. Resolving means that the input has ended for good. */
export type UseDevice = (attempt: Attempt) => Promise<void>;

export interface KeepOpenOptions {
  onStatus: StatusListener;
  stall?: {
    afterMs: number;
    /** How long the first sign of life may take, where that is longer. */
    firstMs?: number;
    reason: string;
    /** Only report the stall, for a device that closing would harm. */
    keep?: boolean;
  };
  /** The wait doubles from a quarter of a second up to this. The default is 2 s: a deaf input misses alerts. */
  maxRetryMs?: number;
  /** Asked after each failure. When it says no, the input has ended. */
  canRetry?(): boolean;
}

const FIRST_RETRY_MS = 250;
/** A device that has worked for this long starts its back-off afresh. */
const STEADY_MS = 10_000;
const TICKS_PER_STALL = 4;

/** Rejects with the signal's reason, for an attempt that has nothing to do but wait. */
export function untilAborted(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    if (signal.aborted) reject(signal.reason);
    else signal.addEventListener('abort', () => reject(signal.reason), { once: true });
  });
}

/** Passes on only a status that differs from the last. */
export function changesOnly(onStatus: StatusListener): StatusListener {
  let last = '';
  return (status) => {
    const key = status.state === 'lost' ? `lost ${status.reason}` : status.state;
    if (key === last) return;
    last = key;
    onStatus(status);
  };
}

export function keepOpen(use: UseDevice, options: KeepOpenOptions): Running {
  const { stall, maxRetryMs = 2000 } = options;
  const stopping = new AbortController();
  const onChange = changesOnly(options.onStatus);
  const report = (status: DeviceStatus) => stopping.signal.aborted || onChange(status);
  let controller: AbortController | undefined;
  let upAtMs: number | undefined;

  /** True if the input has ended. */
  async function attempt(): Promise<boolean> {
    const own = new AbortController();
    controller = own;
    upAtMs = undefined;
    let up = false;
    let quietMs = 0;
    const alive = (restMs = 0) => {
      quietMs = -restMs;
      if (!up && !own.signal.aborted) {
        up = true;
        upAtMs ??= performance.now();
        report({ state: 'up' });
      }
      return !own.signal.aborted;
    };
    // Ticks are counted, not time: when this process is held up, the device is not to blame.
    const tickMs = (stall?.afterMs ?? 4e6) / TICKS_PER_STALL;
    // The timer also keeps the process running while the device is open.
    const timer = setInterval(() => {
      quietMs += tickMs;
      if (!stall || quietMs <= Math.max(stall.afterMs, upAtMs === undefined ? (stall.firstMs ?? 0) : 0)) return;
      up = false;
      report({ state: 'lost', reason: stall.reason });
      if (!stall.keep) own.abort();
    }, tickMs);
    try {
      await use({ signal: own.signal, alive });
      return !own.signal.aborted;
    } catch (error) {
      if (!own.signal.aborted) report({ state: 'lost', reason: reasonOf(error) });
      return options.canRetry?.() === false;
    } finally {
      clearInterval(timer);
      own.abort();
    }
  }

  async function run(): Promise<void> {
    for (let retryMs = FIRST_RETRY_MS; !stopping.signal.aborted; retryMs = Math.min(maxRetryMs, 2 * retryMs)) {
      if (await attempt()) return void report({ state: 'ended' });
      if (upAtMs !== undefined && performance.now() - upAtMs > STEADY_MS) retryMs = FIRST_RETRY_MS;
      await sleep(Math.min(retryMs, maxRetryMs), undefined, { signal: stopping.signal }).catch(() => {});
    }
  }

  // No event comes before the caller has the result.
  const finished = Promise.resolve().then(run);
  return {
    stop() {
      stopping.abort();
      controller?.abort();
      return finished;
    },
  };
}
