// Sends a suite's cases to a decoder and to Tocsin's own, and counts what each reports.

import { SameDecoder } from '../../core/decoder.js';
import type { DecoderEvent } from '../../core/events.js';
import { SignalGenerator } from '../../core/generator.js';
import { FmReceiver } from '../../core/radio.js';
import { broadcast } from '../generate/radio.js';
import { round } from '../numbers.js';
import type { CaseResult, Counts, Settings, SuiteName } from './results.js';
import {
  type Case,
  CLEAN_DB,
  casesOf,
  DEFAULT_TRIALS,
  sensitivityCase,
  sweepLimits,
  type Trial,
  weakCarrier,
} from './suites.js';
import { TARGET } from './threshold.js';

/** All that a decoder reported while it listened. */
export interface Heard {
  headers: Set<string>;
  eoms: number;
}

/** A decoder that is listening. It is given s16le mono, or IQ. */
export interface Listener {
  push(bytes: Uint8Array): void | Promise<void>;
  /** Ends the signal, and waits for the last reports. */
  end(): Heard | Promise<Heard>;
}

export type Decoder = () => Listener;

/** Some decoders print a header without its last dash. */
const keyOf = (header: string): string => header.replace(/-$/, '');

/** `counts` chooses the events that are reported. */
export const ownDecoder =
  ({ sampleRateHz, iq }: Settings, counts: (event: DecoderEvent) => boolean = () => true): Decoder =>
  () => {
    const radio = iq && new FmReceiver({ ...iq, offsetsHz: [iq.offsetHz] });
    const decoder = new SameDecoder({ sampleRateHz: radio?.audioRateHz ?? sampleRateHz, bursts: true });
    const heard: Heard = { headers: new Set(), eoms: 0 };
    const take = (events: DecoderEvent[]) => {
      for (const event of events.filter(counts)) {
        if (event.type === 'header') heard.headers.add(event.header);
        if (event.type === 'eom') heard.eoms++;
      }
      return heard;
    };
    return {
      push(bytes) {
        const samples = radio?.push(bytes)[0] ?? new Int16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
        take(decoder.push(samples));
      },
      end: () => take(decoder.flush()),
    };
  };

function judge(trials: Omit<Trial, 'audio'>[], { headers, eoms }: Heard, suite: SuiteName): Counts {
  if (suite === 'false-alarms') return { right: 0, wrong: headers.size + eoms };
  const heard = new Set([...headers].map(keyOf));
  const has = (header: string) => heard.has(keyOf(header));
  const right = trials.filter(
    ({ owed, barred, owesEom }) => owed.every(has) && !barred?.some(has) && (eoms || !owesEom),
  );
  return { right: right.length, wrong: heard.size - trials.flatMap(({ owed }) => owed).filter(has).length };
}

/** Each trial follows from the seed, the case and its number alone, so that a run can stop and resume. */
async function* trialsOf(generator: SignalGenerator, suite: SuiteName, each: Case, settings: Settings) {
  const restart = (trial: number) => generator.restart(settings.seed, `${suite} ${each.name} ${trial}`);
  const { trials = DEFAULT_TRIALS[suite] } = settings;
  if (each.trial) {
    for (let trial = 0; trial < trials; trial++) yield each.trial(restart(trial), settings);
    return;
  }
  let piece = 0;
  for await (const samples of settings.recordings?.() ?? []) {
    const audio = restart(piece++).silence(samples.length);
    audio.samples.set(samples);
    yield { audio: [audio.amplify(1, 1)], radio: weakCarrier(generator), owed: [] } as Trial;
  }
}

export interface Run {
  settings: Settings;
  decoder: Decoder;
  /** The results of an earlier run, which are not measured again. */
  earlier?: CaseResult[];
  /** Told before each trial how many of its case are done. */
  onTrial?(name: string, done: number): void;
}

export async function runCase(suite: SuiteName, each: Case, { settings, decoder, onTrial }: Run): Promise<CaseResult> {
  const { sampleRateHz, iq } = settings;
  const generator = new SignalGenerator(sampleRateHz);
  const sides = [decoder, ownDecoder(settings)].map((open) => ({ open, counts: { right: 0, wrong: 0 } }));
  let listeners: Listener[] = [];
  let unjudged: Trial[] = [];
  let [sent, seconds] = [0, 0];
  const settle = async () => {
    for (const [i, listener] of listeners.entries()) {
      const { right, wrong } = judge(unjudged, await listener.end(), suite);
      const { counts } = sides[i] as (typeof sides)[number];
      counts.right += right;
      counts.wrong += wrong;
    }
    [listeners, unjudged] = [[], []];
  };
  for await (const trial of trialsOf(generator, suite, each, settings)) {
    onTrial?.(each.name, sent);
    sent++;
    if (!listeners.length) listeners = sides.map(({ open }) => open());
    for (const audio of trial.audio) {
      seconds += audio.length / sampleRateHz;
      const blocks = iq
        ? broadcast(generator, audio, iq, trial.radio ?? { cnrDb: CLEAN_DB })
        : [new Uint8Array(generator.toInt16(audio).buffer)];
      for (const block of blocks) await Promise.all(listeners.map((listener) => listener.push(block)));
    }
    unjudged.push(trial);
    if (each.countsEoms) await settle();
  }
  await settle();
  const [own, tocsin] = sides.map(({ counts }) => counts) as [Counts, Counts];
  if (suite === 'false-alarms') sent = 0;
  const isRule = suite === 'protocol' || suite === 'false-alarms';
  return {
    suite,
    case: each.name,
    sent,
    ...own,
    seconds: round(seconds, 1),
    ...(each.sweep && { sweep: each.sweep, value: each.value }),
    ...(isRule && { pass: own.right === sent && !own.wrong }),
    tocsin,
  };
}

export async function* runSuite(suite: SuiteName, run: Run): AsyncGenerator<CaseResult> {
  const { settings, earlier = [] } = run;
  const cases = casesOf(suite, settings);
  const isOpenEnded = suite === 'sensitivity' && settings.toDb === undefined && !settings.cases;
  for (const each of cases) {
    const known = earlier.find((result) => result.suite === suite && result.case === each.name);
    const result = known ?? (await runCase(suite, each, run));
    yield result;
    const { value = Infinity } = each;
    const isShort = each === cases.at(-1) && result.right < TARGET * result.sent;
    if (isOpenEnded && isShort && value < sweepLimits(settings).lastDb)
      cases.push(sensitivityCase(value + 1, settings));
  }
}
