// Release 0.1.0, built from this repository's history, as a peer that runs on any machine.

import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMMIT = '8e8a999';
const PROJECT = fileURLToPath(new URL('..', import.meta.url));
const FOLDER = join(PROJECT, '.cache/release-0.1.0');

/** Its dist/ folder, built the first time. Undefined where the history is missing, as in a shallow clone. */
export function releaseDist() {
  const dist = join(FOLDER, 'dist');
  if (existsSync(join(dist, '.stamp'))) return dist;
  const archive = spawnSync('git', ['archive', COMMIT], { cwd: PROJECT, maxBuffer: 1 << 28 });
  mkdirSync(FOLDER, { recursive: true });
  const isBuilt =
    archive.status === 0 &&
    spawnSync('tar', ['-x'], { cwd: FOLDER, input: archive.stdout }).status === 0 &&
    spawnSync(process.execPath, ['scripts/build.js'], { cwd: FOLDER, stdio: ['ignore', 2, 2] }).status === 0;
  if (!isBuilt) console.log(`Release 0.1.0 (commit ${COMMIT}) could not be built, so it is left out.`);
  return isBuilt ? dist : undefined;
}
