// Streams MP3 and MP2 through mpg123. Only whole frames reach it, because its wrapper can spin for ever on junk.

import { MPEGDecoder } from 'mpg123-decoder';
import { TocsinError } from '../errors.js';
import type { ByteReader } from './byte-reader.js';
import { frameAt, framesFollow, id3Bytes, type MpegFrame, sameKind } from './mpeg-frame.js';
import { type AudioBlock, CONVERT_HINT } from './stream.js';

const RUN_FRAMES = 16;
const MAX_FRAME_SAMPLES = 1152;
/** mpg123 holds frames back while it finds its feet, and then gives them all at once. */
const BLOCK_SAMPLES = 2 * RUN_FRAMES * MAX_FRAME_SAMPLES;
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
async function takeRun(reader: ByteReader, kind: MpegFrame): Promise<Uint8Array[]> {
  const bytes = await reader.peek(frameAt(await reader.peek(4), 0)?.lengthBytes ?? 0);
  const run: Uint8Array[] = [];
  let at = 0;
  while (run.length < RUN_FRAMES) {
    const frame = frameAt(bytes, at);
    if (!frame || !sameKind(frame, kind) || at + frame.lengthBytes > bytes.length) break;
    run.push(bytes.subarray(at, at + frame.lengthBytes));
    at += frame.lengthBytes;
  }
  reader.consume(at);
  return run;
}

/** The wrapper allocates its output. Given one frame a call, it leaves 20 MB less garbage than given a run. */
function decodeRun(decoder: MPEGDecoder, run: Uint8Array[], buffers: Float32Array[]): Float32Array[] {
  let length = 0;
  for (const frame of run) {
    const { channelData, samplesDecoded } = decoder.decode(frame);
    for (const [channel, buffer] of buffers.entries()) buffer.set(channelData[channel] ?? [], length);
    length += samplesDecoded;
  }
  return buffers.map((buffer) => buffer.subarray(0, length));
}

export async function* readMp3(reader: ByteReader): AsyncGenerator<AudioBlock> {
  let kind = await synchronise(reader, MAX_LEADING_JUNK_BYTES);
  if (!kind) throw new TocsinError(`It holds no MP3 audio: it is cut off, or in another format. ${CONVERT_HINT}`);
  const decoder = new MPEGDecoder();
  await decoder.ready;
  const buffers = [new Float32Array(BLOCK_SAMPLES), new Float32Array(BLOCK_SAMPLES)];
  try {
    while (kind) {
      const run = await takeRun(reader, kind);
      if (run.length) {
        const channels = decodeRun(decoder, run, buffers.slice(0, kind.channelCount));
        if (channels[0]?.length) yield { sampleRateHz: kind.sampleRateHz, channels };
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
