// What the modulator, the tones and the resampler share: the signal module of the core, and the level of its output.

import { TocsinError } from '../errors.js';
import { binaries } from './generated/signal.js';
import { type CoreBuild, type CoreOptions, checkSampleRate, defaultBuild, instantiate } from './load.js';

/** See assembly/signal. */
export interface SignalCore {
  memory: { buffer: ArrayBuffer };
  blockStart(): number;
  blockSamples(): number;
  burstStart(): number;
  burstCapacity(): number;
  modulateBits(first: number, end: number, totalBits: number, samplesPerBit: number, gain: number): number;
  renderTone(
    first: number,
    count: number,
    total: number,
    fade: number,
    main: number,
    second: number,
    gain: number,
  ): void;
  configureResampler(fromHz: number, toHz: number, blockSamples: number): number;
  resamplerInput(): number;
  resamplerOutput(): number;
  resample(count: number): number;
}

export interface SignalOptions extends CoreOptions {
  sampleRateHz: number;
  /** Peak level in dB below full scale, from -60 to 0. The default is -1.5. */
  levelDbfs?: number;
}

/** Where full scale is full modulation, this keeps each of two tones above the 40% of 47 CFR 11.51. */
export const DEFAULT_LEVEL_DBFS = -1.5;
export const MIN_LEVEL_DBFS = -60;

export function newSignalCore(build?: CoreBuild): SignalCore {
  return instantiate<SignalCore>(binaries, build);
}

/** The generators keep nothing between calls, so one instance of each build serves them all. */
const generators = new Map<CoreBuild, SignalCore>();

/** Checks the options, and gives the core, the block that it writes into, and the peak as a share of full scale. */
export function openGenerator(options: SignalOptions): { core: SignalCore; block: Float32Array; gain: number } {
  const { sampleRateHz, levelDbfs = DEFAULT_LEVEL_DBFS, build = defaultBuild() } = options;
  checkSampleRate(sampleRateHz);
  if (!(levelDbfs >= MIN_LEVEL_DBFS && levelDbfs <= 0)) {
    throw new TocsinError(`A level of ${levelDbfs} dBFS is not supported: use one from ${MIN_LEVEL_DBFS} to 0.`);
  }
  const core = generators.get(build) ?? newSignalCore(build);
  generators.set(build, core);
  const block = new Float32Array(core.memory.buffer, core.blockStart(), core.blockSamples());
  // The core's sine overshoots by 4e-6, which at 0 dBFS would pass full scale.
  return { core, block, gain: 10 ** (levelDbfs / 20) * 0.99999 };
}
