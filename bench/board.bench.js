// The decoder board in qemu, at 125 million instructions a second: its size, its load on real recordings, and how soon
// the longest header has left its UART. The recordings are Debian's asterisk-moh-opsound-wav.
//   --trials=N  messages on each channel (2)
//   --rate=HZ   8000 or 16000
//   --seed=N

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Air, addHiss, anyHeader, toInt16 } from '../test/support/air.js';
import { runBoard } from '../test/support/board.js';
import { CHANNELS } from '../test/support/channels.js';
import { Random } from '../test/support/random.js';
import { flag, row } from './measure.js';

const MUSIC = '/usr/share/asterisk/moh';
const rateHz = Number(flag('rate') ?? 8000);
const trials = Number(flag('trials') ?? 2);
const random = new Random(Number(flag('seed') ?? 1));

/** The delay is from the end of the last burst that the board can have used. */
function sendLongest({ ebN0Db, sender, spoil }) {
  const header = anyHeader(random, 31);
  const air = new Air(rateHz, random).message(header, sender);
  const samples = air.render();
  spoil?.(samples, air);
  const run = runBoard(toInt16(addHiss(samples, rateHz, ebN0Db, random)), rateHz);
  const index = run.lines.findIndex((line) => line.endsWith(header.slice('ZCZC'.length)));
  const burstEnd = air.bursts.slice(0, 3).findLast(([, end]) => end / rateHz < run.sent[index])?.[1] / rateHz;
  return { ...run, delay: run.sent[index] - burstEnd };
}

row('31 counties', 'decoded', 'worst delay', 'waiting ms', 'samples lost');
for (const [name, channel] of Object.entries({ clean: { ebN0Db: 30 }, ...CHANNELS })) {
  const runs = Array.from({ length: trials }, () => sendLongest(channel));
  const delays = runs.map(({ delay }) => delay).filter(Number.isFinite);
  const most = (key) => Math.max(...runs.map((run) => run[key]));
  const worst = delays.length ? `${Math.max(...delays).toFixed(2)} s` : '-';
  row(name, `${delays.length}/${trials}`, worst, most('waitingMs'), most('lostSamples'));
}

console.log();
if (existsSync(MUSIC)) row('Music', 'busy', 'lines', 'waiting ms', 'samples lost');
else console.log('Skipped the music: install asterisk-moh-opsound-wav.');
for (const name of existsSync(MUSIC) ? readdirSync(MUSIC) : []) {
  const audio = execFileSync('sox', [`${MUSIC}/${name}`, '-t', 's16', '-r', rateHz, '-'], { maxBuffer: 1 << 28 });
  const { busyPercent, lines, waitingMs, lostSamples } = runBoard(audio, rateHz);
  row(name, `${busyPercent}%`, lines.length, waitingMs, lostSamples);
}

const program = fileURLToPath(new URL(`../.cache/board/board-${rateHz}.elf`, import.meta.url));
const sizes = execFileSync('arm-none-eabi-size', ['-A', program], { encoding: 'utf8' });
const bytesIn = (...sections) =>
  sections.reduce((sum, name) => sum + Number(RegExp(`^\\.${name} +(\\d+)`, 'm').exec(sizes)?.[1] ?? 0), 0);
console.log(`\nFlash: ${bytesIn('init', 'text', 'data')} bytes. RAM: ${bytesIn('data', 'bss', 'stack')} bytes.`);
