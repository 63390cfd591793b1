// IQ in a two-channel WAV or RF64 file, I first. read-wav.ts draws the layout, and stops at audio's rates.
//
//   "auxi"  start time[16]  stop time[16]  center frequency in Hz[4] ...     (SpectraVue, HDSDR and SDR#)

import { TocsinError } from '../errors.js';
import { type ByteReader, latin1, viewOf } from './byte-reader.js';
import type { IqStream } from './iq-raw.js';
import { type Encoding, formatOf, readRaw } from './iq-raw.js';

/** By format tag and bits. */
const ENCODINGS: Record<string, Encoding> = {
  '1/8': 'u8',
  '1/16': 's16',
  '1/24': 's24',
  '1/32': 's32',
  '3/32': 'f32',
  '3/64': 'f64',
};

function parseFormat(body: DataView): { encoding: Encoding; sampleRateHz: number } {
  const channelCount = body.getUint16(2, true);
  if (channelCount !== 2) {
    throw new TocsinError(
      `IQ needs two channels, and this WAV file has ${channelCount}. If it is audio, read it as audio.`,
    );
  }
  const isExtensible = body.getUint16(0, true) === 0xfffe && body.byteLength >= 26;
  const encoding = ENCODINGS[`${body.getUint16(isExtensible ? 24 : 0, true)}/${body.getUint16(14, true)}`];
  if (!encoding) throw new TocsinError('The WAV file is compressed, which IQ cannot be. Record it as PCM or floats.');
  return { encoding, sampleRateHz: body.getUint32(4, true) };
}

export async function readIqWav(reader: ByteReader): Promise<Omit<IqStream, 'progress' | 'close'>> {
  let format: ReturnType<typeof parseFormat> | undefined;
  let centerHz: number | undefined;
  reader.consume(12);
  for (;;) {
    const head = await reader.peek(48);
    const id = latin1(head, 0, 4);
    if (head.length < 8 || !/^[ -~]{4}$/.test(id) || (id === 'data' && !format)) {
      throw new TocsinError('The WAV header is damaged. Copy or record the file again.');
    }
    const size = viewOf(head).getUint32(4, true);
    const body = viewOf(head.subarray(8, 8 + size));
    if (id === 'fmt ' && body.byteLength >= 16) format = parseFormat(body);
    // Another program writes XML under the same name, so the chunk must open with a year.
    if (id === 'auxi' && body.byteLength >= 36 && body.getUint16(0, true) > 1900 && body.getUint16(0, true) < 3000) {
      centerHz = body.getUint32(32, true) || undefined;
    }
    if (id === 'data' && format) {
      reader.consume(8);
      // IQ soon passes 4 GB, and a recorder that is stopped leaves the size unfilled. A closing tag is only a click.
      const blocks = readRaw(reader, Infinity, format.encoding);
      return { format: formatOf(format.encoding), sampleRateHz: format.sampleRateHz, centerHz, blocks };
    }
    await reader.skip(8 + size + (size % 2));
  }
}
