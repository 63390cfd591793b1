// Mistakes in a monitor that depend on what kind of input it has, and on the monitors that share it.

import type { z } from 'zod';
import { MAX_SAMPLE_RATE_HZ } from '../core/load.js';
import { hintsInName, isContainerName } from '../devices/sdr/file.js';
import { checkSdrInput, FrequencyError, planReception } from '../devices/sdr/tuning.js';
import { TocsinError } from '../errors.js';
import { complain } from './fields.js';
import { INPUTS, type InputKind, idleKeys, inputKindOf } from './inputs.js';
import type { MonitorConfig } from './monitor.js';
import {
  groupMonitors,
  type MonitorSource,
  type RadioInput,
  SHARED_KEYS,
  sharedSettings,
  sourceOf,
} from './monitor-source.js';

type Key = keyof MonitorConfig;
type Fault = [key: Key, message: string];

const BYTES_A_SAMPLE = { u8: 1, s8: 1, s16: 2, f32: 4 };

function idleFaults(config: MonitorConfig, kind: InputKind): Fault[] {
  return idleKeys(kind, config).map((key) => {
    const samples = key === 'rate_hz' ? 'protocol = "pcm" for audio' : 'iq = "u8", "s8", "s16" or "f32" for IQ';
    const isSamples =
      !kind.when &&
      INPUTS.some((other) => other.key === 'serial' && other.key === kind.key && other.uses.includes(key));
    return [key, `has no effect on ${kind.title}. Remove it${isSamples ? `, or set ${samples}` : ''}.`];
  });
}

function radioFault(input: RadioInput): Fault | undefined {
  const path = input.kind === 'iq-file' ? input.path : '';
  const hints = hintsInName(path);
  const format = input.kind === 'rtl_tcp' || input.kind === 'rtl_sdr' ? undefined : (input.format ?? hints.format);
  const { sampleRateHz = hints.sampleRateHz, centerHz = hints.centerHz } = input;
  // A container states its own format and rate, and is judged when it is opened.
  const isRaw = format && !isContainerName(path);
  if (isRaw && !sampleRateHz) return ['rate_hz', 'is missing, and raw IQ does not state it. Add it, such as 1024000.'];
  if (isRaw && !centerHz) return ['center_mhz', 'is missing. Add the frequency that the radio is tuned to.'];
  try {
    if (isRaw) planReception({ ...input, format, sampleRateHz, centerHz });
    else checkSdrInput(input);
    return undefined;
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    return [error instanceof FrequencyError ? 'frequency_mhz' : 'rate_hz', `cannot be received. ${error.message}`];
  }
}

function speedFault({ input }: MonitorSource): Fault | undefined {
  if (!('kind' in input) || (input.kind !== 'serial' && input.kind !== 'iq-serial')) return undefined;
  const bytes = input.kind === 'serial' ? BYTES_A_SAMPLE[input.encoding ?? 's16'] : 2 * BYTES_A_SAMPLE[input.format];
  // A start bit and a stop bit go with each byte.
  const neededBaud = 10 * bytes * (input.sampleRateHz ?? 0);
  if (neededBaud <= input.baudRate) return undefined;
  return ['baud', `is ${input.baudRate}, too slow for these samples. Set ${neededBaud} or more, or lower rate_hz.`];
}

function faultsOf(config: MonitorConfig, group: MonitorConfig[], source: MonitorSource): Fault[] {
  const earlier = group.slice(0, group.indexOf(config));
  const faults = idleFaults(config, inputKindOf(sharedSettings(group)));
  for (const key of SHARED_KEYS) {
    const other = earlier.find((each) => each[key] !== undefined && each[key] !== (config[key] ?? each[key]));
    if (other) faults.push([key, `differs from that of ${other.name}, which has the same input. Give it once.`]);
  }
  if (faults.length) return faults;
  if (source.is !== 'radio' && config.serial && earlier.length)
    return [['serial', `is already read by ${earlier[0]?.name}. Give each monitor a port of its own.`]];
  if (source.is !== 'radio' && (config.rate_hz ?? 0) > MAX_SAMPLE_RATE_HZ)
    return [['rate_hz', `is too high for audio. Set ${MAX_SAMPLE_RATE_HZ} or less, or give iq if the input is IQ.`]];
  const tooMany = (['channel', 'channels'] as const).find((key) => source.is === 'udp' && (config[key] ?? 0) > 2);
  return tooMany ? [[tooMany, 'is too high: UDP audio is mono or stereo. Set 1 or 2.']] : [];
}

/** Returns false if it has complained. */
export function checkMonitorInputs(monitors: MonitorConfig[], context: z.RefinementCtx): boolean {
  const before = context.issues.length;
  const refuse = (config: MonitorConfig, [key, message]: Fault) =>
    complain(context, ['monitor', monitors.indexOf(config), key], message);
  for (const group of groupMonitors(monitors)) {
    const source = sourceOf(group);
    const count = context.issues.length;
    for (const config of group) for (const fault of faultsOf(config, group, source)) refuse(config, fault);
    if (context.issues.length > count) continue;
    const fault = (source.is === 'radio' ? radioFault(source.input) : undefined) ?? speedFault(source);
    const culprit = fault && (group.findLast((config) => config[fault[0]] !== undefined) ?? group[0]);
    if (culprit) refuse(culprit, fault);
  }
  return context.issues.length === before;
}
