// Speech to decode, at 22,050 Hz.

import { spawnSync } from 'node:child_process';
import { toInt16 } from '../test/support/air.js';
import { voice } from '../test/support/program.js';

export const RATE_HZ = 22_050;
const VOICES = ['en-us', 'en-us+f3', 'en-gb+m7', 'es-419', 'en-us+f5', 'en-gb-scotland'];
const WORDS =
  `the storm is moving east at forty miles an hour with heavy rain and winds near sixty over northern counties
  until seven this evening please stay tuned for sports traffic music news and your weekend forecast`.split(/\s+/);

/** Ten minutes of espeak-ng reading random words in a random voice, or of a synthetic voice without espeak-ng. */
export function tenMinutesOfSpeech(random) {
  const length = 600 * RATE_HZ;
  const text = Array.from({ length: 2600 }, () => random.oneOf(WORDS) + (random.next() < 0.1 ? '.' : '')).join(' ');
  const settings = ['-v', random.oneOf(VOICES), '-p', String(20 + random.below(70)), '--stdout'];
  const { status, stdout } = spawnSync('espeak-ng', settings, { input: text, maxBuffer: 1 << 28 });
  if (status !== 0) return toInt16(voice(length, { rateHz: RATE_HZ, random }));
  const spoken = new Int16Array(new Uint8Array(stdout.subarray(44, stdout.length & ~1)).buffer);
  const samples = new Int16Array(length);
  for (let at = 0; at < length; at += spoken.length) samples.set(spoken.subarray(0, length - at), at);
  return samples;
}
