// The downloads that are the same for every processor, and the list of checksums.

import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';
import { filesUnder, PROJECT, project } from '../files.js';

const DIST = join(PROJECT, 'dist');

const builtFiles = (folder: string, pattern: RegExp): string[] =>
  filesUnder(join(DIST, folder))
    .filter((name) => pattern.test(name))
    .map((name) => join(DIST, folder, name));

/** It unpacks into one folder, which has the archive's name. */
function writeZip(folder: string, kind: string, paths: string[]): void {
  const name = `tocsin-${kind}-${project.version}`;
  const entries = paths.map((path) => [`${name}/${basename(path)}`, readFileSync(path)]);
  // A fixed date makes the archive the same at every build.
  writeFileSync(join(folder, `${name}.zip`), zipSync(Object.fromEntries(entries), { mtime: new Date(2000, 0, 1) }));
}

export function writePortableFiles(folder: string): void {
  for (const name of ['tocsin.html', 'tocsin-arduino.zip']) copyFileSync(join(DIST, name), join(folder, name));
  const licenses = builtFiles('c', /\.txt$/);
  const forBrowsers = ['browser.js', 'browser.global.js'].map((name) => join(DIST, name));
  writeZip(folder, 'wasm', [...builtFiles('wasm', /\.wasm$/), ...forBrowsers, ...licenses]);
  writeZip(folder, 'c', [...builtFiles('c', /\.[ch]$/), ...licenses]);
}

/** In the form that `sha256sum --check` reads. */
export function writeChecksums(folder: string): void {
  const sumOf = (name: string) =>
    createHash('sha256')
      .update(readFileSync(join(folder, name)))
      .digest('hex');
  const lines = filesUnder(folder).map((name) => `${sumOf(name)}  ${name}\n`);
  writeFileSync(join(folder, 'SHA256SUMS'), lines.join(''));
}
