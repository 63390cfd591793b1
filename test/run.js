// Runs every test/**/*.test.js, each in a process of its own. Arguments keep only the paths that contain one of them.
// A file passes only if uvu reached its summary, so a promise that never settles is a failure.

import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';

const FILE_TIMEOUT_MS = 240_000;
/** These start first, so that none is left to run alone at the end. */
const isSlow = (path) => /(^c\/|page|score|simulation|streams|live|standalone|board|display|settings|setup)/.test(path);
const root = process.env.TOCSIN_TEST_ROOT ?? fileURLToPath(new URL('.', import.meta.url));
const filters = process.argv.slice(2);
const queue = readdirSync(root, { recursive: true })
  .filter((path) => path.endsWith('.test.js') && (!filters.length || filters.some((word) => path.includes(word))))
  .sort()
  .sort((a, b) => Number(isSlow(b)) - Number(isSlow(a)));
const totals = { passed: 0, failed: 0, skipped: 0 };

// sox dithers at random, also inside multimon-ng, which now and then locks on to that noise and misses a burst.
process.env.SOX_OPTS = '-R';

function runFile(path) {
  const child = spawn(process.execPath, [join(root, path)], { stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      child.kill('SIGKILL');
      child.stdout.destroy();
      child.stderr.destroy();
      output += `\nStopped after ${FILE_TIMEOUT_MS / 1000} s.`;
    }, FILE_TIMEOUT_MS);
    child.on('close', (status) => {
      clearTimeout(timer);
      resolve({ status, output: stripVTControlCharacters(output) });
    });
  });
}

async function work() {
  for (let path = queue.shift(); path; path = queue.shift()) {
    const started = performance.now();
    const { status, output } = await runFile(path);
    const summary = /Total: +(\d+)\s+Passed: +(\d+)\s+Skipped: +(\d+)/.exec(output);
    const [total, passed, skipped] = summary ? summary.slice(1).map(Number) : [0, 0, 0];
    const failed = total - passed || (status === 0 && total + skipped > 0 ? 0 : 1);
    totals.passed += passed;
    totals.failed += failed;
    totals.skipped += skipped;
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    console.log(`${failed ? 'FAIL' : 'ok  '} ${path} (${passed}/${total}, ${seconds} s)`);
    if (failed) console.log(summary ? output : `${output}\nThe file ended before its tests had finished.`);
    else for (const line of output.match(/SKIPPED .*/g) ?? []) console.log(`     ${line}`);
  }
}

// More than the cores, since many tests spend their time waiting for a real clock.
await Promise.all(Array.from({ length: Math.min(4, availableParallelism() + 2) }, work));
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
process.exitCode = totals.failed || !(totals.passed + totals.skipped) ? 1 : 0;
