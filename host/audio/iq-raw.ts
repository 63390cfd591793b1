// IQ with nothing round it, as the bytes that the receiver takes.

import type { IqFormat } from '../core/radio.js';
import type { ByteReader } from './byte-reader.js';
import { readPcm } from './pcm.js';
import type { AudioBlock } from './stream.js';

export type BlogModel = 'V4' | 'V4 Lite';

/** What a dongle's driver says of it. rtl_tcp gives only the chip. */
export interface Tuner {
  chip?: string;
  /** The RTL-SDR Blog model, for those that need a driver that knows them. */
  model?: BlogModel;
  driverKnowsModel?: boolean;
}

/** IQ as it comes, with whatever the source itself says of it. */
export interface IqStream {
  /** Only for a dongle, and known once it has given IQ. */
  tuner?(): Tuner;
  format?: IqFormat;
  sampleRateHz?: number;
  centerHz?: number;
  /** Each is valid until the next. */
  blocks: AsyncIterable<Uint8Array>;
  progress(): number | undefined;
  close(): void;
}

/** What containers hold. The receiver takes the last three as floats. */
export type Encoding = IqFormat | 's24' | 's32' | 'f64';

const isWide = (encoding: Encoding) => encoding === 's24' || encoding === 's32' || encoding === 'f64';

export const formatOf = (encoding: Encoding): IqFormat => (isWide(encoding) ? 'f32' : encoding);

/** Interleaved I and Q, read as if it were one channel of audio. */
export async function* bytesOf(blocks: AsyncIterable<AudioBlock>): AsyncGenerator<Uint8Array> {
  for await (const { channels } of blocks) {
    for (const { buffer, byteOffset, byteLength } of channels) yield new Uint8Array(buffer, byteOffset, byteLength);
  }
}

/** Reads until `lengthBytes` have gone by or the input ends. */
export async function* readRaw(
  reader: ByteReader,
  lengthBytes = Infinity,
  encoding: Encoding = 'u8',
): AsyncGenerator<Uint8Array> {
  if (isWide(encoding))
    return yield* bytesOf(readPcm(reader, { encoding, sampleRateHz: 0, channelCount: 1 }, lengthBytes));
  for (const end = reader.position + lengthBytes; reader.position < end; ) {
    const bytes = await reader.take(1, end - reader.position);
    if (!bytes.length) return;
    yield bytes;
  }
}
