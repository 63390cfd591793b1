// Tells a format from the first bytes. Raw audio has no signature and may start with any bytes at all, so every
// test here must be one that real sound does not pass by chance.

import { TocsinError } from '../errors.js';
import { type ByteReader, latin1, viewOf } from './byte-reader.js';
import { framesFollow, id3Bytes, MAX_FRAME_BYTES } from './mpeg-frame.js';
import { AAC, AC3, FRAGMENTED_MP4, MP4, OTHER_FORMATS, type OtherFormat, TRANSPORT_STREAM } from './other-formats.js';

export type AudioFormat = 'wav' | 'mp3' | 'ogg' | 'flac';

/** A quarter of a second of raw audio at the lowest rate: less than any alert, so a live pipe loses no time. */
const HEAD_BYTES = 4096;
const FRAMES_TO_BELIEVE = 5;
/** An AAC frame of two channels. */
const MAX_ADTS_BYTES = 1545;

/** Signatures, one character a byte; `?` is any byte. */
const READABLE: Record<AudioFormat, string[]> = {
  wav: ['RIFF????WAVE', 'RF64????WAVE', 'BW64????WAVE'],
  ogg: [`OggS${'?'.repeat(24)}\x01vorbis`],
  flac: ['fLaC'],
  mp3: [],
};
const NOT_AUDIO: Record<string, string[]> = {
  'an image': ['\x89PNG', 'GIF8', '\xff\xd8\xff', 'RIFF????WEBP', 'II*\0', 'MM\0*', 'BM????\0\0\0\0'],
  'a document': ['%PDF', '\xd0\xcf\x11\xe0'],
  'an archive': ['PK\x03\x04', '\x1f\x8b\x08', 'BZh?1AY', '\xfd7zXZ', '7z\xbc\xaf', 'Rar!', '(\xb5/\xfd', '!<arch>'],
  'a tar archive': [`${'?'.repeat(257)}ustar`],
  'a program': ['\x7fELF', 'MZ\x90\0', '\0asm'],
  'a database': ['SQLite format'],
  'a MIDI score': ['MThd'],
};

function matches(signature: string, head: Uint8Array): boolean {
  for (let i = 0; i < signature.length; i++) {
    if (signature[i] !== '?' && signature.charCodeAt(i) !== head[i]) return false;
  }
  return true;
}

function identify<Name extends string>(table: Record<Name, string[]>, head: Uint8Array): Name | undefined {
  return (Object.keys(table) as Name[]).find((name) => table[name].some((signature) => matches(signature, head)));
}

/**
 * Whether the bytes, read as 16-bit samples, mostly follow from the two before, as sound does and compressed data
 * does not. A steady tone repeats exactly, and so can hold a whole chain of false frame headers.
 */
function isPredictable(head: Uint8Array): boolean {
  const view = viewOf(head);
  let [xx, xa, xb, aa, ab, bb] = [0, 0, 0, 0, 0, 0];
  for (let at = 4; at + 2 <= Math.min(head.length, HEAD_BYTES); at += 2) {
    const x = view.getInt16(at, true);
    const a = view.getInt16(at - 2, true);
    const b = view.getInt16(at - 4, true);
    // Runs of one value are also the padding in silent MP3 frames.
    if (x === a) continue;
    xx += x * x;
    xa += x * a;
    xb += x * b;
    aa += a * a;
    ab += a * b;
    bb += b * b;
  }
  const explained = (xa * xa * bb - 2 * xa * xb * ab + xb * xb * aa) / (aa * bb - ab * ab);
  // A steady level leaves nothing to divide by.
  return Number.isNaN(explained) || explained > 0.9 * xx;
}

export function isText(head: Uint8Array): boolean {
  const mark = latin1(head, 0, 2);
  const encoding = mark === '\xff\xfe' ? 'utf-16le' : mark === '\xfe\xff' ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(head.subarray(0, 1024));
  let ascii = 0;
  for (const character of text) {
    if (character < ' ' && !'\t\n\f\r\x1b'.includes(character)) return false;
    if (character <= '~') ascii++;
  }
  // A steady level repeats two bytes, which may be printable.
  return ascii > 0.7 * text.length && (text.length < 64 || new Set(text).size > 4);
}

/**
 * Streams whose packets start with a short sync word, which proves nothing until it has come back in step. A live
 * stream, or a recording of one, may start in the middle of a packet.
 */
function packetStream(head: Uint8Array): OtherFormat | undefined {
  const view = viewOf(head);
  const chain = (sync: number, searchBytes: number, length: (at: number) => number) => {
    for (let start = head.indexOf(sync); start >= 0 && start < searchBytes; start = head.indexOf(sync, start + 1)) {
      let [at, count] = [start, 0];
      for (; at + 6 <= head.length && head[at] === sync && length(at) >= 7; count++) at += length(at);
      if (at + 6 > head.length && count >= 3) return true;
    }
    return false;
  };
  // Camcorders put a time stamp before each packet.
  if ([188, 192].some((bytes) => chain(0x47, bytes, () => bytes))) return TRANSPORT_STREAM;
  const adtsBytes = (at: number) =>
    (view.getUint8(at + 1) & 0xf6) === 0xf0 ? (view.getUint32(at + 2) >> 5) & 0x1fff : 0;
  if (chain(0xff, MAX_ADTS_BYTES, adtsBytes)) return AAC;
  return latin1(head, 0, 2) === '\x0bw' && latin1(head, 64, HEAD_BYTES).includes('\x0bw') ? AC3 : undefined;
}

function otherFormat(head: Uint8Array): OtherFormat | undefined {
  const signed = OTHER_FORMATS.find(({ signatures }) => signatures?.some((signature) => matches(signature, head)));
  if (signed) return signed === MP4 && latin1(head, 0, HEAD_BYTES).includes('mvex') ? FRAGMENTED_MP4 : signed;
  const packets = packetStream(head);
  return packets && !isPredictable(head) && !isText(head) ? packets : undefined;
}

/** Following it would let a file open other files, or the network. */
function refusePlaylist(head: Uint8Array): void {
  if (!/^\W*(EXTM3U|playlist\]|ffconcat|https?:\/\/)/i.test(latin1(head, 0, 20))) return;
  throw new TocsinError("It is a playlist, not audio. Give the stream's address, or the files that it lists.");
}

/** A recording of a stream may start in the middle of a frame. */
async function holdsMpegFrames(reader: ByteReader): Promise<boolean> {
  let bytes = await reader.peek(HEAD_BYTES);
  for (let at = bytes.indexOf(0xff); at >= 0 && at < MAX_FRAME_BYTES; at = bytes.indexOf(0xff, at + 1)) {
    let verdict = framesFollow(bytes, at, FRAMES_TO_BELIEVE);
    while (verdict === undefined) {
      const known = bytes.length;
      bytes = await reader.peek(known + 1);
      verdict = bytes.length > known && framesFollow(bytes, at, FRAMES_TO_BELIEVE);
    }
    if (verdict) return !isPredictable(bytes);
  }
  return false;
}

/**
 * Skips any ID3 tags and names the format. Undefined means no signature. Throws for what is known not to be audio,
 * unless its name says that it `isHeaderless`: quiet A-law is all printable characters.
 */
export async function sniff(reader: ByteReader, isHeaderless = false): Promise<AudioFormat | OtherFormat | undefined> {
  if (!(await reader.peek(1)).length) throw new TocsinError('It is empty. Check the program or copy that made it.');
  for (let tag = id3Bytes(await reader.peek(10), 0); tag; tag = id3Bytes(await reader.peek(10), 0)) {
    await reader.skip(tag);
  }
  const head = (await reader.peek(HEAD_BYTES)).subarray(0, HEAD_BYTES);
  const format = identify(READABLE, head) ?? otherFormat(head);
  if (format || isHeaderless) return format;
  if (reader.position > 0) return 'mp3';
  refusePlaylist(head);
  const notAudio = identify(NOT_AUDIO, head) ?? (isText(head) ? 'text' : undefined);
  if (notAudio) throw new TocsinError(`It is ${notAudio}, not audio. Give a recording, such as a WAV or MP3 file.`);
  return (await holdsMpegFrames(reader)) ? 'mp3' : undefined;
}
