// Software-defined radios: whether each monitor's channel has a carrier, and how clean it is.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { MonitorConfig } from '../../config/monitor.js';
import { frequenciesOf, type RadioInput } from '../../config/monitor-source.js';
import { type ChannelLevel, NO_CARRIER_DB } from '../../core/radio.js';
import { megahertz } from '../../devices/sdr/megahertz.js';
import { openSdrInput } from '../../devices/sdr/open.js';
import { about, type Finding, failed, ok, type Verdict, warning } from './finding.js';
import { judgeTuner } from './tuner.js';

/** Below this, FM has clicks, and a relayed voice is hard to follow. */
const WEAK_CNR_DB = 10;
const CHECK_ANTENNA = 'Check the antenna, frequency_mhz and the gain.';

/** Of the seven weather channels, one with a carrier is enough. */
export function judgeCarriers(channels: (ChannelLevel & { frequencyHz: number })[]): Verdict {
  const heard = channels.filter(({ cnrDb }) => cnrDb > NO_CARRIER_DB);
  if (!heard.length) return failed('there is no carrier', CHECK_ANTENNA);
  const reading = heard
    .map(({ frequencyHz, cnrDb }) => `${megahertz(frequencyHz)} has a CNR of ${cnrDb.toFixed(0)} dB`)
    .join(', ');
  return heard.some(({ cnrDb }) => cnrDb >= WEAK_CNR_DB)
    ? ok(reading)
    : warning(`it is weak: ${reading}`, CHECK_ANTENNA);
}

/** All of `monitors` share the radio. */
export async function measureRadio(
  input: RadioInput,
  monitors: MonitorConfig[],
  seconds: number,
  signal: AbortSignal,
): Promise<Finding[]> {
  const stream = await openSdrInput(input, signal);
  try {
    let heardSeconds = 0;
    for await (const { channels, sampleRateHz } of stream.blocks) {
      heardSeconds += (channels[0]?.length ?? 0) / sampleRateHz;
      if (heardSeconds >= seconds) break;
    }
    signal.throwIfAborted();
    const channels = stream.levels().map((level, index) => ({ ...level, frequencyHz: input.channels[index] ?? 0 }));
    const findings = monitors.map((monitor) => {
      const own = channels.filter(({ frequencyHz }) => frequenciesOf(monitor).includes(frequencyHz));
      return about(monitor.name, judgeCarriers(own));
    });
    const isReceiving = findings.some(({ status }) => status === 'ok');
    // rtl_sdr names the tuner on another pipe, which may not have been read yet.
    await nextTurn();
    const driver = judgeTuner(stream.tuner?.() ?? {}, isReceiving);
    return driver ? [...findings, about(monitors[0]?.name ?? '', driver)] : findings;
  } finally {
    stream.close();
  }
}
