// The FM receiver: its speed on seven channels beside release 0.1.0, and how weak a carrier can be.
//   --trials=N  messages for each row (40; 0 for speed alone)    --seed=N    --plot  rewrites docs/sdr.svg

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { anyHeader, toInt16 } from '../test/support/air.js';
import { MAIN, scratch } from '../test/support/cli.js';
import { hear, texts } from '../test/support/hear.js';
import { chatter, digitise, messageAudio, NWR_HZ, transmit } from '../test/support/iq.js';
import { Random } from '../test/support/random.js';
import { broadcast, TRANSMITTERS } from '../test/support/transmitters.js';
import { tuneIn } from '../test/support/tune-in.js';
import { flag, hasMultimon, leastOf, MULTIMON, row, runTimed } from './measure.js';
import { ninetyPercentAt, percentChart } from './plot.js';
import { releaseDist } from './release.js';

const trials = Number(flag('trials') ?? 40);
const random = new Random(Number(flag('seed') ?? 1));
const file = join(scratch(), 'signal');
const release = releaseDist();
/** 30 ppm. */
const ERROR_HZ = 4875;

function speed(name, cnrDb, makeAudio) {
  const [rateHz, centerHz, seconds, copies] = [1_024_000, NWR_HZ[3], 10, 6];
  const stations = (makeAudio ? NWR_HZ : []).map((hz) => ({
    offsetHz: hz - centerHz + ERROR_HZ,
    audio: makeAudio(seconds),
  }));
  const bytes = digitise(transmit({ rateHz, stations, seconds, cnrDb, spike: [1, 1] }, random), 'u8');
  for (let i = 0; i < copies; i++) writeFileSync(file, bytes, { flag: i ? 'a' : 'w' });
  const args = `decode --iq u8 --rate ${rateHz} --center ${centerHz} --channels nwr`.split(' ');
  const headers = {};
  const timer = (key, main, build) => () => {
    const { stdout, seconds } = runTimed([process.execPath, main, ...args, '--build', build, file]);
    headers[key] = stdout.match(/ZCZC/g)?.length ?? 0;
    return seconds;
  };
  const best = leastOf(3, {
    simd: timer('simd', MAIN, 'simd'),
    scalar: timer('scalar', MAIN, 'scalar'),
    release: release && timer('release', join(release, 'cli/main.js'), 'simd'),
  });
  const speeds = [best.simd, best.scalar].map((cpu) => ((seconds * copies) / cpu).toFixed(0));
  row(name, ...speeds, release ? (best.release / best.simd).toFixed(2) : '-', headers.simd, headers.release ?? '-');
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
  return toInt16(lowPass(angles, 4500, 1).filter((_, n) => n % 2 === 0));
}

function measure(cnrDb) {
  const sent = new Set();
  const heard = { Tocsin: [], 'Tocsin, from its audio alone': [], 'Plain FM, Tocsin': [] };
  for (let i = 0; i < trials; i++) {
    const header = anyHeader(random);
    sent.add(header);
    const offsetHz = 5000 + random.between(-ERROR_HZ, ERROR_HZ);
    const stations = [{ offsetHz, audio: messageAudio(header, random, { ending: false }) }];
    const iq = transmit({ rateHz: RATE_HZ, stations, cnrDb }, random);
    const ours = tuneIn(digitise(iq, 'u8'), { format: 'u8', sampleRateHz: RATE_HZ, offsetsHz: [5000] });
    heard.Tocsin.push(...ours.heard[0]);
    heard['Tocsin, from its audio alone'].push(...texts(hear(ours.audio[0], ours.rateHz)));
    const plain = plainDiscriminator(iq, offsetHz);
    heard['Plain FM, Tocsin'].push(...texts(hear(plain, RATE_HZ / 2)));
    writeFileSync(file, plain, { flag: i ? 'a' : 'w' });
  }
  if (hasMultimon)
    heard['Plain FM, multimon-ng'] = runTimed([...MULTIMON, file]).stdout.match(/ZCZC.*\+\d{4}-\d{7}-.{8}-/g) ?? [];
  const scores = Object.entries(heard).map(([name, lines]) => ({
    name,
    percent: (100 * new Set(lines.filter((line) => sent.has(line))).size) / trials,
    wrong: lines.filter((line) => !sent.has(line)).length,
  }));
  row(`CNR ${cnrDb} dB`, ...scores.flatMap(({ percent, wrong }) => [`${percent.toFixed(0)}%`, wrong]));
  return Object.fromEntries(scores.map(({ name, percent }) => [name, percent]));
}

function sensitivity() {
  const peer = hasMultimon ? ['+ multimon-ng', 'wrong'] : [];
  row(`white noise, ${trials} messages a row`, 'Tocsin', 'wrong', 'audio alone', 'wrong', 'plain FM', 'wrong', ...peer);
  const xs = Array.from({ length: 17 }, (_, i) => i - 9);
  const rows = xs.map(measure);
  const series = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((each) => each[name])]));
  for (const [name, percents] of Object.entries(series))
    console.log(`${name}: 90% at ${ninetyPercentAt(xs, percents)} dB`);
  if (!process.argv.includes('--plot')) return;
  const labels = {
    title: 'SAME headers decoded from narrow-band FM',
    xLabel: 'Carrier to noise in 16 kHz (dB)',
    yLabel: 'Decoded exactly',
  };
  writeFileSync(new URL('../docs/sdr.svg', import.meta.url), percentChart({ ...labels, xs, series }));
}

function transmitters() {
  row(`transmitters, ${trials} messages a row`, 'CNR, dB', 'right', 'wrong');
  for (const [name, transmitter] of Object.entries(TRANSMITTERS)) {
    const counts = { right: 0, wrong: 0 };
    for (let i = 0; i < trials; i++) {
      const { header, bytes } = broadcast(transmitter, RATE_HZ, 5000, random);
      const [events] = tuneIn(bytes, { format: 's16', sampleRateHz: RATE_HZ, offsetsHz: [5000] }).events;
      for (const event of events) if (event.type === 'header') counts[event.header === header ? 'right' : 'wrong']++;
    }
    row(name, transmitter.cnrDb, `${((100 * counts.right) / trials).toFixed(0)}%`, counts.wrong);
  }
}

console.log('Seven channels from 60 s of u8 IQ at 1.024 MS/s, whole process, in times real time');
row('on each channel', 'SIMD', 'scalar', 'SIMD/0.1.0', 'headers', 'by 0.1.0');
const alert = () => messageAudio(anyHeader(random), random);
speed('no carrier', 15);
speed('programme', 15, (seconds) => chatter(seconds, random));
speed('an alert every 10 s (42)', 15, alert);
speed('the same at -4 dB', -4, alert);
if (trials) {
  console.log();
  sensitivity();
  console.log();
  transmitters();
}
