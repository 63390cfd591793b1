// Compiles each assembly/NAME/index.ts twice, with SIMD and without, into host/core/generated/NAME.ts.
// The binaries are embedded as text so that they load synchronously, and in a browser as in Node.

import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { whenChanged } from './stamp.js';

const OUTPUT = 'host/core/generated';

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
  return Buffer.from(binary).toString('base64');
}

export async function buildCore() {
  const entries = readdirSync('assembly').map((name) => ({ name, path: `assembly/${name}` }));
  const isModule = ({ path }) => existsSync(`${path}/index.ts`);
  const common = ['asconfig.json', 'node_modules/assemblyscript/package.json'];
  common.push(...entries.filter((entry) => !isModule(entry)).map(({ path }) => path));
  mkdirSync(OUTPUT, { recursive: true });
  for (const { name, path } of entries.filter(isModule)) {
    await whenChanged(`${OUTPUT}/.${name}.stamp`, [path, ...common], async () => {
      console.error(`Compiling ${path}`);
      const builds = { simd: await compile(name, 'simd'), scalar: await compile(name, 'scalar') };
      const source = `export const binaries: { simd: string; scalar: string } = ${JSON.stringify(builds)};\n`;
      writeFileSync(`${OUTPUT}/${name}.ts`, source);
    });
  }
}
