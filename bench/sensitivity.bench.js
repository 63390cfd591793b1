// How weak and how damaged a header can be, beside multimon-ng on the same audio.
//   --trials=N  messages for each row (100)    --seed=N    --plot  rewrites docs/sensitivity.svg

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SameDecoder } from '../dist/index.js';
import { toInt16 } from '../test/support/air.js';
import { CHANNELS, transmit } from '../test/support/channels.js';
import { scratch } from '../test/support/cli.js';
import { Random } from '../test/support/random.js';
import { flag, hasMultimon, MULTIMON, row, runTimed } from './measure.js';
import { ninetyPercentAt, percentChart } from './plot.js';

/** The only rate that multimon-ng takes. */
const RATE_HZ = 22_050;
const trials = Number(flag('trials') ?? 100);
const random = new Random(Number(flag('seed') ?? 1));
const file = join(scratch(), 'messages.raw');

function measure(name, channel) {
  const decoder = new SameDecoder({ sampleRateHz: RATE_HZ });
  const sent = new Set();
  const events = [];
  for (let i = 0; i < trials; i++) {
    const { header, samples } = transmit(channel, RATE_HZ, random);
    const pcm = toInt16(samples);
    sent.add(header);
    events.push(...decoder.push(pcm).filter(({ type }) => type === 'header'));
    writeFileSync(file, pcm, { flag: i ? 'a' : 'w' });
  }
  const judge = (headers) => {
    const right = new Set(headers.filter((header) => sent.has(header))).size;
    return { percent: (100 * right) / trials, wrong: headers.filter((header) => !sent.has(header)).length };
  };
  const ours = judge(events.map(({ header }) => header));
  const matched = judge(events.filter(({ validation }) => validation === 'matched').map(({ header }) => header));
  const peer = hasMultimon && judge(runTimed([...MULTIMON, file]).stdout.match(/ZCZC.*\+\d{4}-\d{7}-.{8}-/g) ?? []);
  const percent = (result) => `${result.percent.toFixed(0)}%`;
  row(name, percent(ours), percent(matched), ours.wrong, ...(peer ? [percent(peer), peer.wrong] : []));
  return {
    Tocsin: ours.percent,
    'Tocsin, matched only': matched.percent,
    ...(peer && { 'multimon-ng': peer.percent }),
  };
}

const heading = (name) => row(name, 'right', 'matched', 'wrong', ...(hasMultimon ? ['multimon-ng', 'wrong'] : []));
heading(`white noise, ${trials} messages a row`);
const xs = Array.from({ length: 14 }, (_, i) => 4 + i);
const rows = xs.map((ebN0Db) => measure(`Eb/N0 ${ebN0Db} dB`, { ebN0Db }));
const series = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((each) => each[name])]));
for (const [name, percents] of Object.entries(series))
  console.log(`${name}: 90% at ${ninetyPercentAt(xs, percents)} dB`);

console.log();
heading('channels');
for (const [name, channel] of Object.entries(CHANNELS)) measure(`${name}, ${channel.ebN0Db} dB`, channel);

if (process.argv.includes('--plot')) {
  const labels = {
    title: 'SAME headers decoded in white noise',
    xLabel: 'Eb/N0 of one burst (dB)',
    yLabel: 'Decoded exactly',
  };
  writeFileSync(new URL('../docs/sensitivity.svg', import.meta.url), percentChart({ ...labels, xs, series }));
}
