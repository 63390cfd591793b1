// The FM receiver: its speed on seven channels, and by `tocsin score`, how weak a carrier can be.
//   --trials=N  messages for each row (40; 0 for speed alone)    --seed=N    --plot  rewrites docs/sdr.svg

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toInt16 } from '../dist/audio/stream.js';
import { FmReceiver } from '../dist/index.js';
import { ownDecoder } from '../dist/lab/score/run.js';
import { anyHeader } from '../test/support/air.js';
import { MAIN, scratch } from '../test/support/cli.js';
import { chatter, digitize, messageAudio, NWR_HZ, transmit } from '../test/support/iq.js';
import { Random } from '../test/support/random.js';
import { flag, leastOf, row, runTimed } from './measure.js';
import { compare, multimon, reportSweep } from './scoring.js';

const trials = Number(flag('trials') ?? 40);
const seed = Number(flag('seed') ?? 1);
const random = new Random(seed);
const file = join(scratch(), 'signal');
/** 30 ppm. */
const ERROR_HZ = 4875;

function speed(name, cnrDb, makeAudio) {
  const [rateHz, centerHz, seconds, copies] = [1_024_000, NWR_HZ[3], 10, 6];
  const stations = (makeAudio ? NWR_HZ : []).map((hz) => ({
    offsetHz: hz - centerHz + ERROR_HZ,
    audio: makeAudio(seconds),
  }));
  const bytes = digitize(transmit({ rateHz, stations, seconds, cnrDb, spike: [1, 1] }, random), 'u8');
  for (let i = 0; i < copies; i++) writeFileSync(file, bytes, { flag: i ? 'a' : 'w' });
  const args = `decode --iq u8 --rate ${rateHz} --center ${centerHz} --channels nwr`.split(' ');
  let headers;
  const timer = (build) => () => {
    const { stdout, seconds } = runTimed([process.execPath, MAIN, ...args, '--build', build, file]);
    headers = stdout.match(/ZCZC/g)?.length ?? 0;
    return seconds;
  };
  const best = leastOf(3, { simd: timer('simd'), scalar: timer('scalar') });
  row(name, ...[best.simd, best.scalar].map((cpu) => ((seconds * copies) / cpu).toFixed(0)), headers);
}

/** Twice the only rate that multimon-ng takes. */
const RATE_HZ = 44_100;

/** Hamming-windowed, on every `stride`th value. */
function lowPass(values, cutoffHz, stride) {
  const taps = Float32Array.from({ length: 41 }, (_, i) => {
    const angle = ((2 * Math.PI * cutoffHz) / RATE_HZ) * (i - 20);
    return (angle ? Math.sin(angle) / angle : 1) * (0.54 + 0.46 * Math.cos((Math.PI * (i - 20)) / 20));
  });
  const out = new Float32Array(values.length - taps.length * stride);
  for (let n = 0; n < out.length; n++) {
    let sum = 0;
    for (let i = 0; i < taps.length; i++) sum += taps[i] * values[n + i * stride];
    out[n] = sum;
  }
  return out;
}

/** The textbook receiver, told where the carrier is: a 16 kHz filter, and the angle between samples. */
function plainDiscriminator(iq, offsetHz) {
  const mixed = new Float32Array(iq.length);
  for (let n = 0; n < iq.length; n += 2) {
    const angle = (Math.PI * offsetHz * n) / RATE_HZ;
    mixed[n] = iq[n] * Math.cos(angle) + iq[n + 1] * Math.sin(angle);
    mixed[n + 1] = iq[n + 1] * Math.cos(angle) - iq[n] * Math.sin(angle);
  }
  const z = lowPass(mixed, 8000, 2);
  const angles = new Float32Array(z.length / 2 - 1);
  for (let n = 0; n < z.length - 2; n += 2) {
    angles[n / 2] = Math.atan2(z[n + 3] * z[n] - z[n + 2] * z[n + 1], z[n + 2] * z[n] + z[n + 3] * z[n + 1]);
  }
  return toInt16(
    lowPass(angles, 4500, 1)
      .filter((_, n) => n % 2 === 0)
      .map((sum) => sum / 20),
  );
}

const settings = {
  sampleRateHz: RATE_HZ,
  iq: { format: 's16', sampleRateHz: RATE_HZ, mode: 'narrow', offsetHz: 5000 },
  trials,
  seed,
};

/** Gives an audio decoder what `demodulate` makes of the IQ. */
const after = (demodulate, decoder) => () => {
  const listener = decoder();
  const toAudio = demodulate();
  return { push: (bytes) => listener.push(new Uint8Array(toAudio(bytes).buffer)), end: listener.end };
};

/** Each block starts with as much of the one before as the filters use up, so that the audio has no seam. */
function plainFm() {
  let iq = new Int16Array(0);
  return (bytes) => {
    iq = new Int16Array(new Uint8Array(Buffer.concat([new Uint8Array(iq.slice().buffer), bytes])).buffer);
    if (iq.length < 1000) return new Int16Array(0);
    const audio = plainDiscriminator(iq, settings.iq.offsetHz);
    iq = iq.subarray(4 * audio.length);
    return audio;
  };
}

async function sensitivity() {
  const newRadio = () => new FmReceiver({ ...settings.iq, offsetsHz: [settings.iq.offsetHz] });
  const ownFm =
    (radio = newRadio()) =>
    (bytes) =>
      toInt16(radio.push(bytes)[0]);
  const audioAlone = { 'From its audio alone': after(ownFm, ownDecoder({ sampleRateHz: newRadio().audioRateHz })) };
  // Plain FM in JavaScript is slow, so each receiver is swept only where its curve rises.
  const sweep = (fromDb, toDb, decoders) => compare('sensitivity', { ...settings, fromDb, toDb }, decoders);
  const results = await sweep(-9, 1, audioAlone);
  for (const [name, fromDb, decoder] of [
    ['Plain FM, Tocsin', 0, ownDecoder({ sampleRateHz: RATE_HZ / 2 })],
    ['Plain FM, multimon-ng', 3, multimon],
  ]) {
    if (decoder) results[name] = (await sweep(fromDb, fromDb + 5, { [name]: after(plainFm, decoder) }))[name];
  }
  reportSweep(results, 'Carrier to noise in 16 kHz (dB)', 'sdr.svg');
  await compare('channels', settings, audioAlone);
}

console.log('Seven channels from 60 s of u8 IQ at 1.024 MS/s, whole process, in times real time');
row('on each channel', 'SIMD', 'scalar', 'headers');
const alert = () => messageAudio(anyHeader(random), random);
speed('no carrier', 15);
speed('program', 15, (seconds) => chatter(seconds, random));
speed('an alert every 10 s (42)', 15, alert);
speed('the same at -4 dB', -4, alert);
if (trials) await sensitivity();
