// Brings dist/ up to date from any state of the checkout, so that no npm script needs an earlier step.

import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { whenChanged } from './stamp.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(command, args) {
  // Standard output stays clean for `npm pack`, whose callers read the tarball's name from it.
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
if (Object.keys({ ...dependencies, ...devDependencies }).some((name) => !existsSync(`node_modules/${name}`))) {
  // A global install from a git URL passes its own settings down; this install is always local.
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--global=false']);
}

const { buildCore, writeWasmFiles } = await import('./build-core.js');
await buildCore();
await (await import('./build-places.js')).buildPlaces();

await (await import('./build-page.js')).buildPage();

const steps = ['core', 'entry', 'browser', 'standalone'].map((name) => `scripts/build-${name}.js`);
await whenChanged('dist/.stamp', ['host', 'tsconfig.json', 'package.json', 'package-lock.json', ...steps], async () => {
  // Packages and images are slow to make, and are not this step's to delete.
  for (const name of existsSync('dist') ? readdirSync('dist') : []) {
    if (!/\.(deb|img|rpi-imager-manifest)$/.test(name)) rmSync(`dist/${name}`, { recursive: true, force: true });
  }
  run(process.execPath, ['node_modules/typescript/bin/tsc']);
  await writeWasmFiles();
  await (await import('./build-entry.js')).buildEntry();
  await (await import('./build-browser.js')).buildBrowser();
  await (await import('./build-standalone.js')).buildStandalone();
  for (const name of ['tocsin.cjs', 'main.js']) chmodSync(`dist/cli/${name}`, 0o755);
});

await (await import('./build-c.js')).buildC();
await (await import('./build-firmware.js')).buildFirmware();
