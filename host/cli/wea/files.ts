// Reads the files of `tocsin wea`.

import { decodeText } from '../../cap/encoding.js';
import { openSource } from '../../devices/open-source.js';
import { readAtMost } from '../../devices/read-bytes.js';
import { TocsinError } from '../../errors.js';
import { tell } from '../tell.js';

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

export async function readBytes(file: string, maxBytes = MAX_FILE_BYTES): Promise<Uint8Array> {
  const bytes = await readAtMost(openSource(file === '-' ? 0 : file), maxBytes);
  if (!bytes) throw new TocsinError(`It is over ${maxBytes >> 20} MB. Check the path, or split the file.`);
  return bytes;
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
