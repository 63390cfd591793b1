// Opens audio of any supported format as a stream of blocks. Each format's code is loaded only when it is met.

import { checkSampleRate } from '../core/load.js';
import { TocsinError } from '../errors.js';
import { ByteReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { formatWithExtension, type OtherFormat } from './other-formats.js';
import { type PcmFormat, readPcm } from './pcm.js';
import { sniff } from './sniff.js';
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

/** Telephone systems, and the repeaters built on them, save bare samples and say what they are in the name. */
const TELEPHONE_PCM = new Map<string, PcmFormat['encoding']>([
  ['ul', 'mulaw'],
  ['ulaw', 'mulaw'],
  ['mulaw', 'mulaw'],
  ['al', 'alaw'],
  ['alaw', 'alaw'],
  ['sln', 's16'],
]);
const TELEPHONE_RATE_HZ = 8000;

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
    const extension = /\.(\w+)$/.exec(source.path ?? '')?.[1]?.toLowerCase() ?? '';
    const encoding = TELEPHONE_PCM.get(extension);
    // An MP3 file may open with any amount of padding, which only its name tells from raw silence.
    const named = /^mp[23]$/.test(extension) ? 'mp3' : formatWithExtension(extension);
    const format = (await sniff(reader, encoding !== undefined)) ?? named;
    if (typeof format === 'object') return await converted(format);
    if (format === 'wav') {
      const { otherCodec, readWav } = await import('./read-wav.js');
      const codec = await otherCodec(reader);
      return codec ? await converted({ name: `WAV with ${codec}`, demuxer: 'wav' }) : stream(format, readWav(reader));
    }
    if (format === 'mp3') return stream(format, (await import('./read-mp3.js')).readMp3(reader));
    if (format) {
      const { readPieces } = await import('./read-pieces.js');
      if (format === 'ogg')
        return stream(format, readPieces('Ogg Vorbis', (await import('./split-ogg.js')).splitOgg(reader)));
      return stream(format, readPieces('FLAC', (await import('./split-flac.js')).splitFlac(reader)));
    }
    const sampleRateHz = rawRateHz ?? (encoding ? TELEPHONE_RATE_HZ : usualRateHz);
    if (sampleRateHz === undefined) {
      throw new TocsinError(`It is not WAV, MP3 or any other format that is known here. ${CONVERT_HINT}`);
    }
    checkSampleRate(sampleRateHz);
    const blocks = readPcm(reader, { encoding: encoding ?? 's16', sampleRateHz, channelCount: 1 }, Infinity);
    return stream(encoding ? extension : 'raw', blocks);
  } catch (error) {
    source.close();
    throw error;
  }
}
