// Measures a FLAC file (RFC 9639) by counting its frames, since the total in its header is 0 when written to a pipe.
//
//   "fLaC" block header[4] sizes[10] rate[20 bits] channels - 1[3 bits] ...
//   frame:  FF F8|F9, block size code[4 bits] rate code[4 bits], layout[1], number[1-7], block size[0-2] rate[0-2], CRC-8

import { viewOf } from './byte-reader.js';
import type { Piece } from './read-whole.js';

const STREAM_INFO_END = 42;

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

/** The file as one piece, which ends soon after `maxSeconds`. */
export function measureFlac(bytes: Buffer, maxSeconds: number): Piece[] {
  if (bytes.length < STREAM_INFO_END) return [];
  const layout = viewOf(bytes).getUint32(18);
  const sampleRateHz = layout >>> 12;
  let frames = 0;
  let at = bytes.indexOf(0xff, STREAM_INFO_END);
  for (; at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const size = blockSize(bytes, at);
    // Two seconds to spare, for bytes that pass as a frame by chance.
    if (size && frames > (maxSeconds + 2) * sampleRateHz) break;
    frames += size;
  }
  return [{ start: 0, end: at < 0 ? bytes.length : at, sampleRateHz, channelCount: ((layout >> 9) & 7) + 1, frames }];
}
