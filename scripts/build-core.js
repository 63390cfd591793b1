// Compiles each assembly/NAME/index.ts twice, with SIMD and without, into host/core/generated/NAME.ts.
// The binaries are embedded as text so that they load synchronously, and in a browser as in Node.
// They also go to dist/wasm as files, for programs that use none of the host. So do the forms in `FILES_ONLY`.

import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { embedBinaries } from './embed-binaries.js';
import { whenChanged } from './stamp.js';

const OUTPUT = 'host/core/generated';
const COMMON_INPUTS = ['asconfig.json', 'scripts/embed-binaries.js', 'node_modules/assemblyscript/package.json'];
const COMMAND = ['assembly/command/main.ts', '--exportStart', '_start'];
/** What the host does not use, with the compiler's arguments. */
const FILES_ONLY = {
  'receiver.small.wasm': ['assembly/receiver/index.ts', '--target', 'small'],
  'decode.wasi.wasm': [...COMMAND, '--target', 'simd'],
  'decode.wasi.scalar.wasm': [...COMMAND, '--target', 'scalar'],
};

async function compile(...args) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error } = await asc.main([...args, '--outFile', 'core.wasm'], {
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
  for (const file of Object.keys(FILES_ONLY)) copyFileSync(`${OUTPUT}/${file}`, `dist/wasm/${file}`);
  for (const name of moduleNames()) {
    const { binaries } = await import(`../dist/core/generated/${name}.js`);
    for (const [build, bytes] of Object.entries(binaries)) writeFileSync(`dist/${wasmPath(name, build)}`, bytes);
  }
}

export async function buildCore() {
  mkdirSync(OUTPUT, { recursive: true });
  const make = (file, entry, contents) =>
    whenChanged(`${OUTPUT}/.${file}.stamp`, [...sourcesOf(entry), ...COMMON_INPUTS], async () => {
      console.error(`Compiling ${dirname(entry)} into ${file}`);
      writeFileSync(`${OUTPUT}/${file}`, await contents());
    });
  for (const name of moduleNames()) {
    const entry = `assembly/${name}/index.ts`;
    await make(`${name}.ts`, entry, async () =>
      embedBinaries({
        simd: await compile(entry, '--target', 'simd'),
        scalar: await compile(entry, '--target', 'scalar'),
      }),
    );
  }
  for (const [file, args] of Object.entries(FILES_ONLY)) await make(file, args[0], () => compile(...args));
}
