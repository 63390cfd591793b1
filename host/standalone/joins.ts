// Finds where one stream follows another in a recording of internet radio, in the formats that only the browser reads.
//
//   AAC frame (ADTS):  FF F1|F9, profile[2 bits] rate[4] private[1] channels[3] ....[4] length[13]
//   Ogg page:          "OggS" version[1] flags[1] ....[20] count[1] segment lengths[count] body

import { latin1, viewOf } from '../audio/byte-reader.js';
import { id3Bytes } from '../audio/mpeg-frame.js';

const ADTS_HEADER_BYTES = 7;
const FRAMES_TO_LOCK = 4;
const OGG_HEADER_BYTES = 27;
const OGG_FIRST_PAGE = 2;

function oggJoins(bytes: Uint8Array): number[] {
  const joins: number[] = [];
  let wasFirst = true;
  for (let at = 0; latin1(bytes, at, at + 4) === 'OggS'; ) {
    // Streams that play together, such as sound and picture, all begin together.
    const isFirst = Boolean((bytes[at + 5] ?? 0) & OGG_FIRST_PAGE);
    if (isFirst && !wasFirst) joins.push(at);
    wasFirst = isFirst;
    const bodyAt = at + OGG_HEADER_BYTES + (bytes[at + OGG_HEADER_BYTES - 1] ?? 0);
    at = bytes.subarray(at + OGG_HEADER_BYTES, bodyAt).reduce((sum, size) => sum + size, bodyAt);
  }
  return joins;
}

function aacJoins(bytes: Uint8Array): number[] {
  const view = viewOf(bytes);
  const lengthAt = (at: number): number => {
    const isFrame = at + ADTS_HEADER_BYTES <= bytes.length && (view.getUint16(at) & 0xfff6) === 0xfff0;
    const length = isFrame ? (view.getUint32(at + 2) >> 5) & 0x1fff : 0;
    return length < ADTS_HEADER_BYTES ? 0 : length;
  };
  const framesFollow = (at: number, count: number): boolean =>
    !count || (lengthAt(at) > 0 && framesFollow(at + lengthAt(at), count - 1));
  const joins: number[] = [];
  let lastKind: number | undefined;
  for (let at = 0; at < bytes.length; ) {
    if (!framesFollow(at, FRAMES_TO_LOCK)) {
      at += id3Bytes(bytes, at) || 1;
      continue;
    }
    const kind = view.getUint16(at + 2) & 0xfdc0;
    if (kind !== (lastKind ?? kind)) joins.push(at);
    lastKind = kind;
    at += lengthAt(at);
  }
  return joins;
}

const FINDERS: Record<string, (bytes: Uint8Array) => number[]> = { ogg: oggJoins, aac: aacJoins };

/** The offsets at which a new stream starts. `demuxer` names the file's format. */
export async function findJoins(file: Blob, demuxer = ''): Promise<number[]> {
  return FINDERS[demuxer]?.(new Uint8Array(await file.arrayBuffer())) ?? [];
}
