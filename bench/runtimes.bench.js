// The kernels of `tocsin bench` in Node, Bun, Deno and Chromium, from one file. `npm run runtimes` installs Bun and Deno.
//   --seconds=N  for each runtime (15)

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { FOR_BROWSERS } from '../scripts/build-browser.js';
import { launchChromium } from '../test/support/browser.js';
import { scratch } from '../test/support/cli.js';
import { which } from '../test/support/needs.js';
import { RUNTIMES, runtimeEnvironment } from '../test/support/runtimes.js';
import { flag, row } from './measure.js';

const contents = `
  import { KERNELS } from './kernels.js';
  import { measureKernel } from './measure.js';
  globalThis.measureAll = async () => {
    const results = [];
    for (const kernel of KERNELS) results.push(await measureKernel(kernel, ${Number(flag('seconds') ?? 15)} / KERNELS.length));
    return results;
  };`;
const resolveDir = fileURLToPath(new URL('../dist/bench', import.meta.url));
const code = (await build({ ...FOR_BROWSERS, stdin: { contents, resolveDir }, write: false })).outputFiles[0].text;

function inProgram([program, ...flags]) {
  const path = join(scratch(), 'bench.mjs');
  writeFileSync(path, `${code}\nconsole.log(JSON.stringify(await measureAll()));`);
  const run = (...args) => execFileSync(which(program), args, { env: runtimeEnvironment(), encoding: 'utf8' });
  return { version: /[\d.]+/.exec(run('--version'))[0], results: JSON.parse(run(...flags, path)) };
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

const columns = [];
for (const [name, command] of Object.entries({ ...RUNTIMES, Chromium: ['chromium'] })) {
  if (!which(command[0])) console.log(`Skipped ${name}: it is not installed.`);
  else columns.push({ name, ...(name === 'Chromium' ? await inChromium() : inProgram(command)) });
}
for (const build of ['simd', 'scalar']) {
  console.log();
  row(`${build}, times real time`, ...columns.map(({ name, version }) => `${name} ${version}`));
  for (const [index, { kernel, unit }] of columns[0].results.entries()) {
    const label = unit === 'times real time' ? kernel : `${kernel}, ${unit}`;
    row(label, ...columns.map(({ results }) => results[index][build] ?? '-'));
  }
}
