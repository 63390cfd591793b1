// What each input format costs `tocsin decode`: whole-process CPU time and peak memory, on pink noise at 22,050 Hz.
// The peer is ffmpeg, which only reads the same file. `--long` runs ten hours in place of one.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MINUTES = process.argv.includes('--long') ? 600 : 60;
const MAIN = fileURLToPath(new URL('../dist/cli/tocsin.cjs', import.meta.url));
const REPORT = 'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';
const RAW = ['-f', 's16le', '-ar', '22050'];
const FORMATS = { raw: RAW, wav: [], mp3: [], ogg: [], flac: [] };

function run(program, args) {
  const { status, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
  return stderr;
}

if (spawnSync('ffmpeg', ['-version']).error) {
  console.log('Skipped: it needs ffmpeg.');
  process.exit();
}
const folder = mkdtempSync(join(tmpdir(), 'tocsin-bench-'));
try {
  console.log(`${MINUTES} minutes   CPU s   times ffmpeg's   peak MB`);
  for (const [format, rawArgs] of Object.entries(FORMATS)) {
    const [minute, long] = ['minute', 'long'].map((name) => join(folder, `${name}.${format}`));
    run('ffmpeg', ['-f', 'lavfi', '-i', 'anoisesrc=d=60:c=pink:r=22050:a=0.3:seed=1', ...rawArgs, minute]);
    const codec = format === 'flac' ? [] : ['-c', 'copy'];
    run('ffmpeg', ['-stream_loop', String(MINUTES - 1), ...rawArgs, '-i', minute, ...codec, ...rawArgs, long]);
    const usage = JSON.parse(run(process.execPath, ['--import', REPORT, MAIN, 'decode', long]));
    const seconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
    const peer = /utime=([\d.]+)s stime=([\d.]+)s/.exec(
      run('ffmpeg', ['-benchmark', '-nostats', ...rawArgs, '-i', long, '-f', 'null', '-']),
    );
    const ratio = seconds / (Number(peer[1]) + Number(peer[2]));
    const cells = [
      seconds.toFixed(2).padStart(8),
      ratio.toFixed(2).padStart(17),
      (usage.maxRSS / 1024).toFixed(0).padStart(10),
    ];
    console.log(format.padEnd(10) + cells.join(''));
    rmSync(long);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
