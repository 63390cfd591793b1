// Opens audio of any supported format as a stream of blocks. Each format's code is loaded only when it is met.

import { checkSampleRate } from '../core/load.js';
import { TocsinError } from '../errors.js';
import { ByteReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { formatOf } from './format-of.js';
import type { OtherFormat } from './other-formats.js';
import { readPcm } from './pcm.js';
import { type AudioBlock, type AudioStream, CONVERT_HINT } from './stream.js';

/** Decodes a format that is not read here. `reader` stands at its start, and the stream owns `source`. */
export type Convert = (format: OtherFormat, reader: ByteReader, source: ByteSource) => Promise<AudioStream>;

export interface OpenOptions {
  /** The rate that the user gave for input with no signature, which is s16le mono unless its name says otherwise. */
  rawRateHz?: number;
  /** The rate of such input when the user gave none. With neither, it is refused. */
  usualRateHz?: number;
  convert?: Convert;
}

/** The stream owns `source`, and closes it if it cannot be opened. */
export async function openAudio(source: ByteSource, options: OpenOptions = {}): Promise<AudioStream> {
  const { rawRateHz, usualRateHz, convert } = options;
  const reader = new ByteReader(source);
  const stream = (format: string, blocks: AsyncIterable<AudioBlock>): AudioStream => ({
    format,
    blocks,
    progress: () => (source.sizeBytes ? Math.min(1, reader.position / source.sizeBytes) : undefined),
    close: () => source.close(),
  });
  const converted = (format: OtherFormat) => {
    if (!convert) throw new TocsinError(`It is ${format.name}, which is not supported. ${CONVERT_HINT}`);
    return convert(format, reader, source);
  };

  try {
    const found = await formatOf(reader, source.path);
    if (found.is === 'other') return await converted(found.format);
    const format = found.is;
    if (format === 'wav') {
      const { otherCodec, readWav } = await import('./read-wav.js');
      const codec = await otherCodec(reader);
      return codec ? await converted({ name: `WAV with ${codec}`, demuxer: 'wav' }) : stream(format, readWav(reader));
    }
    if (format === 'mp3') return stream(format, (await import('./read-mp3.js')).readMp3(reader));
    if (found.is !== 'bare') {
      const { readPieces } = await import('./read-pieces.js');
      if (format === 'ogg')
        return stream(format, readPieces('Ogg Vorbis', (await import('./split-ogg.js')).splitOgg(reader)));
      return stream(format, readPieces('FLAC', (await import('./split-flac.js')).splitFlac(reader)));
    }
    const { telephone } = found;
    const sampleRateHz = rawRateHz ?? telephone?.sampleRateHz ?? usualRateHz;
    if (sampleRateHz === undefined) {
      throw new TocsinError(`It is not WAV, MP3 or any other format that is known here. ${CONVERT_HINT}`);
    }
    checkSampleRate(sampleRateHz);
    const blocks = readPcm(reader, { encoding: telephone?.encoding ?? 's16', sampleRateHz, channelCount: 1 }, Infinity);
    return stream(telephone?.extension ?? 'raw', blocks);
  } catch (error) {
    source.close();
    throw error;
  }
}
