// Reads a list of cells in pieces, however it was packed or encoded.

import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { openSource } from '../../devices/open-source.js';
import { TocsinError } from '../../errors.js';
import { type Cell, CellReader } from '../../wea/preview/cells.js';

type Pieces = AsyncIterable<Uint8Array>;

const HEAD_BYTES = 4;

async function* chunksOf(file: string): Pieces {
  const source = openSource(file === '-' ? 0 : file);
  const buffer = new Uint8Array(1 << 16);
  try {
    for (let count = await source.read(buffer); count; count = await source.read(buffer)) yield buffer.slice(0, count);
  } finally {
    source.close();
  }
}

/** The first bytes, and the whole again. */
async function peek(pieces: Pieces): Promise<[head: Buffer, whole: Pieces]> {
  const iterator = pieces[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const { done, value } = await iterator.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole(): Pieces {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, whole()];
}

async function* unpacked(file: string): Pieces {
  const [head, whole] = await peek(chunksOf(file));
  if (head.toString('latin1', 0, HEAD_BYTES) === 'PK\x03\x04')
    throw new TocsinError('It is a ZIP archive or a workbook. Unpack it, or save it as CSV.');
  if (head[0] !== 0x1f || head[1] !== 0x8b) return yield* whole;
  try {
    // Any error comes out of the last stream too.
    yield* pipeline(whole, createGunzip({ chunkSize: 1 << 16 }), () => {});
  } catch (error) {
    if (error instanceof TocsinError) throw error;
    throw new TocsinError(`Its gzip data is damaged or cut short (${(error as Error).message}). Download it again.`);
  }
}

async function* asUtf8(pieces: Pieces): Pieces {
  const [[first, second], whole] = await peek(pieces);
  const label = first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : undefined;
  if (!label) return yield* whole;
  const decoder = new TextDecoder(label);
  for await (const piece of whole) yield Buffer.from(decoder.decode(piece, { stream: true }));
}

/** Returns a warning, if rows were left out. */
export async function readCells(file: string, take: (cell: Cell) => void): Promise<string | undefined> {
  const reader = new CellReader(take);
  for await (const piece of asUtf8(unpacked(file))) reader.push(piece);
  return reader.end();
}
