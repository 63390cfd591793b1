// Opens audio of any supported format as a stream of blocks. Each format's code is loaded only when it is met.

import { checkSampleRate } from '../../core/load.js';
import { TocsinError } from '../../errors.js';
import { ByteReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { readPcm } from './pcm.js';
import { sniff } from './sniff.js';
import { type AudioBlock, type AudioStream, CONVERT_HINT } from './stream.js';

export interface OpenOptions {
  /** Input with no signature is s16le mono at this rate. Without it, such input is refused. */
  rawRateHz?: number;
  /** No more than this is wanted, which spares work on formats that are read whole. */
  maxSeconds?: number;
}

/** The stream owns `source`, and closes it if it cannot be opened. */
export async function openAudio(source: ByteSource, options: OpenOptions = {}): Promise<AudioStream> {
  const { rawRateHz, maxSeconds = Infinity } = options;
  const reader = new ByteReader(source);
  let share: number | undefined;

  async function readFormat(): Promise<AsyncGenerator<AudioBlock>> {
    const format = await sniff(reader);
    if (format === 'wav') return (await import('./read-wav.js')).readWav(reader);
    if (format === 'mp3') return (await import('./read-mp3.js')).readMp3(reader);
    if (format) return (await import('./read-whole.js')).readWhole(reader, format, maxSeconds, (now) => (share = now));
    if (rawRateHz) return readPcm(reader, { encoding: 's16', sampleRateHz: rawRateHz, channelCount: 1 }, Infinity);
    throw new TocsinError(`It is not WAV, MP3, Ogg Vorbis or FLAC. ${CONVERT_HINT}`);
  }

  try {
    const rest = await readFormat();
    const first = await rest.next();
    if (first.done) throw new TocsinError('It holds no audio. Check the program or copy that made it.');
    const { sampleRateHz, channels } = first.value;
    checkSampleRate(sampleRateHz);
    return {
      sampleRateHz,
      channelCount: channels.length,
      blocks: steady(first.value, rest),
      progress: () => share ?? (source.sizeBytes ? Math.min(1, reader.position / source.sizeBytes) : undefined),
      close: () => source.close(),
    };
  } catch (error) {
    source.close();
    throw error;
  }
}

/** Files that were joined end to end may change rate or channel count. The first block's are kept throughout. */
async function* steady(first: AudioBlock, rest: AsyncGenerator<AudioBlock>): AsyncGenerator<AudioBlock> {
  yield first;
  for await (const block of rest) {
    if (block.sampleRateHz !== first.sampleRateHz || block.channels.length !== first.channels.length) {
      throw new TocsinError(`Its rate or channel count changes part of the way through. ${CONVERT_HINT}`);
    }
    yield block;
  }
}
