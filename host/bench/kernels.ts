// The core's jobs, each as a small step that can be run again and again. They go through the library, as a program's
// calls do, so the copying in and out is counted.

import { toFloat32 } from '../audio/stream.js';
import { alert, alertHeader, music, program } from '../core/bench-audio.js';
import { SameDecoder } from '../core/decoder.js';
import { Geofence } from '../core/geofence.js';
import { SpectrumAnalyzer } from '../core/lab.js';
import type { CoreBuild } from '../core/load.js';
import { modulateBurst } from '../core/modulator.js';
import { type FmMode, FmReceiver } from '../core/radio.js';
import { Resampler } from '../core/resampler.js';
import { generateTone } from '../core/tones.js';
import { TocsinError } from '../errors.js';
import { area, carriers } from './signals.js';

/** Does some work, and returns how much: seconds of signal, or millions of points. */
export type Step = () => number;

export interface Kernel {
  name: string;
  /** What it is given. */
  input: string;
  unit: 'times real time' | 'million points a second';
  /** Makes the input, which the steps of both builds then share. */
  prepare(): (build: CoreBuild) => Step;
  /** A receiver kernel's input, for timing another decoder on it. */
  audio?: KernelAudio;
}

export interface KernelAudio {
  sampleRateHz: number;
  make(sampleRateHz: number): Int16Array;
  hasHeader?: true;
}

const RATE_HZ = 48_000;
const IQ_RATE_HZ = 1_024_000;
/** The only rate that multimon-ng takes. */
export const PEER_RATE_HZ = 22_050;

function onSignal(name: string, input: string, prepare: Kernel['prepare']): Kernel {
  return { name, input, unit: 'times real time', prepare };
}

/** A speed counts only with the right answer. */
function receiving(name: string, input: string, audio: KernelAudio): Kernel {
  const { sampleRateHz, make, hasHeader } = audio;
  const kernel = onSignal(name, input, () => {
    const [samples, expected] = [make(sampleRateHz), hasHeader ? alertHeader() : ''];
    return (build) => {
      const decoder = new SameDecoder({ sampleRateHz, build });
      return () => {
        const heard = decoder.push(samples).flatMap((event) => (event.type === 'header' ? event.header : []));
        if (heard.join() === expected) return samples.length / sampleRateHz;
        throw new TocsinError(`The ${build} core misread its own test signal. Install Tocsin again.`);
      };
    };
  });
  return { ...kernel, audio };
}

const alerts = (snrDb: number): KernelAudio => ({
  sampleRateHz: RATE_HZ,
  make: (sampleRateHz) => alert(sampleRateHz, snrDb),
  hasHeader: true,
});

function demodulating(mode: FmMode, offsetsHz: number[], deviationHz: number) {
  const bytes = carriers(IQ_RATE_HZ, offsetsHz, deviationHz);
  return (build: CoreBuild): Step => {
    const receiver = new FmReceiver({ format: 'u8', sampleRateHz: IQ_RATE_HZ, offsetsHz, mode, build });
    return () => (receiver.push(bytes)[0] as Float32Array).length / receiver.audioRateHz;
  };
}

/** What sets the number of monitors, since a burst costs more than a program does. */
export const MONITOR_KERNEL = receiving('receiver-alerts', 'Alerts end to end at 48 kHz', alerts(20));

/** assembly/command/bench.ts runs the receiver's kernels too. */
export const KERNELS: readonly Kernel[] = [
  receiving('receiver-22k', 'Speech-like audio at 22,050 Hz', { sampleRateHz: PEER_RATE_HZ, make: program }),
  receiving('receiver-music', 'Music-like audio at 22,050 Hz', { sampleRateHz: PEER_RATE_HZ, make: music }),
  receiving('receiver-48k', 'Speech-like audio at 48 kHz', { sampleRateHz: RATE_HZ, make: program }),
  MONITOR_KERNEL,
  receiving('receiver-weak', 'Alerts only 3 dB over the noise', alerts(3)),
  onSignal('radio-weather', '7 FM channels at 1.024 MS/s', () =>
    demodulating(
      'narrow',
      Array.from({ length: 7 }, (_, i) => 37_500 + 25_000 * i),
      4000,
    ),
  ),
  onSignal('radio-broadcast', '1 FM station at 1.024 MS/s', () => demodulating('broadcast', [250_000], 60_000)),
  onSignal('modulator', 'A header at 48 kHz', () => {
    const header = alertHeader();
    return (build) => () => modulateBurst(header, { sampleRateHz: RATE_HZ, build }).length / RATE_HZ;
  }),
  onSignal('tones', 'The attention signal at 48 kHz', () => (build) => () => {
    return generateTone('eas', { sampleRateHz: RATE_HZ, build }).length / RATE_HZ;
  }),
  onSignal('resampler', '22,050 Hz to 48 kHz', () => {
    const second = toFloat32(program(PEER_RATE_HZ).subarray(0, PEER_RATE_HZ));
    return (build) => {
      const resampler = new Resampler(PEER_RATE_HZ, RATE_HZ, { build });
      return () => resampler.push(second).length / RATE_HZ;
    };
  }),
  onSignal('spectrum', '4,096-point frames at 48 kHz', () => {
    const samples = generateTone('eas', { sampleRateHz: RATE_HZ, durationSeconds: 1 });
    return (build) => {
      const analyzer = new SpectrumAnalyzer({ samples, sampleRateHz: RATE_HZ, build }, 4096 / RATE_HZ);
      return () => {
        analyzer.at(0.5);
        return analyzer.frameSeconds;
      };
    };
  }),
  {
    name: 'geofence',
    input: 'A polygon of 100 vertices',
    unit: 'million points a second',
    prepare() {
      const { ring, points } = area();
      return (build) => {
        const fence = new Geofence([{ type: 'polygon', points: ring }], { build });
        return () => fence.containsEach(points).length / 1e6;
      };
    },
  },
];
