// Measures an Ogg Vorbis file without decoding it.
//
//   page:  "OggS" version[1] flags[1] samples so far[8] serial[4] sequence[4] CRC[4] count[1] segment lengths[count]
//   first packet:  1 "vorbis" version[4] channels[1] rate[4] bit rates[12] log2 of the two block sizes[1]

import { latin1, viewOf } from './byte-reader.js';
import type { Piece } from './read-whole.js';

const PAGE_HEADER_BYTES = 27;

/** One piece for each chained stream, as a recording of internet radio has. The last ends soon after `maxSeconds`. */
export function measureOgg(bytes: Buffer, maxSeconds: number): Piece[] {
  const view = viewOf(bytes);
  const pieces: Piece[] = [];
  let earlierSeconds = 0;
  let shortestPacket = 0;
  let longestPacket = 0;
  let stated = 0;
  for (let at = 0; at >= 0 && at + PAGE_HEADER_BYTES <= bytes.length; ) {
    const body = at + PAGE_HEADER_BYTES + view.getUint8(at + 26);
    const segments = bytes.subarray(at + PAGE_HEADER_BYTES, body);
    const end = segments.reduce((sum, length) => sum + length, body);
    let piece = pieces.at(-1);
    if (latin1(bytes, body, body + 7) === '\x01vorbis' && body + 30 <= bytes.length) {
      if (piece) earlierSeconds += piece.frames / piece.sampleRateHz;
      const sampleRateHz = view.getUint32(body + 12, true);
      piece = { start: at, end, sampleRateHz, channelCount: view.getUint8(body + 11), frames: 0 };
      pieces.push(piece);
      shortestPacket = 2 ** (view.getUint8(body + 28) & 15) / 2;
      longestPacket = 2 ** (view.getUint8(body + 28) >> 4) / 2;
      stated = 0;
    } else if (piece) {
      // The stated count may start anywhere, or be false, so each step is held to what the page's packets can hold.
      const packets = segments.filter((length) => length < 255).length;
      const count = Number(view.getBigInt64(at + 6, true));
      piece.frames += Math.min(Math.max(count - stated, packets * shortestPacket), packets * longestPacket);
      if (packets) stated = count;
      piece.end = end;
      if (earlierSeconds + piece.frames / piece.sampleRateHz > maxSeconds + 1) break;
    }
    at = bytes.indexOf('OggS', end, 'latin1');
  }
  return pieces;
}
