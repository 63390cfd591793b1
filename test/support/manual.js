// The manual's pages, as text and fenced blocks.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FENCE = /^ *```(\w*)\n(.*?)^ *```$/gms;

/** `path` is from the repository's root. `prose` is the text outside the fenced `blocks`. */
export function readPage(path) {
  const text = readFileSync(join(ROOT, path), 'utf8');
  const blocks = [...text.matchAll(FENCE)].map(([, language, code]) => ({ language, code }));
  return { path, blocks, prose: text.replace(FENCE, '') };
}

const pagesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

export const PAGES = ['README.md', ...pagesIn('docs'), ...pagesIn('hw')].map(readPage);
