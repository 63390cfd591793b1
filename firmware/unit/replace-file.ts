// A unit is switched off by pulling its plug, so a file is replaced in one step and flushed.

import { closeSync, existsSync, fsyncSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

function flush(path: string) {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Spares the card, and returns false, if the file already holds `content`. */
export function replaceFile(path: string, content: string | Buffer): boolean {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(content))) return false;
  const partial = `${path}.new`;
  writeFileSync(partial, content);
  flush(partial);
  renameSync(partial, path);
  flush(dirname(path));
  return true;
}
