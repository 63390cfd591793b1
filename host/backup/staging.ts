// A private folder for a backup's files while they are packed or checked. It holds secrets, so it must not be left.

import { rmSync, statfsSync } from 'node:fs';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';

const PREFIX = '.tocsin-staging-';
/** No backup takes so long, so a folder of this age was left by a power cut. */
const ABANDONED_MS = 3 * 3_600_000;
/** The station must still be able to write its journal while a backup lies on its disk. */
const SPARE_BYTES = 32 << 20;
const WHOLLY = { recursive: true, force: true };

export function roomIn(folder: string): number {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize - Math.min(SPARE_BYTES, (bavail * bsize) / 4);
}

async function removeAbandoned(parent: string): Promise<void> {
  for (const name of (await readdir(parent)).filter((each) => each.startsWith(PREFIX))) {
    const path = join(parent, name);
    if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS) await rm(path, WHOLLY);
  }
}

export async function withStaging<Result>(parent: string, work: (staging: string) => Promise<Result>): Promise<Result> {
  await removeAbandoned(parent).catch(() => {});
  const staging = await mkdtemp(join(parent, PREFIX));
  const removeNow = () => rmSync(staging, WHOLLY);
  process.once('exit', removeNow);
  try {
    return await work(staging);
  } finally {
    await rm(staging, WHOLLY);
    process.off('exit', removeNow);
  }
}
