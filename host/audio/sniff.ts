// Tells a format from the first bytes. Raw audio has no signature and may start with any bytes at all, so every
// test here must be one that real sound does not pass by chance.

import { TocsinError } from '../errors.js';
import { type ByteReader, latin1, viewOf } from './byte-reader.js';
import { framesFollow, id3Bytes, MAX_FRAME_BYTES } from './mpeg-frame.js';
import { CONVERT_HINT } from './stream.js';

export type AudioFormat = 'wav' | 'mp3' | 'ogg' | 'flac';

/** A quarter of a second of raw audio at the lowest rate: less than any alert, so a live pipe loses no time. */
const HEAD_BYTES = 4096;
const FRAMES_TO_BELIEVE = 5;

/** Signatures, one character a byte; `?` is any byte. */
const READABLE: Record<AudioFormat, string[]> = {
  wav: ['RIFF????WAVE', 'RF64????WAVE', 'BW64????WAVE'],
  ogg: [`OggS${'?'.repeat(24)}\x01vorbis`],
  flac: ['fLaC'],
  mp3: [],
};
const OTHER_AUDIO: Record<string, string[]> = {
  Opus: [`OggS${'?'.repeat(24)}OpusHead`],
  'Ogg with no Vorbis audio at its start': ['OggS'],
  'MP4 or M4A': ['????ftyp'],
  AIFF: ['FORM????AIF'],
  'Matroska or WebM': ['\x1aE\xdf\xa3'],
  AVI: ['RIFF????AVI '],
  'big-endian WAV': ['RIFX'],
  Wave64: ['riff.\x91'],
  'Sun AU': ['.snd'],
  CAF: ['caff'],
  'Windows Media': ['0&\xb2\x75'],
  AMR: ['#!AMR'],
  WavPack: ['wvpk'],
  "Monkey's Audio": ['MAC '],
  FLV: ['FLV\x01'],
  'an MPEG program stream': ['\0\0\x01\xba'],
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

function identify<Name extends string>(table: Record<Name, string[]>, head: Uint8Array): Name | undefined {
  const matches = (signature: string) => {
    for (let i = 0; i < signature.length; i++) {
      if (signature[i] !== '?' && signature.charCodeAt(i) !== head[i]) return false;
    }
    return true;
  };
  return (Object.keys(table) as Name[]).find((name) => table[name].some(matches));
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

function isText(head: Uint8Array): boolean {
  const mark = latin1(head, 0, 2);
  const encoding = mark === '\xff\xfe' ? 'utf-16le' : 'utf8';
  const bytes = Buffer.from(head.subarray(0, 1024));
  const text =
    mark === '\xfe\xff' && bytes.length % 2 === 0 ? bytes.swap16().toString('utf16le') : bytes.toString(encoding);
  let ascii = 0;
  for (const character of text) {
    if (character < ' ' && !'\t\n\f\r\x1b'.includes(character)) return false;
    if (character <= '~') ascii++;
  }
  // A steady level repeats two bytes, which may be printable.
  return ascii > 0.7 * text.length && (text.length < 64 || new Set(text).size > 4);
}

/** Streams whose packets start with a short sync word, which proves nothing until it has come back in step. */
function packetStream(head: Uint8Array): string | undefined {
  const chain = (length: (at: number) => number) => {
    let count = 0;
    for (let at = 0; at + 6 <= head.length; count++) {
      const step = length(at);
      if (step < 7) return false;
      at += step;
    }
    return count >= 3;
  };
  const view = viewOf(head);
  if (chain((at) => (head[at] === 0x47 ? 188 : 0))) return 'an MPEG transport stream';
  if (chain((at) => ((view.getUint16(at) & 0xfff6) === 0xfff0 ? (view.getUint32(at + 2) >> 5) & 0x1fff : 0)))
    return 'AAC';
  const bytes = Buffer.from(head);
  if (latin1(head, 0, 2) === '\x0bw' && bytes.includes('\x0bw', 64, 'latin1')) return 'AC-3';
  return undefined;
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

/** Skips any ID3 tags and names the format. Undefined means no signature. Throws for what is known and not readable. */
export async function sniff(reader: ByteReader): Promise<AudioFormat | undefined> {
  if (!(await reader.peek(1)).length) throw new TocsinError('It is empty. Check the program or copy that made it.');
  for (let tag = id3Bytes(await reader.peek(10), 0); tag; tag = id3Bytes(await reader.peek(10), 0)) {
    await reader.skip(tag);
  }
  const head = (await reader.peek(HEAD_BYTES)).subarray(0, HEAD_BYTES);
  const format = identify(READABLE, head);
  if (format) return format;
  const packets = packetStream(head);
  const otherAudio = identify(OTHER_AUDIO, head) ?? (packets && !isPredictable(head) ? packets : undefined);
  if (otherAudio) throw new TocsinError(`It is ${otherAudio}, which is not supported. ${CONVERT_HINT}`);
  if (reader.position > 0) return 'mp3';
  const notAudio = identify(NOT_AUDIO, head) ?? (isText(head) ? 'text' : undefined);
  if (notAudio) throw new TocsinError(`It is ${notAudio}, not audio. Give a WAV, MP3, Ogg Vorbis or FLAC file.`);
  return (await holdsMpegFrames(reader)) ? 'mp3' : undefined;
}
