// The WebAssembly core: whether it decodes, and whether this processor keeps up. The test signal stays in memory.

import { SameDecoder } from '../../core/decoder.js';
import { defaultBuild } from '../../core/load.js';
import { headerPart } from '../../same/activation.js';
import { counted } from '../print.js';
import { failed, ok, type Verdict, warning } from './finding.js';

const HEADER = 'ZCZC-EAS-DMO-000000+0015-0010000-DOCTOR  -';
const SAMPLE_RATE_HZ = 48_000;
/** The first passes also compile the code. */
const PASSES = 6;
/** Of one core. Playing, speech and the journal need the rest. */
const LOAD = { warning: 0.25, failed: 0.6 };

/** `speed` is in multiples of real time. */
export function judgeSpeed(speed: number, monitors: number): Verdict {
  const load = monitors / speed;
  const share = `${counted(monitors, 'monitor')} would take ${load < 0.01 ? 'under 1' : Math.round(load * 100)}% of one core`;
  const reason = `the ${defaultBuild()} build decodes at ${speed.toFixed(speed < 10 ? 1 : 0)} times real time: ${share}`;
  if (load < LOAD.warning) return ok(reason);
  const remedy = 'Use fewer monitors, a lower rate_hz or a faster Pi. A weak power supply or heat also slows a Pi.';
  return (load < LOAD.failed ? warning : failed)(reason, remedy);
}

export function checkCore(monitors: number): Verdict {
  // Nearly all of it is bursts, which cost more than a programme does.
  const samples = headerPart(HEADER, { sampleRateHz: SAMPLE_RATE_HZ });
  let bestSeconds = Infinity;
  for (let pass = 0; pass < PASSES; pass++) {
    const decoder = new SameDecoder({ sampleRateHz: SAMPLE_RATE_HZ });
    const [startMs, startUsage] = [performance.now(), process.cpuUsage()];
    const events = [...decoder.push(samples), ...decoder.flush()];
    const { user, system } = process.cpuUsage(startUsage);
    // Other programs lengthen the first measure, and the compiler's threads the second, which may also read 0.
    bestSeconds = Math.min(bestSeconds, (performance.now() - startMs) / 1000, (user + system) / 1e6 || Infinity);
    if (!events.some((event) => event.type === 'header' && event.header === HEADER)) {
      return failed('it cannot decode its own test header', 'Run tocsin verify, and install Tocsin and Node again.');
    }
  }
  return judgeSpeed(samples.length / SAMPLE_RATE_HZ / bestSeconds, Math.max(1, monitors));
}
