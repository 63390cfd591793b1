// Joins the portable part of the library into one file that imports nothing: dist/browser.js as an ES module, and
// dist/browser.global.js as a classic script, which a page can load from disk and a Worker by importScripts.

import { readFileSync, writeFileSync } from 'node:fs';
import { licensesOf } from './build-page.js';

/** esbuild's options for any code of ours that runs in a browser. */
export const FOR_BROWSERS = {
  bundle: true,
  minify: true,
  target: 'es2022',
  plugins: [],
  logLevel: 'warning',
};

/** Each file gets passed on by itself, so it carries the license. */
export function licenseComment() {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  return `/*! Tocsin ${version}\n${readFileSync('LICENSE', 'utf8')}*/`;
}

export async function buildBrowser() {
  const { build } = await import('esbuild');
  const js = `${licenseComment()}\n${licensesOf(['node_modules/fflate', 'node_modules/wav-encoder'])}`;
  const options = { ...FOR_BROWSERS, entryPoints: ['dist/portable.js'], banner: { js } };
  await build({ ...options, format: 'esm', outfile: 'dist/browser.js' });
  // On globalThis, since a `var` stays inside a file that is loaded as a module, as a worklet's always is.
  await build({ ...options, format: 'iife', globalName: 'globalThis.Tocsin', outfile: 'dist/browser.global.js' });
  writeFileSync(
    'dist/browser.global.d.ts',
    "declare global {\n  var Tocsin: typeof import('./portable.js');\n}\nexport {};\n",
  );
}
