// Programme and noise in which nothing should be heard: ten hours each of audio, of an empty radio channel, and of a
// weak carrier with speech on it.
//   --hours=N  of each (10)    --seed=N

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { FmReceiver, resample, SameDecoder } from '../dist/index.js';
import { addHiss } from '../test/support/air.js';
import { AUDIO_HZ, digitise, transmit } from '../test/support/iq.js';
import { music, voice } from '../test/support/programme.js';
import { Random } from '../test/support/random.js';
import { flag, row } from './measure.js';
import { RATE_HZ, tenMinutesOfSpeech } from './speech.js';

/** From Debian's asterisk-core-sounds-en-wav, -es-wav, asterisk-moh-opsound-wav and codec2-examples. */
const RECORDINGS = ['/usr/share/asterisk/sounds', '/usr/share/asterisk/moh', '/usr/share/codec2/wav'];
const IQ_HZ = 32_000;
const MINUTE = 60 * RATE_HZ;

const hours = Number(flag('hours') ?? 10);
const random = new Random(Number(flag('seed') ?? 1));
const setting = { rateHz: RATE_HZ, random };

function readRecordings() {
  const paths = RECORDINGS.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const output = ['-t', 'raw', '-e', 'float', '-b', '32', '-c', '1', '-r', String(RATE_HZ), '-'];
  return paths
    .filter((path) => path.endsWith('.wav'))
    .map((path) => spawnSync('sox', ['-R', path, ...output], { maxBuffer: 1 << 28 }).stdout)
    .filter((bytes) => bytes?.length)
    .map((bytes) => new Float32Array(new Uint8Array(bytes).buffer));
}

/** Gives a decoder what `next` makes, until that has lasted `seconds`. */
function count(name, seconds, sampleRateHz, next) {
  const decoder = new SameDecoder({ sampleRateHz, bursts: true });
  const counts = { header: 0, eom: 0, burst: 0, tone: 0 };
  for (let done = 0; done < seconds * sampleRateHz; ) {
    const samples = next();
    for (const { type } of decoder.push(samples)) counts[type]++;
    done += samples.length;
  }
  row(name, (seconds / 3600).toFixed(1), ...Object.values(counts));
}

function countOnRadio(name, makeAir) {
  const receiver = new FmReceiver({ format: 'f32', sampleRateHz: IQ_HZ, offsetsHz: [0] });
  const next = () => receiver.push(digitise(transmit({ rateHz: IQ_HZ, ...makeAir() }, random), 'f32', 0.01))[0];
  count(name, 3600 * hours, receiver.audioRateHz, next);
}

const recordings = readRecordings();
const recordedSeconds = recordings.reduce((sum, samples) => sum + samples.length, 0) / RATE_HZ;
let played = 0;

row('', 'hours', 'headers', 'EOMs', 'lone bursts', 'tones');
count('espeak-ng', 720 * hours, RATE_HZ, () => tenMinutesOfSpeech(random));
count('synthetic voices', 720 * hours, RATE_HZ, () => voice(MINUTE, setting));
count('synthetic music', 1080 * hours, RATE_HZ, () => music(MINUTE, setting));
count('noise', 1080 * hours, RATE_HZ, () => addHiss(new Float32Array(MINUTE), RATE_HZ, 0, random));
if (recordedSeconds)
  count('recorded speech and music', recordedSeconds, RATE_HZ, () => recordings[played++ % recordings.length]);
else console.log(`Recorded speech and music are left out: sox, or all of ${RECORDINGS.join(', ')}, is missing.`);

countOnRadio('FM, no carrier', () => ({ stations: [], seconds: 60, cnrDb: 0 }));
countOnRadio('FM at -8 to 6 dB, with programme', () => {
  const sound = recordedSeconds ? recordings[played++ % recordings.length] : voice(MINUTE, setting);
  const audio = resample(sound, RATE_HZ, AUDIO_HZ).map((sample) => Math.max(-1, Math.min(1, 2 * sample)));
  return { stations: [{ offsetHz: 1500, audio, deviationHz: 5000 }], cnrDb: random.between(-8, 6) };
});
