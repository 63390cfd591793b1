// The WebAssembly core: whether it decodes, and whether this processor keeps up. The test signal stays in memory.

import { MONITOR_KERNEL } from '../../bench/kernels.js';
import { MONITOR_SHARE } from '../../bench/measure.js';
import { defaultBuild } from '../../core/load.js';
import { TocsinError } from '../../errors.js';
import { counted } from '../print.js';
import { failed, ok, type Verdict, warning } from './finding.js';

/** The first passes also compile the code. */
const PASSES = 6;
/** Of one core. */
const LOAD = { warning: MONITOR_SHARE, failed: 0.6 };

/** `speed` is in multiples of real time. */
export function judgeSpeed(speed: number, monitors: number): Verdict {
  const load = monitors / speed;
  const share = `${counted(monitors, 'monitor')} would take ${load < 0.01 ? 'under 1' : Math.round(load * 100)}% of one core`;
  const reason = `the ${defaultBuild()} build decodes at ${speed.toFixed(speed < 10 ? 1 : 0)} times real time: ${share}`;
  if (load < LOAD.warning) return ok(reason);
  const remedy = 'Use fewer monitors, a lower rate_hz or a faster Pi. A weak power supply or heat also slows a Pi.';
  return (load < LOAD.failed ? warning : failed)(reason, remedy);
}

function bestSpeed(): number {
  const step = MONITOR_KERNEL.prepare()(defaultBuild());
  let best = 0;
  for (let pass = 0; pass < PASSES; pass++) {
    const [startMs, startUsage] = [performance.now(), process.cpuUsage()];
    const audioSeconds = step();
    const { user, system } = process.cpuUsage(startUsage);
    // Other programs lengthen the first measure, and the compiler's threads the second, which may also read 0.
    const seconds = Math.min((performance.now() - startMs) / 1000, (user + system) / 1e6 || Infinity);
    best = Math.max(best, audioSeconds / seconds);
  }
  return best;
}

export function checkCore(monitors: number): Verdict {
  try {
    return judgeSpeed(bestSpeed(), Math.max(1, monitors));
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    return failed('it cannot decode its own test header', 'Run tocsin verify, and install Tocsin and Node again.');
  }
}
