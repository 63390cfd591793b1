// `tocsin decode`: joins the inputs to the decoder, and the decoder to the outputs. The parts are in ./decode.
// Most runs only print, and start-up is much of their time, so every other part is loaded when it is asked for.

import type { Command } from 'commander';
import { checkSampleRate } from '../core/load.js';
import { invalidArgument, numberBetween, parseEvents, parseLocations } from './arguments.js';
import type { Batch } from './decode/batch.js';
import { addInputOptions, type InputFlags, needsDevices, parseRate } from './decode/flags.js';
import { type BoardInput, DEFAULT_RAW_RATE_HZ, fileInput, type Input } from './decode/input.js';
import { type ListenOptions, listen, type Output } from './decode/listen.js';
import { FORMATS, type Format, printer } from './decode/print.js';
import { hearEach, missNotes, stopOnSignal } from './decode/session.js';
import { isWorthSharing } from './decode/workload.js';
import { warnOfDoubtfulLocations } from './location-doubts.js';
import { tell } from './tell.js';
import { checkUsage } from './usage.js';

interface Flags extends InputFlags {
  json?: boolean;
  format?: Format;
  bursts?: boolean;
  event?: string[];
  location?: string[];
  save?: string;
  jobs?: number;
  childTimeout: number;
}

const EXAMPLES = `
Examples:
  tocsin decode alert.mp3
  tocsin decode recordings --format csv > alerts.csv
  rtl_fm -f 162.55M -s 22050 | tocsin decode --event TOR,SVR --location 039173 --save alerts
  arecord -q -f S16_LE -r 48000 | tocsin decode -- ./on-alert.sh
  rtl_sdr -f 162.3625M -s 1024000 - | tocsin decode --iq u8 --rate 1024000 --center 162.3625M --channels nwr
  tocsin decode --rtl-tcp 127.0.0.1 --channels nwr
  tocsin decode --serial /dev/ttyUSB0 --protocol raw

COMMAND runs once for each alert, with the audio on its input (s16le mono) and the header in SAMEDEC_* variables.`;

const MAX_JOBS = 256;

function parseJobs(value: string): number {
  const isCount = /^[1-9]\d*$/.test(value) && Number(value) <= MAX_JOBS;
  return isCount ? Number(value) : invalidArgument(`Give a whole number from 1 to ${MAX_JOBS}.`);
}

export function define(command: Command): void {
  const option = command.createOption.bind(command);
  command
    .description('Hear SAME alerts in audio, IQ or a serial port, and print each once.')
    .usage('[options] [FILE...] [-- COMMAND...]')
    .argument(
      '[FILE...]',
      "recordings (WAV, MP3, Ogg, FLAC, raw, IQ; MP4 and others with ffmpeg), folders, or a stream's address; none, or -, is standard input",
    )
    .option(
      '-r, --rate <HZ>',
      `rate of raw audio, which is s16le mono (default: ${DEFAULT_RAW_RATE_HZ}), or of raw IQ`,
      parseRate,
    )
    .addOption(option('--json', 'print one JSON object a line').conflicts('format'))
    .addOption(option('--format <NAME>', 'what to print: explain on a terminal, otherwise text').choices(FORMATS))
    .option('--bursts', 'also print each burst as it was heard, errors included')
    .option('--event <CODES>', 'only these events, such as TOR,SVR', parseEvents)
    .option(
      '--location <CODES>',
      'only alerts for these places, such as 039173 or "Wood County, OH", and national ones',
      parseLocations,
    )
    .option('--save <DIR>', "write each message's audio to a WAV file in DIR")
    .option('-j, --jobs <COUNT>', 'how many files to decode at once (default: one for each core)', parseJobs)
    .option(
      '--child-timeout <SECONDS>',
      'how long to wait for a COMMAND that takes no audio',
      numberBetween(0, 86_400, 'seconds'),
      15,
    )
    .addOption(option('--build <NAME>', 'which build of the core to run').choices(['simd', 'scalar']))
    .addHelpText('after', EXAMPLES)
    .action((operands: string[], flags: Flags) => run(command, operands, flags));
  addInputOptions(command);
  warnOfDoubtfulLocations(command);
}

/** Commander drops the `--` and joins what follows it to the files. */
function splitOperands(command: Command, operands: string[]): { files: string[]; child?: string[] } {
  const dashes = process.argv.indexOf('--', process.argv.indexOf(command.name()));
  if (dashes < 0) return { files: operands };
  const child = process.argv.slice(dashes + 1);
  if (!child[0]) command.error('error: -- must be followed by a command to run for each alert.');
  return { files: operands.slice(0, -child.length), child };
}

async function chooseInputs(command: Command, files: string[], flags: Flags): Promise<(Input | BoardInput)[]> {
  const paths = files.length ? files : ['-'];
  if (paths.indexOf('-') !== paths.lastIndexOf('-')) command.error('error: standard input (-) can be read only once.');
  const onlyAudio = !needsDevices(flags, files);
  if (onlyAudio) checkUsage(command, () => checkSampleRate(flags.rate ?? DEFAULT_RAW_RATE_HZ));
  const inputs = onlyAudio
    ? paths.map((path) => fileInput(path, flags.rate))
    : (await import('./decode/devices.js')).deviceInputs(command, files, flags);
  if (flags.save && inputs.some((input) => 'board' in input))
    command.error('error: a decoder board gives no audio to --save.');
  if (inputs.some((input) => input.isKeyboard)) command.error('error: name an audio file, or pipe audio in.');
  return inputs;
}

async function chooseOutputs(flags: Flags, files: string[], batch?: Batch, child?: string[]): Promise<Output[]> {
  const format = flags.json ? 'json' : (flags.format ?? (process.stdout.isTTY ? 'explain' : 'text'));
  const bursts = Boolean(flags.bursts);
  const outputs: Output[] = [];
  // The bar goes first, since it has to make way for whatever the others print. A batch has its own.
  if (process.stderr.isTTY && !batch) outputs.push((await import('./decode/progress.js')).progressBar());
  if (needsDevices(flags, files)) {
    outputs.push((await import('./decode/levels.js')).levelMeter(Boolean(flags.levels), format === 'json'));
  }
  const nameFiles = files.length > 1 || Boolean(batch);
  if (format === 'explain') outputs.push((await import('./decode/explain.js')).explainer(bursts, nameFiles));
  else if (format === 'csv') outputs.push((await import('./decode/table.js')).table());
  else outputs.push(printer(format, bursts));
  outputs.push(missNotes(tell, batch?.hasFolder));
  if (child) outputs.push((await import('./decode/children.js')).childRunner(child, flags.childTimeout));
  if (flags.save) outputs.push((await import('./decode/save.js')).saver(flags.save));
  return outputs;
}

async function run(command: Command, operands: string[], flags: Flags): Promise<void> {
  if (flags.save === '') command.error('error: --save needs the name of a folder.');
  if (flags.format === 'csv' && flags.bursts) command.error('error: a table has no bursts: use --json with --bursts.');
  const { files: named, child } = splitOperands(command, operands);
  const many =
    isWorthSharing(named) || (flags.jobs && named.length > 1) ? await import('./decode/batch.js') : undefined;
  const batch = await many?.openFolders(named, flags.rate !== undefined);
  const files = batch?.paths ?? named;
  if (batch && !files.length) return;
  const inputs = await chooseInputs(command, files, flags);
  const outputs = await chooseOutputs(flags, files, batch, child);
  const signal = stopOnSignal();
  // A child's audio starts after the last header burst, so the bursts are needed to find it.
  const options: ListenOptions = { build: flags.build, bursts: Boolean(flags.bursts || child), signal, warn: tell };
  if (flags.event || flags.location) {
    options.filter = (await import('./decode/filter.js')).alertFilter(flags.event, flags.location);
  }
  const hearHere = async (input: Input | BoardInput) =>
    'board' in input
      ? (await import('./decode/board.js')).listenToBoard(input, outputs, options)
      : listen(input, outputs, options);
  const staysHere = child || flags.save || needsDevices(flags, []);
  const sharing = { jobs: staysHere ? 0 : flags.jobs, rateHz: flags.rate };
  const shared = batch && many?.shareOut(batch, inputs, sharing, { outputs, options, hearHere });
  await hearEach(inputs, outputs, signal, shared ?? hearHere);
}
