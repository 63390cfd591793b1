// Joins the command's entry (host/cli/tocsin.ts) with all that a plain `decode` needs, in one small file. Its
// WebAssembly comes from dist/wasm, so that only the build in use is read, and nothing is decoded from text.

import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { wasmPath } from './build-core.js';

const FOLDER = 'dist/cli';

const binariesAsFiles = {
  name: 'binaries as files',
  setup(build) {
    build.onLoad({ filter: /generated.receiver\.js$/ }, () => {
      const getters = ['simd', 'scalar'].map(
        (name) =>
          `get ${name}() { return require('node:fs').readFileSync(__dirname + '/../${wasmPath('receiver', name)}'); }`,
      );
      return { contents: `export const binaries = { ${getters.join(', ')} };` };
    });
  },
};

/** Readers of compressed audio load when they are needed, so that other runs do not pay to parse them. */
const codecsLeftOut = {
  name: 'codecs left out',
  setup(build) {
    build.onResolve(
      { filter: /\/(ffmpeg|read-mp3|read-pieces|split-ogg|split-flac)\.js$/ },
      ({ path, resolveDir }) => ({
        path: relative(FOLDER, join(resolveDir, path)).replaceAll('\\', '/'),
        external: true,
      }),
    );
    // They throw their own copy of the error class, which must count as this one.
    build.onLoad({ filter: /dist.errors\.js$/ }, ({ path }) => ({
      contents: `${readFileSync(path, 'utf8')}
        Object.defineProperty(TocsinError, Symbol.hasInstance, { value: (error) => error?.name === 'TocsinError' });`,
    }));
  },
};

export async function buildEntry() {
  const { build } = await import('esbuild');
  await build({
    entryPoints: [`${FOLDER}/tocsin.js`],
    outfile: `${FOLDER}/tocsin.cjs`,
    bundle: true,
    packages: 'external',
    external: ['./main.js'],
    // The one package that every run needs goes inside.
    alias: { '@assemblyscript/loader': './node_modules/@assemblyscript/loader/index.js' },
    banner: { js: '// Includes @assemblyscript/loader, under the Apache License 2.0, whose text is in that package.' },
    plugins: [binariesAsFiles, codecsLeftOut],
    platform: 'node',
    target: 'node20',
    minify: true,
    // It serves only to make a `require`, which takes a path as well.
    define: { 'import.meta.url': '__filename' },
    logLevel: 'warning',
  });
}
