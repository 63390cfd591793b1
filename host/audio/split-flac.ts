// Cuts FLAC (RFC 9639) into pieces that decode by themselves, which any run of whole frames does.
//
//   "fLaC", then blocks:  last[1 bit] type[7 bits] length[3] body
//   first block:  block and frame sizes[10] rate[20 bits] channels - 1[3 bits] bits - 1[5 bits] total[36 bits] MD5[16]
//   frame:  FF F8|F9, size code[4 bits] rate code[4 bits], channels[4 bits] depth[4 bits], number[1-7], size[0-2] rate[0-2], CRC-8

import { type ByteReader, latin1, viewOf } from './byte-reader.js';
import { type Piece, pieceFrames } from './read-pieces.js';

const SIGNATURES = ['fLaC\x00\x00\x00\x22', 'fLaC\x80\x00\x00\x22'];
const STREAM_INFO_END = 42;
const MAX_FRAME_HEADER_BYTES = 16;
/** More than a piece of real frames can take. Junk is handed on at this size, so that it is not held. */
const MAX_PIECE_BYTES = 8e6;

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 7 : 0)) & 0xff;
  }
  return crc;
}

/** The samples a channel in the frame at `at`, or 0 if no frame starts there. */
function blockSize(bytes: Uint8Array, at: number): number {
  if (((bytes[at + 1] ?? 0) & 0xfe) !== 0xf8) return 0;
  const sizeCode = (bytes[at + 2] ?? 0) >> 4;
  const rateCode = (bytes[at + 2] ?? 0) & 15;
  const sizeAt = at + 4 + Math.max(1, Math.clz32(~((bytes[at + 4] ?? 0) << 24)));
  const sizeBytes = sizeCode === 6 || sizeCode === 7 ? sizeCode - 5 : 0;
  const crcAt = sizeAt + sizeBytes + (rateCode < 12 ? 0 : rateCode === 12 ? 1 : 2);
  if (!sizeCode || crc8(bytes.subarray(at, crcAt)) !== bytes[crcAt]) return 0;
  if (sizeBytes) return bytes.subarray(sizeAt, sizeAt + sizeBytes).reduce((sum, byte) => sum * 256 + byte, 0) + 1;
  return sizeCode === 1 ? 192 : (sizeCode < 6 ? 144 : 1) << sizeCode;
}

/** The bits that are alike in every frame of a file. With the CRC, they leave chance one byte in a billion. */
const stampAt = (bytes: Uint8Array, at: number) => viewOf(bytes).getUint32(at) & 0x01_0f_0f;

/** Consumes the metadata, and returns a header that claims no length and has no further blocks. */
async function readHeader(reader: ByteReader): Promise<Uint8Array | undefined> {
  const header = (await reader.peek(STREAM_INFO_END)).slice(0, STREAM_INFO_END);
  if (header.length < STREAM_INFO_END) return undefined;
  reader.consume(4);
  for (let last = false; !last; ) {
    const head = await reader.peek(4);
    if (head.length < 4) return undefined;
    const word = viewOf(head).getInt32(0);
    last = word < 0;
    await reader.skip(4 + (word & 0xff_ffff));
  }
  header[4] = 0x80;
  header[21] = (header[21] as number) & 0xf0;
  return header.fill(0, 22);
}

/** Where the first signature and its block of 34 bytes begin, or Infinity. Chance could not spell so much. */
function findStart(bytes: Uint8Array): number {
  for (let at = bytes.indexOf(0x66); at >= 0; at = bytes.indexOf(0x66, at + 1)) {
    if (bytes[at + 1] === 0x4c && SIGNATURES.includes(latin1(bytes, at, at + 8))) return at;
  }
  return Infinity;
}

/** Files that were joined end to end are read in turn, each under its own header. */
export async function* splitFlac(reader: ByteReader): AsyncGenerator<Piece> {
  for (let header = await readHeader(reader); header; header = await readHeader(reader)) {
    yield* splitFrames(reader, header);
  }
}

/** Consumes frames up to the end of the input, or the start of another file. */
async function* splitFrames(reader: ByteReader, header: Uint8Array): AsyncGenerator<Piece> {
  const layout = viewOf(header).getUint32(18);
  const sampleRateHz = layout >>> 12;
  const wantedFrames = pieceFrames(reader, sampleRateHz, ((layout >> 9) & 7) + 1);
  let body: Uint8Array[] = [];
  let pieceStart = reader.position;
  let frames = 0;
  let stamp: number | undefined;
  for (let ended = false; !ended; ) {
    const bytes = await reader.peek(MAX_FRAME_HEADER_BYTES + 1);
    ended = bytes.length <= MAX_FRAME_HEADER_BYTES;
    let end = ended ? bytes.length : bytes.length - MAX_FRAME_HEADER_BYTES;
    const nextFile = findStart(bytes);
    end = Math.min(end, nextFile);
    let full = reader.position - pieceStart > MAX_PIECE_BYTES;
    for (let at = bytes.indexOf(0xff); at >= 0 && at < end && !ended; at = bytes.indexOf(0xff, at + 1)) {
      const size = blockSize(bytes, at);
      if (size) stamp ??= stampAt(bytes, at);
      if (!size || stamp !== stampAt(bytes, at)) continue;
      if (frames >= wantedFrames) [end, full] = [at, true];
      frames += size;
    }
    body.push(bytes.slice(0, end));
    reader.consume(end);
    ended ||= end === nextFile;
    if (!full && !ended) continue;
    yield { sampleRateHz, header: [header], runUp: [], body };
    [body, pieceStart, frames] = [[], reader.position, 0];
  }
}
