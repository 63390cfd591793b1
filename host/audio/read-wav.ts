// Streams WAV and RF64.
//
//   "RIFF" size "WAVE", then chunks:  id[4] size[4] body, padded to an even length
//   "fmt "  tag[2] channels[2] rate[4] bytes a second[4] frame bytes[2] bits[2], extensible: ... at 24, the true tag[2]
//   "ds64"  RIFF size[8] data size[8]     (RF64, whose 32-bit sizes are all ones)
//
// A writer cannot go back to fill in the sizes on a pipe, or after a crash. So the size of the audio is believed only
// if another chunk or the end of the input follows it.

import { checkSampleRate } from '../core/load.js';
import { TocsinError } from '../errors.js';
import { type ByteReader, latin1, viewOf } from './byte-reader.js';
import { type PcmFormat, readPcm, SAMPLE_BYTES } from './pcm.js';
import { type AudioBlock, CONVERT_HINT, MAX_CHANNELS } from './stream.js';

const TAG_EXTENSIBLE = 0xfffe;
const TAGS_MPEG = [0x50, 0x55];
const ENCODINGS: Record<number, PcmFormat['encoding'][]> = {
  1: ['u8', 's16', 's24', 's32'],
  3: ['f32', 'f64'],
  6: ['alaw'],
  7: ['mulaw'],
};
const UNSUPPORTED: Record<number, string> = { 2: 'ADPCM', 17: 'IMA ADPCM', 49: 'GSM' };
/** Within what a reader can look ahead. */
const MAX_BYTES_BEFORE_FORMAT = 1 << 18;

/** What may follow the audio even outside the stated size: tags added later, or another file. */
const TRAILER = /^(LIST|id3 |ID3|TAG|RIFF|RF64)/;

export const isWav = (head: Uint8Array): boolean => /^(RIFF|RF64|BW64).{4}WAVE/s.test(latin1(head, 0, 12));

const damaged = (fault: string) => new TocsinError(`The WAV header is damaged: ${fault}. Copy or record it again.`);

function tagOf(body: Uint8Array): number {
  const view = viewOf(body);
  return view.getUint16(view.getUint16(0, true) === TAG_EXTENSIBLE && body.length >= 26 ? 24 : 0, true);
}

/** Names the codec of a file that `readWav` cannot read, and consumes nothing. A damaged header is left to that. */
export async function otherCodec(reader: ByteReader): Promise<string | undefined> {
  for (let at = 12; at < MAX_BYTES_BEFORE_FORMAT; ) {
    const head = (await reader.peek(at + 48)).subarray(at);
    if (head.length < 24 || latin1(head, 0, 4) === 'data') break;
    const size = viewOf(head).getUint32(4, true);
    if (latin1(head, 0, 4) === 'fmt ' && size >= 16) {
      const tag = tagOf(head.subarray(8, 8 + size));
      if (tag === 1 && head[22] === 64) return '64-bit samples';
      return ENCODINGS[tag] || TAGS_MPEG.includes(tag) ? undefined : (UNSUPPORTED[tag] ?? `codec ${tag}`);
    }
    at += 8 + size + (size % 2);
  }
  return undefined;
}

function parseFormat(body: Uint8Array): PcmFormat | 'mpeg' {
  if (body.length < 16) throw damaged('its format chunk is cut short');
  const view = viewOf(body);
  const tag = tagOf(body);
  if (TAGS_MPEG.includes(tag)) return 'mpeg';
  const channelCount = view.getUint16(2, true);
  const bits = view.getUint16(14, true);
  if (channelCount < 1 || channelCount > MAX_CHANNELS) {
    throw new TocsinError(`The WAV file claims ${channelCount} channels: use one with 1 to ${MAX_CHANNELS}.`);
  }
  // Samples may be narrower than their slots, as 20 bits in 3 bytes. Some writers get the frame size wrong.
  const slotBytes = view.getUint16(12, true) / channelCount;
  const sampleBytes = bits > 16 && slotBytes === 4 && tag === 1 ? 4 : Math.ceil(bits / 8);
  const encoding = ENCODINGS[tag]?.find((name) => SAMPLE_BYTES[name] === sampleBytes);
  if (!encoding) {
    const name = UNSUPPORTED[tag] ?? `${bits}-bit samples in format ${tag}`;
    throw new TocsinError(`The WAV file holds ${name}, which is not supported. ${CONVERT_HINT}`);
  }
  const sampleRateHz = view.getUint32(4, true);
  checkSampleRate(sampleRateHz);
  return { encoding, channelCount, sampleRateHz };
}

/** The sizes that sox, arecord, ffmpeg and others write when they do not know: near 2 or 4 GiB. */
const isPlaceholder = (size: number) => Math.abs(size - 2 ** 31) <= 2 ** 16 || size >= 2 ** 32 - 2 ** 16;

async function skipChunk(reader: ByteReader, size: number): Promise<void> {
  await reader.skip(8 + size);
  // Not every writer pads.
  if (size % 2 && (await reader.peek(1))[0] === 0) reader.consume(1);
}

/** Reads up to the first byte of audio. */
async function readHeader(reader: ByteReader) {
  let fileEnd = reader.position + 8 + viewOf(await reader.peek(12)).getUint32(4, true);
  let format: PcmFormat | 'mpeg' | undefined;
  let longSize = 0;
  reader.consume(12);
  for (;;) {
    const head = await reader.peek(8);
    if (head.length < 8) throw damaged('the file ends before its audio starts');
    const id = latin1(head, 0, 4);
    const size = viewOf(head).getUint32(4, true);
    if (!/^[ -~]{4}$/.test(id)) throw damaged('it has no data chunk');
    if (id === 'data') {
      if (!format) throw damaged('no format chunk comes before the audio');
      reader.consume(8);
      return { format, fileEnd, dataBytes: isPlaceholder(size) ? longSize || Infinity : size };
    }
    const body = (await reader.peek(8 + Math.min(size, 40))).subarray(8, 8 + size);
    if (id === 'fmt ') format = parseFormat(body);
    if (id === 'ds64' && body.length >= 16) {
      const view = viewOf(body);
      fileEnd = reader.position - 4 + Number(view.getBigUint64(0, true));
      longSize = Math.max(0, Number(view.getBigInt64(8, true)));
    }
    await skipChunk(reader, size);
  }
}

/** Whether a chunk starts `ahead` bytes on. */
async function chunkFollows(reader: ByteReader, ahead: number, fileEnd: number): Promise<boolean> {
  const head = (await reader.peek(ahead + 8)).subarray(ahead);
  if (head.length < 8) return false;
  const id = latin1(head, 0, 4);
  const fits = reader.position + ahead + 8 + viewOf(head).getUint32(4, true) <= fileEnd;
  return TRAILER.test(id) || (fits && /^[\w ]{4}$/.test(id));
}

/** Reads one file, and any that were joined on behind it. */
export async function* readWav(reader: ByteReader): AsyncGenerator<AudioBlock> {
  do {
    const { format, dataBytes, fileEnd } = await readHeader(reader);
    if (format === 'mpeg') return yield* (await import('./read-mp3.js')).readMp3(reader);
    const dataEnd = reader.position + dataBytes;
    yield* readPcm(reader, format, dataBytes);
    if (dataEnd - reader.position >= SAMPLE_BYTES[format.encoding] * format.channelCount) return;

    let gap = dataEnd - reader.position;
    if (dataBytes % 2 && !(await chunkFollows(reader, gap, fileEnd))) gap++;
    if (!(await chunkFollows(reader, gap, fileEnd))) {
      if ((await reader.peek(gap + 1)).length > gap) yield* readPcm(reader, format, Infinity);
      return;
    }
    reader.consume(gap);
    while (!isWav(await reader.peek(12)) && (await chunkFollows(reader, 0, fileEnd))) {
      await skipChunk(reader, viewOf(await reader.peek(8)).getUint32(4, true));
    }
  } while (isWav(await reader.peek(12)));
}
