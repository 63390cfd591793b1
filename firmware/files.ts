// The checkout's files, read alike on Linux, macOS and Windows.

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This file runs from dist/firmware. */
export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

export const project: { version: string; files: string[] } = JSON.parse(
  readFileSync(join(PROJECT, 'package.json'), 'utf8'),
);

/** With forward slashes, and each folder before what it holds. */
export const pathsUnder = (root: string): string[] =>
  readdirSync(root, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll(sep, '/'))
    .sort();

export const filesUnder = (root: string): string[] =>
  pathsUnder(root).filter((path) => statSync(join(root, path)).isFile());

/** The scripts and system settings in a folder of firmware/. Git for Windows gives them line ends that Linux cannot run. */
export function systemFiles(folder: string): { path: string; text: string }[] {
  const root = join(PROJECT, 'firmware', folder);
  return filesUnder(root)
    .filter((path) => !path.endsWith('.DS_Store'))
    .map((path) => ({ path, text: readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n') }));
}
