// `tocsin score`: judges another decoder, a program or a device. The suites and the counting are in ../lab/score.

import { basename } from 'node:path';
import type { Command } from 'commander';
import { TocsinError } from '../errors.js';
import { audioRateFor } from '../lab/generate/radio.js';
import { type CaseResult, type Settings, SUITE_NAMES, type SuiteName } from '../lab/score/results.js';
import { type Decoder, runCase, runSuite } from '../lab/score/run.js';
import { casesOf, cleanCase, DEFAULT_TRIALS } from '../lab/score/suites.js';
import { summarize } from '../lab/score/threshold.js';
import { describeRight, describeSummary } from '../lab/score/words.js';
import { MAX_LOCATIONS } from '../same/header.js';
import { formatIssueTime } from '../same/time.js';
import { drawBar } from './decode/progress.js';
import { chooseFormat } from './generate/format.js';
import { isSameFile } from './output-file.js';
import { counted, print } from './print.js';
import { commandDecoder } from './score/command.js';
import { checkFolders, readResults, type Score, type Subject, writeFiles } from './score/files.js';
import { addOptions, DEFAULT_WAIT_SECONDS, type Flags } from './score/flags.js';
import { findRecordings, readRecordings } from './score/recordings.js';
import { ERASE_LINE, tell } from './tell.js';
import { checkUsage } from './usage.js';

/** A device listens in real time, so it gets fewer trials; and sound cards all run at this rate. */
const DEVICE_TRIALS = 10;
const DEVICE_RATE_HZ = 48_000;

const EXAMPLES = `
The command reads s16le mono, or the IQ, on standard input, and prints each header anywhere in a line.

Examples:
  tocsin score --html score.html -- multimon-ng -q -a EAS -t raw -
  tocsin score --suite protocol --serial /dev/ttyUSB0 --protocol lines --play plughw:1`;

function checkFlags(words: string[], flags: Flags): void {
  const { serial, play, iq, from = -Infinity, to = Infinity, location = [] } = flags;
  if (to < from) throw new TocsinError('--to must not be below --from.');
  if (location.length > MAX_LOCATIONS) throw new TocsinError(`A header holds ${MAX_LOCATIONS} locations at most.`);
  const files = [flags.resume, flags.csv, flags.html].filter((path) => path !== undefined);
  const others = (i: number) => [...files.slice(0, i), ...(flags.audio ?? []), ...words];
  if (files.some((path, i) => !path || path === '-' || others(i).some((other) => isSameFile(path, other)))) {
    throw new TocsinError('Give --resume, --csv and --html each a file name of its own.');
  }
  if (serial === undefined) {
    const stray = (['play', 'protocol', 'baud', 'wait'] as const).find((name) => flags[name] !== undefined);
    if (stray) throw new TocsinError(`--${stray} is for a device: add --serial, with the port on which it answers.`);
    if (!words[0]) throw new TocsinError('Give the decoder after --, such as -- multimon-ng -q -a EAS -t raw -');
    return;
  }
  if (words.length) throw new TocsinError('Give a command or --serial, not both.');
  if (iq) throw new TocsinError('A sound output cannot carry IQ: leave out --iq.');
  if (!play) {
    throw new TocsinError(
      'A device has to hear alert tones. Cable it to a sound output that reaches no loudspeaker or transmitter, ' +
        'and name that output with --play. `tocsin devices` lists them.',
    );
  }
}

function chooseSettings(flags: Flags, recordings: string[]): Settings {
  const isDevice = flags.serial !== undefined;
  const { sampleRateHz, iq } = chooseFormat({ ...flags, rate: flags.rate ?? (isDevice ? DEVICE_RATE_HZ : undefined) });
  const audioRateHz = iq ? audioRateFor(iq) : sampleRateHz;
  return {
    seed: flags.seed,
    sampleRateHz: audioRateHz,
    iq,
    trials: flags.trials ?? (isDevice ? DEVICE_TRIALS : undefined),
    fromDb: flags.from,
    toDb: flags.to,
    cases: flags.case,
    // A certified decoder drops a header that has expired by its own clock (47 CFR 11.33(a)(10)).
    fixedFields: () => ({
      event: flags.event,
      locations: flags.location,
      issued: isDevice ? formatIssueTime(new Date()) : undefined,
    }),
    recordings: recordings.length ? () => readRecordings(recordings, audioRateHz) : undefined,
  };
}

/** The suites that have something to run. */
function chooseSuites({ suite: suites = [...SUITE_NAMES], case: names = [], audio }: Flags, settings: Settings) {
  if (audio && !suites.includes('false-alarms')) throw new TocsinError('--audio is for the false-alarms suite.');
  const cases = suites.flatMap((suite) => casesOf(suite, { ...settings, cases: undefined }));
  const stray = names.find((wanted) => !cases.some(({ name, sweep }) => wanted === name || wanted === sweep));
  if (stray === undefined) return suites.filter((suite) => casesOf(suite, settings).length);
  const known = new Set(cases.map(({ name, sweep }) => sweep ?? name));
  throw new TocsinError(`There is no case "${stray}". Choose from ${[...known].join(', ')}.`);
}

function describeSubject(words: string[], flags: Flags, { seed, sampleRateHz, iq, trials }: Settings): Subject {
  const { serial, protocol = 'raw', event, location, audio } = flags;
  // A page gets passed on, and the folders that the program lay in are no part of it.
  const command = words.map((word) => (word.startsWith('/') ? basename(word) : word)).join(' ');
  const decoder = serial === undefined ? command : `${serial} (${protocol})`;
  return { decoder, command: words, seed, sampleRateHz, iq, trials, event, location, audio };
}

async function openDecoder(words: string[], flags: Flags, settings: Settings, signal: AbortSignal): Promise<Decoder> {
  const { serial: path, protocol = 'raw', baud: baudRate, play: output, wait = DEFAULT_WAIT_SECONDS } = flags;
  const isDevice = path !== undefined && output !== undefined;
  const { sampleRateHz, iq } = settings;
  const decoder = isDevice
    ? await (await import('./score/device.js')).openDevice(
        { port: { path, protocol, baudRate }, output, sampleRateHz, waitSeconds: wait },
        signal,
      )
    : commandDecoder(words as [string, ...string[]], flags.timeout, signal);
  if (isDevice) tell(`Playing alert tones on ${output}. They must never be radiated or played aloud (47 CFR 11.45).`);
  // A fault in the set-up would otherwise pass for a deaf decoder, and on a device only after hours.
  const { right } = await runCase('protocol', cleanCase, { settings: { ...settings, trials: 1 }, decoder });
  if (right) return decoder;
  if (isDevice) {
    throw new TocsinError(
      `Nothing on ${path} reported a clean alert. Check the cable, the volume, --protocol and --baud. ` +
        'A device that filters alerts needs --event and --location.',
    );
  }
  const signalText = iq ? `${iq.format} IQ at ${iq.sampleRateHz}` : `s16le mono at ${sampleRateHz}`;
  tell(
    `warning: ${words[0]} did not report a clean alert. It must read ${signalText} Hz, and print the header as sent.`,
  );
  return decoder;
}

function printResult(json: boolean | undefined, result: CaseResult): void {
  const { suite, pass, tocsin } = result;
  const counts = (side: CaseResult['tocsin']) =>
    `${describeRight(result, side).padStart(7)} ${result.sent ? 'right' : 'heard'}, ${side.wrong} wrong`;
  const verdict = pass === undefined ? '' : pass ? '  pass' : '  FAIL';
  print(
    json,
    result,
    `${suite.padEnd(13)}${result.case.padEnd(17)}${counts(result)}${verdict}   Tocsin:${counts(tocsin)}`,
  );
}

async function scoreSuite(suite: SuiteName, decoder: Decoder, score: Score, flags: Flags): Promise<void> {
  const { settings, earlier } = score;
  const { trials = DEFAULT_TRIALS[suite] } = settings;
  const total = casesOf(suite, settings).length;
  const results: CaseResult[] = [];
  const hasBar = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const onTrial = (name: string, done: number) => {
    const share = Math.min(1, (results.length + Math.min(1, done / trials)) / total);
    if (hasBar) process.stderr.write(ERASE_LINE + drawBar(share, `${suite}: ${name}`));
  };
  tell(`${suite}: ${counted(total, 'case')} of ${counted(trials, suite === 'false-alarms' ? 'minute' : 'trial')}.`);
  for await (const result of runSuite(suite, { settings, decoder, earlier, onTrial })) {
    results.push(result);
    score.results.push(result);
    if (hasBar) process.stderr.write(ERASE_LINE);
    printResult(flags.json, result);
    writeFiles(flags, score);
  }
  for (const summary of summarize(results)) {
    const { title, own, tocsin } = describeSummary(summary);
    print(flags.json, summary, `${title}: ${own}. Tocsin: ${tocsin}.`);
  }
}

async function run(words: string[], flags: Flags, command: Command): Promise<void> {
  checkUsage(command, () => checkFlags(words, flags));
  const recordings = await findRecordings(flags.audio ?? []);
  const settings = checkUsage(command, () => chooseSettings(flags, recordings));
  const suites = checkUsage(command, () => chooseSuites(flags, settings));
  const subject = describeSubject(words, flags, settings);
  checkFolders(flags);
  const earlier = flags.resume ? readResults(flags.resume, subject) : [];
  if (earlier.length) tell(`${flags.resume} has ${counted(earlier.length, 'case')} already.`);
  const score: Score = { subject, settings, earlier, results: [], isFinished: false };
  const stop = new AbortController();
  // The player would otherwise outlive this process, and play what it has been given.
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(name, () => {
      stop.abort();
      tell(flags.resume ? 'Stopped. The same command goes on from here.' : 'Stopped. With --resume, a run can go on.');
      process.kill(process.pid, name);
    });
  }
  try {
    const decoder = await openDecoder(words, flags, settings, stop.signal);
    for (const suite of suites) await scoreSuite(suite, decoder, score, flags);
    writeFiles(flags, { ...score, isFinished: true });
  } finally {
    if (process.stderr.isTTY) process.stderr.write(ERASE_LINE);
    stop.abort();
  }
}

export function define(command: Command): void {
  command
    .description("Score a SAME decoder on simulated signals, beside Tocsin's own. Nothing is played without --play.")
    .usage('[options] -- COMMAND...')
    .argument('[command...]', 'the decoder and its arguments')
    .passThroughOptions();
  addOptions(command).addHelpText('after', EXAMPLES).action(run);
}
