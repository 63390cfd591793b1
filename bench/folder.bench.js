// `tocsin decode FOLDER --format csv` on 1,000 recordings: wall time on one core and on two, and peak memory against
// that for a quarter of the files. The cores are set with taskset, so that no helper thread uses a spare one.
// Each file is 30 s with an alert in noise, or for one in five, noise alone; one in ten is MP3 if there is ffmpeg.
// `--files=N` changes the count. It needs Linux.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Air, anyHeader, toInt16 } from '../test/support/air.js';
import { wav } from '../test/support/audio-files.js';
import { MAIN } from '../test/support/cli.js';
import { addNoise } from '../test/support/lab.js';
import { Random } from '../test/support/random.js';
import { flag, row } from './measure.js';

const FILES = Number(flag('files') ?? 1000);
const KINDS = 20;
const RATE_HZ = 22_050;
const SECONDS = 30;

function makeRecording(folder, kind, random) {
  const header = kind % 5 === 4 ? '' : anyHeader(random);
  const samples = new Float32Array(SECONDS * RATE_HZ);
  if (header) samples.set(new Air(RATE_HZ, random).silence(random.between(0, 15)).message(header).render());
  const path = join(folder, `${kind}.wav`);
  writeFileSync(path, wav(Buffer.from(toInt16(addNoise(samples, RATE_HZ, 15, random)).buffer)));
  const mp3 = path.replace(/wav$/, 'mp3');
  const isMp3 = kind % 10 === 0 && spawnSync('ffmpeg', ['-i', path, '-b:a', '64k', mp3]).status === 0;
  return { path: isMp3 ? mp3 : path, header };
}

function makeArchive(folder, recordings, count) {
  mkdirSync(folder);
  const headers = Array.from({ length: count }, (_, i) => {
    const { path, header } = recordings[i % KINDS];
    linkSync(path, join(folder, String(i).padStart(7, '0') + path.slice(-4)));
    return header;
  });
  return { folder, headers };
}

/** The most that a process and its children have each had in memory, by process. */
function notePeaks(pid, peaksMb) {
  try {
    peaksMb.set(pid, /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024);
    for (const child of readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? []) {
      notePeaks(child, peaksMb);
    }
  } catch {
    // It has ended.
  }
}

async function measure(cores, { folder, headers }) {
  const startMs = performance.now();
  const command = ['-c', cores.join(), process.execPath, MAIN, 'decode', folder, '--format', 'csv'];
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const child = spawn('taskset', command, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  const peaksMb = new Map();
  const timer = setInterval(() => notePeaks(child.pid, peaksMb), 200);
  const [parts] = await Promise.all([child.stdout.toArray(), once(child, 'close')]);
  const seconds = (performance.now() - startMs) / 1000;
  clearInterval(timer);
  const rows = Buffer.concat(parts).toString().trim().split('\n').slice(1);
  if (`${rows.map((line) => line.split(',')[3])}` !== `${headers}`) throw new Error('The table is wrong.');
  return { seconds, megabytes: [...peaksMb.values()].reduce((total, each) => total + each, 0) };
}

/** The first two cores that this process may use. */
function twoCores() {
  const list = spawnSync('taskset', ['-cp', String(process.pid)], { encoding: 'utf8' }).stdout?.split(': ')[1] ?? '';
  return [...list.matchAll(/(\d+)(-?)/g)]
    .flatMap(([, first, more]) => (more ? [+first, +first + 1] : +first))
    .slice(0, 2);
}

const cores = twoCores();
if (cores.length < 2) {
  console.log('Skipped: it needs taskset and two cores.');
  process.exit();
}
const root = mkdtempSync(join(tmpdir(), 'tocsin-bench-'));
try {
  const random = new Random(1);
  const recordings = Array.from({ length: KINDS }, (_, kind) => makeRecording(root, kind, random));
  const whole = makeArchive(join(root, 'whole'), recordings, FILES);
  const quarter = makeArchive(join(root, 'quarter'), recordings, Math.ceil(FILES / 4));
  row('', 'seconds', 'files/s', 'peak MB, all');
  const results = [];
  for (const [count, archive] of [
    [2, quarter],
    [1, whole],
    [2, whole],
  ]) {
    const { seconds, megabytes } = await measure(cores.slice(0, count), archive);
    const files = archive.headers.length;
    row(
      `${files} files, ${count === 1 ? 'one core' : 'two cores'}`,
      seconds.toFixed(1),
      (files / seconds).toFixed(0),
      megabytes.toFixed(0),
    );
    results.push({ seconds, megabytes });
  }
  const [few, one, two] = results;
  console.log(`Two cores are ${(one.seconds / two.seconds).toFixed(2)} times as fast as one.`);
  console.log(`Four times the files take ${(two.megabytes / few.megabytes).toFixed(2)} times the memory.`);
} finally {
  rmSync(root, { recursive: true, force: true });
}
