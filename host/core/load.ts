// Loads a module of the WebAssembly core, choosing between its SIMD and scalar builds.
//
// Every host object owns one instance, and with it one memory. The core never frees, so dropping the object is
// all the clean-up there is, and a fault in one channel cannot reach another.

import { instantiateSync } from '@assemblyscript/loader';
import { TocsinError } from '../errors.js';

export type CoreBuild = 'simd' | 'scalar';

export interface CoreOptions {
  /** Which build of the core to run. The default is `simd` wherever the engine has it. */
  build?: CoreBuild;
}

export const MIN_SAMPLE_RATE_HZ = 8_000;
export const MAX_SAMPLE_RATE_HZ = 192_000;

/** The smallest module that needs SIMD: one function with a v128 local. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11];

/** A module's two builds. */
type Binaries = Record<CoreBuild, Uint8Array<ArrayBuffer>>;

const compiled = { simd: new Map<Binaries, WebAssembly.Module>(), scalar: new Map<Binaries, WebAssembly.Module>() };
let bestBuild: CoreBuild | undefined;

/** The build that this engine runs unless told otherwise. ARMv6 has no SIMD. */
export function defaultBuild(): CoreBuild {
  bestBuild ??= WebAssembly.validate(Uint8Array.from(SIMD_PROBE)) ? 'simd' : 'scalar';
  return bestBuild;
}

/**
 * Makes a fresh instance of one of the modules in ./generated.
 * @internal Kept out of the declarations, since a Node project may have no types for WebAssembly.
 */
export function instantiate<Exports>(
  binaries: Binaries,
  build: CoreBuild = defaultBuild(),
): Exports & { memory: WebAssembly.Memory } {
  if (build !== 'simd' && build !== 'scalar') throw new TocsinError(`No core build "${build}": use simd or scalar.`);
  const module = compiled[build].get(binaries) ?? new WebAssembly.Module(binaries[build]);
  compiled[build].set(binaries, module);
  try {
    return instantiateSync(module, {}).instance.exports as Exports & { memory: WebAssembly.Memory };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new TocsinError(
      'There is no address space left for another decoder, resampler or geofence. Keep fewer at once, or start Node ' +
        'with --disable-wasm-trap-handler.',
    );
  }
}

export function checkSampleRate(sampleRateHz: number): void {
  if (typeof sampleRateHz === 'number' && sampleRateHz >= MIN_SAMPLE_RATE_HZ && sampleRateHz <= MAX_SAMPLE_RATE_HZ) {
    return;
  }
  throw new TocsinError(
    `A sample rate of ${sampleRateHz} Hz is not supported: use one from ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz.`,
  );
}
