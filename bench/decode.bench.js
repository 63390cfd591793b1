// Speed and memory of the whole `decode` command on an hour of real audio, beside white noise and multimon-ng.
//   --audio=PATH,PATH  files or folders to use in place of Debian's recordings    --rounds=N  (7)

import { rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { MAIN, scratch } from '../test/support/cli.js';
import { Random } from '../test/support/random.js';
import { flag, hasMultimon, leastOf, MULTIMON, row, runTimed } from './measure.js';
import { DEBIAN_RECORDINGS, RATE_HZ, readRecordings } from './recordings.js';

const HOUR_SECONDS = 3600;
const TOCSIN = [process.execPath, MAIN, 'decode'];
const rounds = Number(flag('rounds') ?? 7);
const folder = scratch();

/** Writes these bytes again and again, for an hour. */
function writeHour(name, bytes) {
  const path = join(folder, `${name}.raw`);
  writeFileSync(path, Buffer.alloc(2 * RATE_HZ * HOUR_SECONDS, bytes));
  return path;
}

const timer =
  (...command) =>
  () =>
    runTimed(command).seconds;

const random = new Random(1);
const hiss = Int16Array.from({ length: 600 * RATE_HZ }, () => 4000 * random.normal());
const noise = writeHour('noise', Buffer.from(hiss.buffer));

function compare(name, path) {
  const best = leastOf(rounds, {
    tocsin: timer(...TOCSIN, path),
    noise: path !== noise && timer(...TOCSIN, noise),
    peer: hasMultimon && timer(...MULTIMON, path),
  });
  const overNoise = best.tocsin / (best.noise ?? best.tocsin);
  row(name, best.tocsin.toFixed(3), overNoise.toFixed(2), hasMultimon ? (best.peer / best.tocsin).toFixed(1) : '-');
}

row('one hour, whole process', 'CPU seconds', 'it/noise', 'multimon/it');
compare('white noise', noise);
const chosen = flag('audio')?.split(',');
for (const [name, source] of chosen?.map((path) => [basename(path), path]) ?? Object.entries(DEBIAN_RECORDINGS)) {
  const bytes = readRecordings(source, HOUR_SECONDS);
  if (bytes.length) {
    const path = writeHour('recording', bytes);
    compare(name, path);
    rmSync(path);
  } else console.log(`${name} is left out: sox found no audio in ${source}.`);
}
if (!hasMultimon) console.log('Install multimon-ng to compare with it.');

const moment = join(folder, 'moment.raw');
writeFileSync(moment, hiss.subarray(0, RATE_HZ));
const starts = leastOf(4 * rounds, { node: timer(process.execPath, '-e', '0'), tocsin: timer(...TOCSIN, moment) });
console.log();
row('start-up over `node -e 0`, CPU ms', (1000 * (starts.tocsin - starts.node)).toFixed(0));

console.log();
row('peak memory, from a pipe', 'MB');
const report = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
for (const count of [0, 1, 10]) {
  const feed = ['bash', '-c', `for ((i = 0; i < ${count}; i++)); do cat "$0"; done | "$@"`, noise];
  const { stdout } = runTimed([
    ...feed,
    process.execPath,
    '--import',
    report,
    ...(count ? TOCSIN.slice(1) : ['-e', '0']),
  ]);
  row(count ? `tocsin, ${count} h` : 'Node doing nothing', (Number(stdout) / 1024).toFixed(0));
}
