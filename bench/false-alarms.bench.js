// The false-alarm suite of `tocsin score`, as audio and on a weak FM carrier, with espeak-ng and real recordings added.
//   --minutes=N  of each synthetic sound (120)    --seed=N

import { existsSync } from 'node:fs';
import { toFloat32 } from '../dist/audio/stream.js';
import { findRecordings, readRecordings } from '../dist/cli/score/recordings.js';
import { resample } from '../dist/index.js';
import { ownDecoder, runSuite } from '../dist/lab/score/run.js';
import { Random } from '../test/support/random.js';
import { flag, row } from './measure.js';
import { DEBIAN_RECORDINGS } from './recordings.js';
import { RATE_HZ, tenMinutesOfSpeech } from './speech.js';

const FOLDERS = Object.values(DEBIAN_RECORDINGS);
const IQ = { format: 'f32', sampleRateHz: 32_000, mode: 'narrow', offsetHz: 1500 };

const trials = Number(flag('minutes') ?? 120);
const seed = Number(flag('seed') ?? 1);
const paths = await findRecordings(FOLDERS.filter(existsSync));
if (!paths.length) console.log(`Recorded speech and music are left out: all of ${FOLDERS.join(', ')} are missing.`);

function* espeak(sampleRateHz) {
  const random = new Random(seed);
  for (let minutes = 0; minutes < trials; minutes += 10)
    yield resample(toFloat32(tenMinutesOfSpeech(random)), RATE_HZ, sampleRateHz);
}

row('', 'hours', 'headers', 'EOMs', 'lone bursts', 'tones');
for (const signal of [{ sampleRateHz: RATE_HZ }, { sampleRateHz: IQ.sampleRateHz, iq: IQ }]) {
  for (const [name, more] of [
    [undefined, {}],
    ['espeak-ng', { cases: ['recordings'], recordings: () => espeak(signal.sampleRateHz) }],
    ['recordings', { cases: ['recordings'], recordings: () => readRecordings(paths, signal.sampleRateHz) }],
  ]) {
    const settings = { ...signal, trials, seed, ...more };
    const types = [];
    const decoder = ownDecoder(settings, ({ type }) => Boolean(types.push(type)));
    for await (const result of runSuite('false-alarms', { settings, decoder })) {
      const heard = types.splice(0);
      const counts = ['header', 'eom', 'burst', 'tone'].map((type) => heard.filter((each) => each === type).length);
      row(`${signal.iq ? 'FM, ' : ''}${name ?? result.case}`, (result.seconds / 3600).toFixed(1), ...counts);
    }
  }
}
