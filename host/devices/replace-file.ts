// Writes a file so that it appears whole or not at all.

import { randomUUID } from 'node:crypto';
import { access, constants, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** A file that is there keeps its mode, and a new one gets `mode`. */
export async function replaceFile(
  path: string,
  bytes: Uint8Array | string | Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  mode?: number,
): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A pipe or device has to be written in place: a rename would replace it with a file.
  if (existing ? !existing.isFile() : path.endsWith('/')) return writeFile(path, bytes);
  if (existing) await access(path, constants.W_OK);
  const target = existing ? await realpath(path) : path;
  const temporary = join(dirname(target), `.tocsin-${randomUUID()}.tmp`);
  const file = await open(temporary, 'wx', existing?.mode ?? mode);
  try {
    await writeFile(file, bytes);
    // Without this, a power cut after the rename can leave an empty file.
    await file.sync();
    await file.close();
    await rename(temporary, target);
  } catch (error) {
    await file.close();
    await rm(temporary, { force: true });
    throw error;
  }
}
