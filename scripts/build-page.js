// Bundles the console's pages, and embeds them in host/console/generated/assets.ts, so that whatever carries the
// server carries its pages too.

import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { whenChanged } from './stamp.js';

const SOURCE = 'host/console/page';
const OUTPUT = 'host/console/generated';

/** Some packages only name theirs. */
function licenseIn(/** @type {string} */ folder) {
  const file = ['LICENSE', 'LICENSE.md'].map((name) => `${folder}/${name}`).find(existsSync);
  if (file) return readFileSync(file, 'utf8');
  const { license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  return `By ${author.name ?? author}, under the ${license} license.\n`;
}

/** The licenses of the packages in a bundle, which must go with their code. */
export function licensesOf(/** @type {string[]} */ inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notice = (/** @type {string} */ folder) =>
    `/*! ${basename(folder)}\n${licenseIn(folder).replaceAll('*/', '* /')}*/\n`;
  return [...folders].map(notice).join('');
}

export async function buildPage() {
  // A page may import any module that does no I/O.
  const inputs = readdirSync('host', { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.(tsx?|css|svg)$/.test(path) && !path.includes('generated'))
    .map((path) => `host/${path}`);
  await whenChanged(`${OUTPUT}/.stamp`, [...inputs.sort(), 'package-lock.json', 'scripts/build-page.js'], async () => {
    const { outputFiles, metafile } = await (await import('esbuild')).build({
      entryPoints: [`${SOURCE}/*.tsx`, `${SOURCE}/*.css`],
      outdir: 'assets',
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
      metafile: true,
      write: false,
    });
    const assets = { 'icon.svg': readFileSync(`${SOURCE}/icon.svg`, 'utf8') };
    for (const { path, text } of outputFiles) {
      const used = Object.entries(metafile.outputs[`assets/${basename(path)}`].inputs);
      assets[basename(path)] = text + licensesOf(used.flatMap(([input, size]) => (size.bytesInOutput ? input : [])));
    }
    mkdirSync(OUTPUT, { recursive: true });
    writeFileSync(`${OUTPUT}/assets.ts`, `export const ASSETS: Record<string, string> = ${JSON.stringify(assets)};\n`);
  });
}
