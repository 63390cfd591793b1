// Compiles each assembly/NAME/index.ts twice, with SIMD and without, into host/core/generated/NAME.ts.
// The binaries are embedded as text so that they load synchronously, and in a browser as in Node.
// They also go to dist/wasm as files, for programs that use none of the host. So does the small receiver, which the
// host does not use.

import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { embedBinaries } from './embed-binaries.js';
import { whenChanged } from './stamp.js';

const OUTPUT = 'host/core/generated';
const SMALL_RECEIVER = `${OUTPUT}/receiver.small.wasm`;

async function compile(name, target) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error } = await asc.main([`assembly/${name}/index.ts`, '--target', target, '--outFile', 'core.wasm'], {
    stderr: process.stderr,
    writeFile: (_, contents) => {
      binary = contents;
    },
  });
  if (error) process.exit(1);
  return Buffer.from(binary);
}

/** A source file and all that it imports, at any depth: one module may use another's stages. */
function sourcesOf(path, found = new Set()) {
  if (found.has(path) || !existsSync(path)) return found;
  found.add(path);
  for (const [, target] of readFileSync(path, 'utf8').matchAll(/\b(?:from|import) ['"](\.[^'"]*)['"]/g)) {
    for (const ending of ['.ts', '/index.ts']) sourcesOf(join(dirname(path), target + ending), found);
  }
  return found;
}

const moduleNames = () => readdirSync('assembly').filter((name) => existsSync(`assembly/${name}/index.ts`));

/** A build's file, from dist/. */
export const wasmPath = (name, build) => `wasm/${name}${build === 'simd' ? '' : `.${build}`}.wasm`;

/** Runs after tsc, so that the files hold the very bytes that the library embeds. */
export async function writeWasmFiles() {
  mkdirSync('dist/wasm', { recursive: true });
  copyFileSync(SMALL_RECEIVER, `dist/${wasmPath('receiver', 'small')}`);
  for (const name of moduleNames()) {
    const { binaries } = await import(`../dist/core/generated/${name}.js`);
    for (const [build, bytes] of Object.entries(binaries)) writeFileSync(`dist/${wasmPath(name, build)}`, bytes);
  }
}

export async function buildCore() {
  const common = ['asconfig.json', 'scripts/embed-binaries.js', 'node_modules/assemblyscript/package.json'];
  mkdirSync(OUTPUT, { recursive: true });
  for (const name of moduleNames()) {
    const path = `assembly/${name}`;
    await whenChanged(`${OUTPUT}/.${name}.stamp`, [...sourcesOf(`${path}/index.ts`), ...common], async () => {
      console.error(`Compiling ${path}`);
      const builds = { simd: await compile(name, 'simd'), scalar: await compile(name, 'scalar') };
      if (name === 'receiver') writeFileSync(SMALL_RECEIVER, await compile(name, 'small'));
      writeFileSync(`${OUTPUT}/${name}.ts`, embedBinaries(builds));
    });
  }
}
