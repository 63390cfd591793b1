// Cuts Ogg Vorbis (RFC 3533) into pieces that decode by themselves. Streams may be chained, as on internet radio.
//
//   page:  "OggS" version[1] flags[1] position[8] serial[4] sequence[4] CRC[4] count[1] segment lengths[count] body
//   first packet:  1 "vorbis" version[4] channels[1] rate[4] bit rates[12] log2 of the two block sizes[1]

import { TocsinError } from '../errors.js';
import { type ByteReader, latin1, viewOf } from './byte-reader.js';
import { type Piece, pieceFrames } from './read-pieces.js';
import { CONVERT_HINT } from './stream.js';

const PAGE_HEADER_BYTES = 27;
/** Identification, comments and code books. */
const HEADER_PACKETS = 3;
/** A block overlaps the one before it, and the first packet on a page may be only the end of one. */
const RUN_UP_PACKETS = 3;
/** Room for cover art. */
const MAX_HELD_BYTES = 32e6;

interface Page {
  bytes: Uint8Array;
  body: Uint8Array;
  serial: number;
  /** How many packets end on it. */
  packets: number;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c1_1db7 : 0);
  return crc;
});

/** The CRC covers the page with its own field as zeros. */
function isIntact(page: Uint8Array): boolean {
  let crc = 0;
  for (let at = 0; at < page.length; at++) {
    const byte = at >= 22 && at < 26 ? 0 : (page[at] as number);
    crc = (crc << 8) ^ (CRC_TABLE[(crc >>> 24) ^ byte] as number);
  }
  return crc === viewOf(page).getInt32(22, true);
}

/** Damaged pages are dropped here, since one of them can fail a whole piece. */
async function nextPage(reader: ByteReader): Promise<Page | undefined> {
  for (;;) {
    const head = await reader.peek(PAGE_HEADER_BYTES);
    if (head.length < PAGE_HEADER_BYTES) return undefined;
    if (latin1(head, 0, 5) !== 'OggS\0') {
      let found = head.indexOf(0x4f, 1);
      while (found >= 0 && latin1(head, found, found + 4) !== 'OggS') found = head.indexOf(0x4f, found + 1);
      reader.consume(found < 0 ? head.length - 4 : found);
      continue;
    }
    const bodyAt = PAGE_HEADER_BYTES + (head[26] as number);
    const segments = (await reader.peek(bodyAt)).slice(PAGE_HEADER_BYTES, bodyAt);
    const length = segments.reduce((sum, size) => sum + size, bodyAt);
    const bytes = (await reader.peek(length)).slice(0, length);
    if (bytes.length < length || !isIntact(bytes)) {
      reader.consume(4);
      continue;
    }
    reader.consume(length);
    const packets = segments.filter((size) => size < 255).length;
    return { bytes, body: bytes.subarray(bodyAt), serial: viewOf(bytes).getUint32(14, true), packets };
  }
}

const opensStream = ({ body }: Page) => body.length >= 30 && latin1(body, 0, 7) === '\x01vorbis';
const countPackets = (pages: Page[]) => pages.reduce((sum, page) => sum + page.packets, 0);
const bytesOf = (pages: Page[]) => pages.map((page) => page.bytes);

/** Returns the first page of the next stream, if there is one. */
async function* splitStream(reader: ByteReader, first: Page): AsyncGenerator<Piece, Page | undefined> {
  const view = viewOf(first.body);
  const sampleRateHz = view.getUint32(12, true);
  const longestPacketFrames = 2 ** (view.getUint8(28) >> 4) / 2;
  const piecePackets = pieceFrames(reader, sampleRateHz, view.getUint8(11)) / longestPacketFrames;
  const header = [first];
  let runUp: Page[] = [];
  let body: Page[] = [];
  let heldBytes = 0;
  const piece = () => ({ sampleRateHz, header: bytesOf(header), runUp: bytesOf(runUp), body: bytesOf(body) });
  let page = await nextPage(reader);
  for (; page && !opensStream(page); page = await nextPage(reader)) {
    if (page.serial !== first.serial) continue;
    (countPackets(header) < HEADER_PACKETS ? header : body).push(page);
    heldBytes += page.bytes.length;
    if (heldBytes > MAX_HELD_BYTES || header.length + body.length > 10_000) {
      throw new TocsinError(`It holds a tag or packet of over ${MAX_HELD_BYTES / 1e6} MB. ${CONVERT_HINT}`);
    }
    if (countPackets(body) < Math.max(piecePackets, RUN_UP_PACKETS)) continue;
    yield piece();
    for (runUp = []; countPackets(runUp) < RUN_UP_PACKETS; ) runUp.unshift(body.pop() as Page);
    body = [];
    heldBytes = 0;
  }
  if (body.length) yield piece();
  return page;
}

export async function* splitOgg(reader: ByteReader): AsyncGenerator<Piece> {
  for (let page = await nextPage(reader); page && opensStream(page); ) page = yield* splitStream(reader, page);
}
