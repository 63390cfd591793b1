// Streams MP3 and MP2 through mpg123. Only whole frames reach it, because its wrapper can spin for ever on junk.

import { MPEGDecoder } from 'mpg123-decoder';
import { TocsinError } from '../../errors.js';
import type { ByteReader } from './byte-reader.js';
import { frameAt, framesFollow, id3Bytes, type MpegFrame, sameKind } from './mpeg-frame.js';
import { type AudioBlock, CONVERT_HINT } from './stream.js';

/** The wrapper allocates its output, so small runs keep the garbage small. */
const RUN_FRAMES = 8;
const FRAMES_TO_LOCK = 3;
const MAX_LEADING_JUNK_BYTES = 1 << 20;

/** Skips tags and junk up to the next sure frame, and returns it. */
async function synchronise(reader: ByteReader, maxJunkBytes: number): Promise<MpegFrame | undefined> {
  for (let wanted = 10, junkBytes = 0; junkBytes <= maxJunkBytes; ) {
    const bytes = await reader.peek(wanted);
    if (bytes.length < wanted) return undefined;
    let at = 0;
    while (at + 10 <= bytes.length && !id3Bytes(bytes, at) && framesFollow(bytes, at, FRAMES_TO_LOCK) === false) at++;
    reader.consume(at);
    junkBytes += at;
    if (framesFollow(bytes, at, FRAMES_TO_LOCK)) return frameAt(bytes, at);
    const tagBytes = id3Bytes(bytes, at);
    wanted = tagBytes ? 10 : bytes.length - at + 1;
    await reader.skip(tagBytes);
  }
  return undefined;
}

/** Consumes the whole frames like `kind` that have arrived. Empty where something else comes next. */
async function takeRun(reader: ByteReader, kind: MpegFrame): Promise<Uint8Array> {
  const bytes = await reader.peek(frameAt(await reader.peek(4), 0)?.lengthBytes ?? 0);
  let length = 0;
  for (let count = 0; count < RUN_FRAMES; count++) {
    const frame = frameAt(bytes, length);
    if (!frame || !sameKind(frame, kind) || length + frame.lengthBytes > bytes.length) break;
    length += frame.lengthBytes;
  }
  reader.consume(length);
  return bytes.subarray(0, length);
}

export async function* readMp3(reader: ByteReader): AsyncGenerator<AudioBlock> {
  let kind = await synchronise(reader, MAX_LEADING_JUNK_BYTES);
  if (!kind) throw new TocsinError(`It holds no MP3 audio: it is cut off, or in another format. ${CONVERT_HINT}`);
  const decoder = new MPEGDecoder();
  await decoder.ready;
  try {
    while (kind) {
      const run = await takeRun(reader, kind);
      if (run.length) {
        const { channelData, samplesDecoded } = decoder.decode(run);
        if (samplesDecoded)
          yield { sampleRateHz: kind.sampleRateHz, channels: channelData.slice(0, kind.channelCount) };
        continue;
      }
      const next = await synchronise(reader, Infinity);
      if (next && !sameKind(next, kind)) await decoder.reset();
      kind = next;
    }
  } finally {
    decoder.free();
  }
}
