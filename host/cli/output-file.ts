// A command's output file, which must never replace one of its inputs or be left half written.

import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { TocsinError } from '../errors.js';

export function isSameFile(a: string, b: string): boolean {
  if (a === '-' || b === '-') return false;
  try {
    const [first, second] = [fs.statSync(a), fs.statSync(b)];
    return first.isFile() && first.dev === second.dev && first.ino === second.ino;
  } catch {
    return resolve(a) === resolve(b);
  }
}

/** The file appears whole or not at all. `-` is standard output. */
export function writeText(file: string, text: string): void {
  if (file === '-') {
    process.stdout.write(text);
    return;
  }
  let temporary: string | undefined;
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // A device or pipe cannot be replaced by renaming.
    if (existing && !existing.isFile()) {
      fs.writeFileSync(file, text);
      return;
    }
    const target = existing ? fs.realpathSync(file) : file;
    temporary = join(dirname(target), `.tocsin-${randomUUID()}.tmp`);
    fs.writeFileSync(temporary, text, { flag: 'wx', mode: existing?.mode, flush: true });
    fs.renameSync(temporary, target);
  } catch (error) {
    if (temporary) fs.rmSync(temporary, { force: true });
    const cause = (error as Error).message.replace(/^\w+: |,.*/g, '');
    throw new TocsinError(`Cannot write ${file}: ${cause}. Check its folder, or choose another.`);
  }
}
