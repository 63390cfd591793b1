// Takes the whole frames out of an MP3 or MP2 file, a few at a time, and leaves its tags and junk behind.

import { TocsinError } from '../errors.js';
import type { ByteReader } from './byte-reader.js';
import { frameAt, framesFollow, id3Bytes, type MpegFrame, sameKind } from './mpeg-frame.js';
import { CONVERT_HINT } from './stream.js';

export const RUN_FRAMES = 16;
const FRAMES_TO_LOCK = 3;
const MAX_LEADING_JUNK_BYTES = 1 << 20;

/** Skips tags and junk up to the next sure frame, and returns it. */
async function synchronize(reader: ByteReader, maxJunkBytes: number): Promise<MpegFrame | undefined> {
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

/** The frames are views, which the next run overwrites. */
export async function* mpegRuns(reader: ByteReader): AsyncGenerator<{ kind: MpegFrame; frames: Uint8Array[] }> {
  let kind = await synchronize(reader, MAX_LEADING_JUNK_BYTES);
  if (!kind) throw new TocsinError(`It holds no MP3 audio: it is cut off, or in another format. ${CONVERT_HINT}`);
  while (kind) {
    const frames = await takeRun(reader, kind);
    if (frames.length) yield { kind, frames };
    else kind = await synchronize(reader, Infinity);
  }
}
