// SigMF recordings: NAME.sigmf-meta (JSON) beside NAME.sigmf-data, or both in a tar archive, NAME.sigmf.
//
//   a tar member:  name[100] ... at 124, size in octal[12] ... at 156, type[1] ... to 512; then its body, padded to 512

import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { ByteReader } from '../../audio/byte-reader.js';
import type { IqStream } from '../../audio/iq-raw.js';
import { type Encoding, formatOf, readRaw } from '../../audio/iq-raw.js';
import { TocsinError } from '../../errors.js';
import { reasonOf } from '../device.js';
import { openSource } from '../open-source.js';

const MAX_METADATA_BYTES = 1 << 26;
const TAR_BLOCK = 512;
const MAX_MEMBERS = 1000;

const ENCODINGS = new Map<string, Encoding>([
  ['cu8', 'u8'],
  ['ci8', 's8'],
  ['ci16_le', 's16'],
  ['ci32_le', 's32'],
  ['cf32_le', 'f32'],
  ['cf64_le', 'f64'],
]);

const METADATA = z.object({
  global: z.object({
    'core:datatype': z.string(),
    'core:sample_rate': z.number().positive().optional(),
    'core:num_channels': z.literal(1).optional(),
    'core:dataset': z.string().optional(),
  }),
  captures: z
    .array(z.object({ 'core:frequency': z.number().optional(), 'core:header_bytes': z.int().min(0).optional() }))
    .default([]),
});

/** A stretch of a file. */
interface Part {
  path: string;
  start: number;
  sizeBytes: number;
}

function readPart({ path, start, sizeBytes }: Part): Buffer {
  const fd = fs.openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(sizeBytes);
    return bytes.subarray(0, fs.readSync(fd, bytes, 0, sizeBytes, start));
  } finally {
    fs.closeSync(fd);
  }
}

function wholeFile(path: string): Part {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new TocsinError(`There is no file ${path}. Keep a recording's two files together.`);
  return { path, start: 0, sizeBytes: stats.size };
}

function findInArchive(path: string): { meta: Part; data: Part } {
  const metas: Part[] = [];
  let data: Part | undefined;
  for (let at = 0, count = 0; count < MAX_MEMBERS; count++) {
    const head = readPart({ path, start: at, sizeBytes: TAR_BLOCK });
    if (head.length < TAR_BLOCK || head.toString('latin1', 257, 262) !== 'ustar') break;
    // From 8 GB, the size is in binary.
    const sizeBytes =
      head[124] === 0x80 ? head.readUIntBE(130, 6) : Number.parseInt(head.toString('latin1', 124, 136), 8);
    if (!(sizeBytes >= 0)) break;
    const name = basename(head.toString('latin1', 0, 100).replace(/\0.*/s, ''));
    const member = { path, start: at + TAR_BLOCK, sizeBytes };
    // macOS adds a member named ._NAME for each file.
    const isFile = (head[156] === 0x30 || head[156] === 0) && !name.startsWith('._');
    if (isFile && name.endsWith('.sigmf-meta')) metas.push(member);
    if (isFile && name.endsWith('.sigmf-data')) data = member;
    at = member.start + TAR_BLOCK * Math.ceil(sizeBytes / TAR_BLOCK);
  }
  if (metas[0] && metas.length === 1 && data) return { meta: metas[0], data };
  throw new TocsinError('It is not an archive of one SigMF recording. Unpack it, and name a .sigmf-meta file.');
}

function parseMetadata(part: Part): z.output<typeof METADATA> {
  if (part.sizeBytes > MAX_METADATA_BYTES) throw new TocsinError('Its metadata is over 64 MB. Remove the annotations.');
  const bytes = readPart(part);
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch (error) {
    throw new TocsinError(`Its metadata is not JSON (${reasonOf(error)}). Mend the .sigmf-meta file.`);
  }
  const { data, error } = METADATA.safeParse(json);
  if (data) return data;
  const [issue] = error.issues;
  throw new TocsinError(`Its metadata cannot be used, at "${issue?.path.join('.')}": ${issue?.message}.`);
}

function describe(path: string) {
  const archive = /\.sigmf$/i.test(path) ? findInArchive(path) : undefined;
  const stem = path.replace(/\.sigmf(-meta|-data)?$/i, '');
  const { global, captures } = parseMetadata(archive?.meta ?? wholeFile(`${stem}.sigmf-meta`));
  const encoding = ENCODINGS.get(global['core:datatype'].replace(/8_[lb]e$/, '8'));
  if (!encoding) {
    const known = [...ENCODINGS.keys()].join(', ');
    throw new TocsinError(`Its samples are ${global['core:datatype']}. Convert them to one of ${known}.`);
  }
  const [centerHz, otherHz] = new Set(captures.flatMap((capture) => capture['core:frequency'] ?? []));
  if (otherHz !== undefined || captures.slice(1).some((capture) => capture['core:header_bytes'])) {
    throw new TocsinError(
      'Its captures differ in frequency, or have headers between them. Split it into one for each.',
    );
  }
  const dataset = global['core:dataset'];
  const data = archive?.data ?? wholeFile(dataset ? join(dirname(path), basename(dataset)) : `${stem}.sigmf-data`);
  const headerBytes = captures[0]?.['core:header_bytes'] ?? 0;
  return { data, headerBytes, encoding, centerHz, sampleRateHz: global['core:sample_rate'] };
}

export async function openSigmf(path: string): Promise<IqStream> {
  let recording: ReturnType<typeof describe>;
  try {
    recording = describe(path);
  } catch (error) {
    throw error instanceof TocsinError ? error : new TocsinError(`It could not be read (${reasonOf(error)}).`);
  }
  const { data, headerBytes, encoding, centerHz, sampleRateHz } = recording;
  const source = openSource(data.path);
  const reader = new ByteReader(source);
  async function* blocks() {
    await reader.skip(data.start + headerBytes);
    yield* readRaw(reader, data.sizeBytes - headerBytes, encoding);
  }
  const progress = () => Math.min(1, reader.position / (data.start + data.sizeBytes));
  return { format: formatOf(encoding), sampleRateHz, centerHz, blocks: blocks(), progress, close: source.close };
}

/** One signal that fills a recording. `dataset` is the name of the samples' file, unless that is NAME.sigmf-data. */
export interface SigmfContents {
  format: Encoding;
  sampleRateHz: number;
  centerHz: number;
  offsetHz: number;
  bandHz: number;
  label: string;
  description: string;
  dataset?: string;
}

/** The text of a .sigmf-meta file. */
export function describeSigmf(contents: SigmfContents): string {
  const { format, sampleRateHz, centerHz, offsetHz, bandHz, label, description, dataset } = contents;
  const metadata = {
    global: {
      'core:version': '1.2.0',
      'core:datatype': [...ENCODINGS].find(([, encoding]) => encoding === format)?.[0],
      'core:sample_rate': sampleRateHz,
      'core:dataset': dataset,
      'core:description': description,
      'core:recorder': 'Tocsin',
    },
    captures: [{ 'core:sample_start': 0, 'core:frequency': centerHz }],
    annotations: [
      {
        'core:sample_start': 0,
        'core:freq_lower_edge': centerHz + offsetHz - bandHz / 2,
        'core:freq_upper_edge': centerHz + offsetHz + bandHz / 2,
        'core:comment': label,
      },
    ],
  };
  return `${JSON.stringify(metadata, null, 2)}\n`;
}
