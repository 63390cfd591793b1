// Loads the National Weather Service's marine zone table from a file.

import { openSource } from '../devices/open-source.js';
import { readAtMost } from '../devices/read-bytes.js';
import { encodingOf } from '../devices/text-encoding.js';
import { TocsinError } from '../errors.js';
import { type MarineZones, parseMarineZones } from '../same/places.js';

/** The real table is about 55 kB. */
const MAX_BYTES = 4 << 20;

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  return encoding === 'utf-8' && text.includes('\ufffd') ? new TextDecoder('windows-1252').decode(bytes) : text;
}

export async function loadMarineTable(path: string): Promise<MarineZones> {
  try {
    const bytes = await readAtMost(openSource(path), MAX_BYTES);
    if (!bytes) throw new TocsinError('It is over 4 MB, too large for the marine table. Check the path.');
    return parseMarineZones(decode(bytes));
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(`${path}: ${error.message}`) : error;
  }
}
