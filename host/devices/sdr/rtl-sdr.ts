// A dongle on this machine, through rtl_sdr, which writes u8 IQ to its standard output and all else to standard error.
// It ends by itself when the pipe closes, so it never outlives the station.

import { spawn } from 'node:child_process';
import { ByteReader } from '../../audio/byte-reader.js';
import { type BlogModel, type IqStream, readRaw, type Tuner } from '../../audio/iq-raw.js';
import { TocsinError } from '../../errors.js';
import { streamSource } from '../input/stream-source.js';
import type { ListedDevice } from '../list.js';
import { endOf, killOnAbort } from '../program.js';
import type { RtlSettings } from './rtl-tcp.js';

const MISSING = 'rtl_sdr is not installed. Install the rtl-sdr package.';
/** Its last line says only that it failed, so the cause is looked for in all that it said. */
const REMEDIES: [RegExp, string][] = [
  [/No supported devices/, 'No dongle is plugged in. Check it and its cable.'],
  [/No matching devices/, 'No dongle has that number or serial. Check rtl_sdr in the settings.'],
  [
    /usb_open error -3/,
    "The dongle may not be opened. Add the station's user to the plugdev group, and plug it in again.",
  ],
  [
    /usb_claim_interface error/,
    'The dongle is in use. Stop the other program, or blacklist the dvb_usb_rtl28xxu module.',
  ],
];
const KEPT_CHARACTERS = 4000;
const LIST_WAIT_MS = 5000;

function run(args: (string | number)[], signal: AbortSignal) {
  // In a group of its own, so that Ctrl-C does not end it before the station, which would take that for a fault.
  const child = spawn('rtl_sdr', [...args.map(String), '-'], { stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  let said = '';
  child.stderr?.on('data', (bytes) => {
    said = (said + bytes).slice(-KEPT_CHARACTERS);
  });
  killOnAbort(child, signal);
  return { child, saidSoFar: () => said, ending: endOf(child).then((ending) => ({ ...ending, said })) };
}

/** From a dongle's line in the list, which has its USB product name. */
export const blogModelOf = (description: string): BlogModel | undefined =>
  /Blog V4 ?L/.test(description) ? 'V4 Lite' : description.includes('Blog V4') ? 'V4' : undefined;

function tunerIn(said: string): Tuner {
  const number = /^Using device (\d+):/m.exec(said)?.[1];
  return {
    chip: /^Found .* (\w+) tuner/m.exec(said)?.[1],
    model: blogModelOf(new RegExp(`^ +${number}: .*`, 'm').exec(said)?.[0] ?? ''),
    driverKnowsModel: /Blog V4.* Detected/.test(said),
  };
}

/** `dongle` is its number or its serial. The stream fails with the cause if the program ends. */
export function openRtlSdr(settings: Omit<RtlSettings, 'address'> & { dongle: string }, signal: AbortSignal): IqStream {
  const { dongle, centerHz, sampleRateHz, gainDb, ppm = 0 } = settings;
  // To rtl_sdr a gain of 0 means automatic, and it takes the nearest step to any other.
  const gain = gainDb === undefined ? 0 : gainDb || 0.1;
  const { child, saidSoFar, ending } = run(
    ['-d', dongle, '-f', centerHz, '-s', sampleRateHz, '-g', gain, '-p', Math.round(ppm)],
    signal,
  );
  async function explain(): Promise<void> {
    const { missing, summary, said } = await ending;
    if (signal.aborted) return;
    const remedy = missing ? MISSING : REMEDIES.find(([pattern]) => pattern.test(said))?.[1];
    throw new TocsinError(remedy ?? `rtl_sdr ended (${summary}). Check the dongle and its power.`);
  }
  const close = () => {
    child.kill('SIGKILL');
    child.stdout.destroy();
  };
  const blocks = readRaw(new ByteReader(streamSource(child.stdout, explain, close)));
  return { format: 'u8', blocks, tuner: () => tunerIn(saidSoFar()), progress: () => undefined, close };
}

/** Each one's name is its number. Asked for one that is not there, rtl_sdr lists those that are, and opens none. */
export async function listDongles(): Promise<ListedDevice[]> {
  const { missing, said } = await run(['-d', 'no such dongle'], AbortSignal.timeout(LIST_WAIT_MS)).ending;
  if (missing) throw new TocsinError(MISSING);
  return Array.from(said.matchAll(/^ +(\d+): +(.*)$/gm), ([, name = '', words = '']) => ({
    name,
    // With no right to open it, the words are empty or stray bytes.
    description: /^\w[ -~]*, \w[ -~]*$/.test(words) ? words : 'RTL-SDR',
  }));
}
