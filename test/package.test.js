// Installs the package outside the checkout, as a user would, and decodes with it.

import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch } from './support/cli.js';
import { needs } from './support/needs.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const HEADER = 'ZCZC-EAS-DMO-039173+0015-0011200-WXYZ/FM -';

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  assert.is(status, 0, `${command} ${args.join(' ')}: ${stdout}${stderr}`);
  return stdout;
}

needs(
  test,
  'npm',
  'tar',
)('the packed tarball works with only its declared dependencies, and has its files and types', async () => {
  const project = scratch();
  // Packed from a copy with no scripts, so that the build which other tests are using is left alone.
  const source = scratch();
  for (const name of ['dist', 'docs', 'host/core', 'README.md', 'LICENSE'])
    cpSync(join(root, name), join(source, name), { recursive: true });
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = run(source, 'npm', 'pack', '--silent', '--offline').trim();
  run(project, 'mkdir', '-p', 'node_modules/tocsin');
  run(project, 'tar', 'xzf', join(source, tarball), '-C', 'node_modules/tocsin', '--strip-components=1');
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name));
  }

  const command = join(project, 'node_modules/tocsin', manifest.bin.tocsin);
  run(project, command, 'encode', HEADER, '-o', 'alert.wav');
  assert.is(run(project, command, 'decode', 'alert.wav'), `${HEADER}\nNNNN\n`);
  const commands = run(project, command, '--help').match(/(?<=^ {2})[a-z]+(?= {2})/gm);
  assert.ok(commands.length >= 6);
  for (const name of commands) assert.match(run(project, command, name, '--help'), `Usage: tocsin ${name}`);

  assert.is(JSON.parse(run(project, command, 'bench', 'geofence', '--seconds', '0', '--json')).kernel, 'geofence');

  // What a program or a person takes from the package as a file, found through its exports.
  const modules = readdirSync(join(root, 'dist/wasm')).map((name) => `wasm/${name}`);
  assert.ok(modules.length >= 10);
  const installed = join(project, 'node_modules/tocsin/dist');
  const { resolve } = createRequire(join(project, 'program.js'));
  for (const name of [...modules, 'browser.js', 'browser.global.js', 'tocsin.html']) {
    assert.ok(readFileSync(resolve(`tocsin/${name}`)).equals(readFileSync(join(root, 'dist', name))), name);
  }

  // A bundler leaves out what is not imported, and what it keeps runs with as few globals as an AudioWorklet has.
  const bundle = (contents, platform) =>
    buildSync({ stdin: { contents, resolveDir: project }, platform, bundle: true, minify: true, write: false })
      .outputFiles[0].text;
  const small = bundle(
    "import { SameDecoder } from 'tocsin/browser'; globalThis.SameDecoder = SameDecoder;",
    'browser',
  );
  assert.ok(small.length < 200_000, `${small.length} bytes`);
  const { buildActivation } = await import('../dist/portable.js');
  const { samples } = buildActivation(HEADER, { sampleRateHz: 8000 });
  const decode = 'new SameDecoder({ sampleRateHz: 8000 }).push(samples)[0].header';
  assert.is(runInNewContext(`${small};${decode}`, { samples }), HEADER);
  const whole = bundle("import * as all from 'tocsin/browser'; globalThis.all = all;", 'browser');
  assert.is(runInNewContext(`${whole};all.parseHeader(text).event`, { text: HEADER }), 'DMO');

  // The console's pages, with their scripts and styles.
  const { ASSETS } = await import(pathToFileURL(join(installed, 'console/generated/assets.js')));
  for (const page of ['console', 'setup', 'display', 'crawl']) {
    for (const name of [`${page}.js`, `${page}.css`]) assert.ok(ASSETS[name]?.length > 100, name);
  }

  // The first example of the manual, checked as TypeScript and then run.
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(root, 'docs/api.md'), 'utf8'));
  writeFileSync(join(project, 'example.mts'), example);
  const tsc = (...args) =>
    run(
      project,
      process.execPath,
      join(root, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      ...args,
    );
  // A Node project may have no types for browsers.
  tsc('--lib', 'es2023', 'example.mts');
  assert.match(run(project, process.execPath, 'example.mjs'), 'Wood County, OH');

  // The other entries need no types for Node. The marked line fails only if the types were really found.
  const uses = ['all', 'joined', 'Tocsin'].map((name) => `// @ts-expect-error\n${name}.parseHeader(1);`);
  const imports = [
    "* as all from 'tocsin/browser'",
    "* as joined from 'tocsin/browser.js'",
    "'tocsin/browser.global.js'",
  ];
  writeFileSync(join(project, 'page.mts'), [...imports.map((each) => `import ${each};`), ...uses].join('\n'));
  tsc('--noEmit', 'page.mts');
  tsc('--noEmit', '--skipLibCheck', 'page.mts', 'example.mts');
});

test('the manual lists every exported name', async () => {
  const manual = readFileSync(join(root, 'docs/api.md'), 'utf8');
  for (const name of Object.keys(await import('../dist/index.js'))) assert.match(manual, new RegExp(`\`${name}\\b`));
});

test.run();
