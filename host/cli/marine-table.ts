// Loads the National Weather Service's marine zone table from a file.

import { decodeText } from '../cap/encoding.js';
import { openSource } from '../devices/open-source.js';
import { readAtMost } from '../devices/read-bytes.js';
import { TocsinError } from '../errors.js';
import { type MarineZones, parseMarineZones } from '../same/places.js';
import { tell } from './tell.js';

/** The real table is about 55 kB. */
const MAX_BYTES = 4 << 20;

export async function loadMarineTable(path: string): Promise<MarineZones> {
  try {
    const bytes = await readAtMost(openSource(path), MAX_BYTES);
    if (!bytes) throw new TocsinError('It is over 4 MB, too large for the marine table. Check the path.');
    const { text, warning } = decodeText(bytes);
    const zones = parseMarineZones(text);
    if (warning) tell(`${path}: warning: it is not UTF-8, so it was read as Windows-1252.`);
    return zones;
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(`${path}: ${error.message}`) : error;
  }
}
