// Opens audio of any supported format as a stream of blocks. Each format's code is loaded only when it is met.

import { checkSampleRate } from '../core/load.js';
import { TocsinError } from '../errors.js';
import { ByteReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { readPcm } from './pcm.js';
import { sniff } from './sniff.js';
import { type AudioBlock, type AudioStream, CONVERT_HINT } from './stream.js';

export interface OpenOptions {
  /** Input with no signature is s16le mono at this rate. Without it, such input is refused. */
  rawRateHz?: number;
}

/** The stream owns `source`, and closes it if it cannot be opened. */
export async function openAudio(source: ByteSource, options: OpenOptions = {}): Promise<AudioStream> {
  const { rawRateHz } = options;
  const reader = new ByteReader(source);
  const stream = (format: string, blocks: AsyncIterable<AudioBlock>): AudioStream => ({
    format,
    blocks,
    progress: () => (source.sizeBytes ? Math.min(1, reader.position / source.sizeBytes) : undefined),
    close: () => source.close(),
  });

  try {
    // An MP3 file may open with any amount of padding, which only its name tells from raw silence.
    const format = (await sniff(reader)) ?? (/\.mp[23]$/i.test(source.path ?? '') ? 'mp3' : undefined);
    if (format === 'wav') return stream(format, (await import('./read-wav.js')).readWav(reader));
    if (format === 'mp3') return stream(format, (await import('./read-mp3.js')).readMp3(reader));
    if (format) {
      const { readPieces } = await import('./read-pieces.js');
      if (format === 'ogg')
        return stream(format, readPieces('Ogg Vorbis', (await import('./split-ogg.js')).splitOgg(reader)));
      return stream(format, readPieces('FLAC', (await import('./split-flac.js')).splitFlac(reader)));
    }
    if (rawRateHz === undefined) throw new TocsinError(`It is not WAV, MP3, Ogg Vorbis or FLAC. ${CONVERT_HINT}`);
    checkSampleRate(rawRateHz);
    return stream('raw', readPcm(reader, { encoding: 's16', sampleRateHz: rawRateHz, channelCount: 1 }, Infinity));
  } catch (error) {
    source.close();
    throw error;
  }
}
