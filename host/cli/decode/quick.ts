// `tocsin decode` at its plainest: audio files or a pipe in, and lines for a program out.
//
// Loading the option parser, Node's streams and a few dozen modules takes longer than decoding half an hour of audio.
// So this reads the commonest options itself. Any other option, and any mistake, is left to ../decode.ts.

import { writeSync } from 'node:fs';
import { type CoreBuild, MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../../core/load.js';
import { isTerminal } from '../../devices/open-source.js';
import { exitOnWriteError, reportFailure } from '../exit.js';
import { printable } from '../tell.js';
import { fileInput, hasIqName } from './input.js';
import { listen, type Output } from './listen.js';
import { type LineFormat, printer } from './print.js';
import { hearEach, missNotes, stopOnSignal } from './session.js';
import { isAddress, isWorthSharing } from './workload.js';

interface Plain {
  files: string[];
  rateHz?: number;
  format?: LineFormat;
  bursts: boolean;
  build?: CoreBuild;
}

function isAudioRate(value = ''): boolean {
  return /^\d+$/.test(value) && Number(value) >= MIN_SAMPLE_RATE_HZ && Number(value) <= MAX_SAMPLE_RATE_HZ;
}

function parsePlain(args: string[]): Plain | undefined {
  const plain: Plain = { files: [], bursts: false };
  for (let i = 0; i < args.length; i++) {
    const [arg = '', value] = args.slice(i);
    if (arg === '-' ? !plain.files.includes(arg) : !arg.startsWith('-') && !hasIqName(arg) && !isAddress(arg))
      plain.files.push(arg);
    else if (arg === '--bursts') plain.bursts = true;
    else if (arg === '--json' && !plain.format) plain.format = 'json';
    else {
      if ((arg === '--rate' || arg === '-r') && isAudioRate(value)) plain.rateHz = Number(value);
      else if (arg === '--format' && !plain.format && (value === 'text' || value === 'multimon')) plain.format = value;
      else if (arg === '--build' && (value === 'simd' || value === 'scalar')) plain.build = value;
      else return undefined;
      i++;
    }
  }
  return plain;
}

/** Standard output as a stream, once it has been needed. */
let stream: NodeJS.WriteStream | undefined;

/** Writes to the descriptor, until that would have to wait. */
function write(text: string): void {
  let bytes = Buffer.from(text);
  try {
    while (!stream && bytes.length) bytes = bytes.subarray(writeSync(1, bytes));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') exitOnWriteError(error as Error);
    stream = process.stdout.on('error', exitOnWriteError);
  }
  stream?.write(bytes);
}

/** As `tell`, without the milliseconds that it takes to make a stream of standard error. */
function warn(message: string): void {
  try {
    writeSync(2, `tocsin: ${printable(message)}\n`);
  } catch {
    // Nobody is reading, and a hint is no reason to fail.
  }
}

/** Returns false, having done nothing, if the arguments are not plain or a person is reading the results. */
export function startPlainDecode(args: string[]): boolean {
  const plain = parsePlain(args);
  // The joined file is minified, and its stack traces are of no use.
  if (!plain || isTerminal(1) || process.env.TOCSIN_DEBUG || isWorthSharing(plain.files)) return false;
  const { files, rateHz, format = 'text', bursts, build } = plain;
  const inputs = (files.length ? files : ['-']).map((path) => fileInput(path, rateHz));
  if (inputs.some((input) => input.isKeyboard)) return false;
  const run = async () => {
    const outputs: Output[] = isTerminal(2) ? [(await import('./progress.js')).progressBar()] : [];
    outputs.push(printer(format, bursts, write), missNotes(warn));
    const signal = stopOnSignal();
    await hearEach(inputs, outputs, signal, (input) =>
      listen(input, outputs, { build, bursts, signal, warn, isHurried: true }),
    );
    // With nothing left to write, there is no need to wait while the engine finishes optimizing and tidies up.
    if (!stream && !process.exitCode) process.exit();
  };
  run().catch(reportFailure);
  return true;
}
