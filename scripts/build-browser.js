// Joins the portable part of the library into one file that imports nothing: dist/browser.js as an ES module, and
// dist/browser.global.js as a classic script, which a page can load from disk and a Worker by importScripts.

import { readFileSync } from 'node:fs';

/**
 * The loader makes a TextDecoder as it is imported, and an AudioWorklet has none. The core passes no strings and has no
 * imports, so the engine's own call does all that is needed.
 */
const withoutLoader = {
  name: 'without the loader',
  setup(build) {
    build.onResolve({ filter: /^@assemblyscript\/loader$/ }, () => ({ path: 'loader', namespace: 'engine' }));
    build.onLoad({ filter: /./, namespace: 'engine' }, () => ({
      contents: 'export const instantiateSync = (module) => ({ instance: new WebAssembly.Instance(module) });',
    }));
  },
};

/** esbuild's options for any code of ours that runs in a browser. */
export const FOR_BROWSERS = {
  bundle: true,
  minify: true,
  target: 'es2022',
  plugins: [withoutLoader],
  logLevel: 'warning',
};

/** Each file gets passed on by itself, so it carries the licence. */
export function licenceComment() {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  return `/*! Tocsin ${version}\n${readFileSync('LICENSE', 'utf8')}*/`;
}

export async function buildBrowser() {
  const { build } = await import('esbuild');
  const options = { ...FOR_BROWSERS, entryPoints: ['dist/portable.js'], banner: { js: licenceComment() } };
  await build({ ...options, format: 'esm', outfile: 'dist/browser.js' });
  // On globalThis, since a `var` stays inside a file that is loaded as a module, as a worklet's always is.
  await build({ ...options, format: 'iife', globalName: 'globalThis.Tocsin', outfile: 'dist/browser.global.js' });
}
