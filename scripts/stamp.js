// Skips a build step whose inputs have not changed.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function addTree(hash, path) {
  if (!existsSync(path)) return;
  if (!statSync(path).isDirectory()) hash.update(path).update(readFileSync(path));
  else for (const name of readdirSync(path).sort()) addTree(hash, join(path, name));
}

/** Runs `step` unless `stampFile` shows that it last succeeded on these very files and folders. */
export async function whenChanged(stampFile, inputs, step) {
  const hash = createHash('sha256');
  for (const path of inputs) addTree(hash, path);
  const digest = hash.digest('hex');
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === digest) return;
  await step();
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, digest);
}
