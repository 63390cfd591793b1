// Reads and writes the files of `tocsin wea`.

import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { decodeText } from '../../cap/encoding.js';
import { openSource } from '../../devices/audio/byte-source.js';
import { TocsinError } from '../../errors.js';
import { tell } from './print.js';

const MAX_FILE_BYTES = 16 << 20;

export const nameOf = (file: string): string => (file === '-' ? 'standard input' : file);

/** Puts the file's name before any complaint about it. */
export async function about<Result>(file: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(`${nameOf(file)}: ${error.message}`) : error;
  }
}

export async function* chunksOf(file: string): AsyncGenerator<Uint8Array> {
  const source = openSource(file === '-' ? 0 : file);
  const buffer = new Uint8Array(1 << 16);
  try {
    for (let count = await source.read(buffer); count; count = await source.read(buffer)) yield buffer.slice(0, count);
  } finally {
    source.close();
  }
}

export async function readBytes(file: string, maxBytes = MAX_FILE_BYTES): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunksOf(file)) {
    length += chunk.length;
    if (length > maxBytes) throw new TocsinError(`It is over ${maxBytes >> 20} MB. Check the path, or split the file.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readText(file: string, maxBytes?: number): Promise<string> {
  const { text, warning } = decodeText(await readBytes(file, maxBytes));
  if (warning) tell(`${nameOf(file)}: warning: it is not UTF-8, so it was read as Windows-1252.`);
  return text;
}

export async function readJson(file: string, maxBytes?: number): Promise<unknown> {
  const text = await readText(file, maxBytes);
  try {
    return JSON.parse(text);
  } catch {
    throw new TocsinError('It is not JSON. Check the path, and the quotes and commas in it.');
  }
}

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
