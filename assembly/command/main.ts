// dist/wasm/decode.wasi.wasm: the receiver as a WASI command, which needs no host.

import { runKernels } from './bench';
import { decode } from './decode';
import { fail, OUTPUT, readArguments, writeLine } from './wasi';

const USAGE =
  'Usage: decode.wasi.wasm [RATE] < AUDIO\n' +
  '       decode.wasi.wasm --bench [SECONDS]\n' +
  'AUDIO is raw s16le mono. RATE is from 8000 to 192000 Hz, and is 22050 if left out.';

/** The one whole number that may stand at `index`, as the last argument. */
function numberAt(words: StaticArray<string>, index: i32, least: i32, most: i32, otherwise: i32): i32 {
  if (words.length === index) return otherwise;
  const word = words[index];
  let value = word.length && words.length === index + 1 ? 0 : -1;
  for (let i = 0; i < word.length && value >= 0 && value <= most; i++) {
    const digit = word.charCodeAt(i) - 48;
    value = u32(digit) < 10 ? 10 * value + digit : -1;
  }
  if (value < least || value > most) fail(2, USAGE);
  return value;
}

function run(): void {
  const words = readArguments();
  const first = words.length ? words[0] : '';
  if (first === '--help' || first === '-h') writeLine(OUTPUT, USAGE);
  else if (first === '--bench') runKernels(numberAt(words, 1, 0, 3600, 4));
  else decode(numberAt(words, 0, 8000, 192000, 22050));
}

run();
