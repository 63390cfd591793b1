// Ten hours of speech, music and noise, none of it repeated, in which nothing should be heard.

import { SameDecoder } from '../dist/index.js';
import { addHiss } from '../test/support/air.js';
import { music, voice } from '../test/support/programme.js';
import { Random } from '../test/support/random.js';
import { row } from './measure.js';
import { RATE_HZ, tenMinutesOfSpeech } from './speech.js';

const random = new Random(1);
const setting = { rateHz: RATE_HZ, random };
const MINUTE = 60 * RATE_HZ;
const sources = [
  ['speech', 2, () => tenMinutesOfSpeech(random)],
  ['synthetic voices', 2, () => voice(MINUTE, setting)],
  ['music', 3, () => music(MINUTE, setting)],
  ['noise', 3, () => addHiss(new Float32Array(MINUTE), RATE_HZ, 0, random)],
];

row('', 'hours', 'headers', 'EOMs', 'lone bursts', 'tones');
for (const [name, hours, next] of sources) {
  const decoder = new SameDecoder({ sampleRateHz: RATE_HZ, bursts: true });
  const counts = { header: 0, eom: 0, burst: 0, tone: 0 };
  for (let done = 0; done < hours * 60 * MINUTE; ) {
    const samples = next();
    for (const { type } of decoder.push(samples)) counts[type]++;
    done += samples.length;
  }
  row(name, hours, ...Object.values(counts));
}
