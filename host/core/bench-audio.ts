// The audio on which the receiver is timed. See assembly/bench.

import { binaries } from './generated/bench.js';
import { instantiate } from './load.js';

interface BenchExports {
  program(sampleRateHz: number): number;
  music(sampleRateHz: number): number;
  alert(sampleRateHz: number, snrDb: number): number;
  lengthOf(address: number): number;
  headerCharacter(index: number): number;
}

/** Always the scalar build, so that every machine gets the very same samples. */
const open = () => instantiate<BenchExports>(binaries, 'scalar');

function samplesFrom(make: (core: BenchExports) => number): Int16Array {
  const core = open();
  const address = make(core);
  return new Int16Array(core.memory.buffer, address, core.lengthOf(address)).slice();
}

export const program = (sampleRateHz: number): Int16Array => samplesFrom((core) => core.program(sampleRateHz));

export const music = (sampleRateHz: number): Int16Array => samplesFrom((core) => core.music(sampleRateHz));

export const alert = (sampleRateHz: number, snrDb: number): Int16Array =>
  samplesFrom((core) => core.alert(sampleRateHz, snrDb));

/** The header that `alert` sends. */
export function alertHeader(): string {
  const core = open();
  let header = '';
  while (core.headerCharacter(header.length) >= 0) header += String.fromCharCode(core.headerCharacter(header.length));
  return header;
}
