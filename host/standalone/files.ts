// Reads a file that the user brought. Its format is told as the command tells it, so that the two agree.

import { ByteReader } from '../audio/byte-reader.js';
import { formatOf } from '../audio/format-of.js';
import { rawRatesFor } from '../audio/raw-rates.js';
import { TocsinError } from '../errors.js';
import { type Audio, blobSource } from './audio.js';
import { decodeInBrowser } from './browser-decoder.js';
import type { Decoded } from './jobs.js';

export interface Reading extends Decoded {
  /** How the file turned out to be readable. */
  form: 'own' | 'raw' | 'converted';
  /** Gives the audio again. What the browser decoded is too large to keep. */
  open(): Promise<Audio>;
}

export async function readFile(file: File, decode: (audio: Audio) => Promise<Decoded>): Promise<Reading> {
  const head = await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new TocsinError('It cannot be opened. If it is a folder, drop the files that are in it.');
    });
  if (!head.byteLength) throw new TocsinError('It is empty. If it is a folder, drop the files that are in it.');

  async function read(open: Reading['open']): Promise<Reading> {
    const audio = await open();
    const isConverted = audio.kind === 'decoded' && audio.isConverted;
    return { ...(await decode(audio)), form: isConverted ? 'converted' : audio.kind === 'raw' ? 'raw' : 'own', open };
  }
  const inBrowser = (format?: 'mp3' | 'ogg' | 'flac') =>
    read(async () => {
      const reader = new ByteReader(blobSource(file));
      const named = await formatOf(reader, file.name);
      return decodeInBrowser(
        file,
        format && { format, reader },
        named.is === 'other' ? named.format.demuxer : undefined,
      );
    });

  const found = await formatOf(new ByteReader(blobSource(file)), file.name);
  if (found.is === 'other') return inBrowser();
  if (found.is === 'bare') {
    const { encoding = 's16', sampleRateHz: knownRateHz } = found.telephone ?? {};
    const readings: Reading[] = [];
    for (const sampleRateHz of knownRateHz ? [knownRateHz] : rawRatesFor(file.name)) {
      const reading = await read(async () => ({ kind: 'raw', file, encoding, sampleRateHz }));
      if (reading.messages.some(({ header }) => header)) return reading;
      readings.push(reading);
    }
    return readings.find(({ messages }) => messages.some(({ hasEnd }) => hasEnd)) ?? (readings[0] as Reading);
  }
  // A WAV file may hold MP3 or ADPCM. If the browser fails too, our own reason is the better one.
  const first = found.is === 'wav' ? read(async () => ({ kind: 'wav', file })) : inBrowser(found.is);
  return first.catch((error) => inBrowser().catch(() => Promise.reject(error)));
}
