// The kernels of `tocsin bench` in Node, Bun, Deno and Chromium, from one file. `npm run runtimes` installs Bun and Deno.
// The receiver's also run as the WASI command, in Node and wasmer, and as C.
//   --seconds=N  for each runtime (15)

import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { KERNELS } from '../dist/bench/kernels.js';
import { threeFigures } from '../dist/bench/measure.js';
import { alertHeader } from '../dist/core/bench-audio.js';
import { FOR_BROWSERS } from '../scripts/build-browser.js';
import { launchChromium } from '../test/support/browser.js';
import { scratch } from '../test/support/cli.js';
import { which } from '../test/support/needs.js';
import { RUNTIMES, runtimeEnvironment, WASI_ENGINES } from '../test/support/runtimes.js';
import { flag, row } from './measure.js';

const secondsEach = Number(flag('seconds') ?? 15) / KERNELS.length;
const RECEIVER_KERNELS = KERNELS.filter(({ audio }) => audio);
const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const versionOf = (program) => /\d+\.[\d.]+/.exec(execFileSync(which(program), ['--version']))[0];

const contents = `
  import { KERNELS } from './kernels.js';
  import { measureKernel } from './measure.js';
  globalThis.measureAll = async () => {
    const results = [];
    for (const kernel of KERNELS) results.push(await measureKernel(kernel, ${secondsEach}));
    return results;
  };`;
const resolveDir = pathOf('../dist/bench');
const code = (await build({ ...FOR_BROWSERS, stdin: { contents, resolveDir }, write: false })).outputFiles[0].text;

/** Only a browser has no CPU clock. */
const ON_CPU_TIME = `import { cpuUsage as cpuUsageSoFar } from 'node:process';
  performance.now = () => Object.values(cpuUsageSoFar()).reduce((user, system) => user + system) / 1000;`;

function inProgram([program, ...flags]) {
  const path = join(scratch(), 'bench.mjs');
  writeFileSync(path, `${ON_CPU_TIME}\n${code}\nconsole.log(JSON.stringify(await measureAll()));`);
  const printed = execFileSync(which(program), [...flags, path], { env: runtimeEnvironment() });
  return { version: versionOf(program), results: JSON.parse(printed) };
}

async function inChromium() {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: code });
    return { version: browser.version().split('.')[0], results: await page.evaluate('measureAll()') };
  } finally {
    await browser.close();
  }
}

function asCommand(commandFor) {
  const seconds = Math.ceil((secondsEach * RECEIVER_KERNELS.length) / 2);
  const [simd, scalar] = ['decode.wasi', 'decode.wasi.scalar'].map((name) => {
    const [program, ...args] = commandFor(pathOf(`../dist/wasm/${name}.wasm`));
    const printed = execFileSync(program, [...args, '--bench', seconds], { encoding: 'utf8' });
    return (kernel) => threeFigures(Number(RegExp(`^${kernel}: (\\d+)`, 'm').exec(printed)[1]));
  });
  const results = RECEIVER_KERNELS.map(({ name }) => ({ kernel: name, simd: simd(name), scalar: scalar(name) }));
  return { version: versionOf(commandFor('')[0]), results };
}

function asC() {
  const [folder, program] = [pathOf('../dist/c'), join(scratch(), 'bench')];
  const library = readdirSync(folder).filter((name) => /^tocsin.*\.c$/.test(name));
  execFileSync('gcc', ['-O2', '-I.', pathOf('../test/c/bench.c'), ...library, '-lm', '-o', program], { cwd: folder });
  const results = RECEIVER_KERNELS.map(({ name, audio: { sampleRateHz, make, hasHeader } }) => {
    const printed = execFileSync(program, [sampleRateHz, secondsEach / 2], { input: make(sampleRateHz) });
    const [speed, heard] = String(printed).split('\n');
    if (heard !== (hasHeader ? alertHeader() : '')) throw new Error(`The C misread ${name}.`);
    return { kernel: name, scalar: threeFigures(Number(speed)) };
  });
  return { version: versionOf('gcc'), results };
}

const engines = [
  ...Object.entries(RUNTIMES).map(([name, command]) => [name, command[0], () => inProgram(command)]),
  ['Chromium', 'chromium', inChromium],
  ...Object.entries(WASI_ENGINES).map(([name, commandFor]) => [name, commandFor('')[0], () => asCommand(commandFor)]),
  ['C', 'gcc', asC],
];
const columns = [];
for (const [name, program, measure] of engines) {
  if (which(program)) columns.push({ name, ...(await measure()) });
  else console.log(`Skipped ${name}: ${program} is not installed.`);
}
for (const build of ['simd', 'scalar']) {
  console.log();
  row(`${build}, times real time`, ...columns.map(({ name }) => name));
  row('', ...columns.map(({ version }) => version));
  for (const { kernel, unit } of columns[0].results) {
    const label = unit === 'times real time' ? kernel : `${kernel}, ${unit}`;
    row(label, ...columns.map(({ results }) => results.find((result) => result.kernel === kernel)?.[build] ?? '-'));
  }
}
