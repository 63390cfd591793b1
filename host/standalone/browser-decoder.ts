// Decodes compressed audio with the browser's own decoders, which cost the page no space.
//
// A browser converts all audio to the rate that it is asked for, and stops without a word where a file's rate changes.
// So MP3, Ogg Vorbis and FLAC are first cut, by the command's own code, into parts that each have one known rate.
// AAC and Opus are cut too, but their rates are the browser's.

import type { ByteReader } from '../audio/byte-reader.js';
import { sameKind } from '../audio/mpeg-frame.js';
import { mpegRuns } from '../audio/mpeg-runs.js';
import type { Piece } from '../audio/read-pieces.js';
import { splitFlac } from '../audio/split-flac.js';
import { splitOgg } from '../audio/split-ogg.js';
import { TocsinError } from '../errors.js';
import type { Audio, DecodedPart } from './audio.js';
import { findJoins } from './joins.js';
import { clock } from './words.js';

/** A file by itself. Its rate is absent where only the browser can read it. */
interface Part {
  sampleRateHz?: number;
  bytes: (Uint8Array | Blob)[];
}

const USUAL_RATE_HZ = 48_000;
/** The browser holds all of the audio: 700 MB for this much stereo. */
const MAX_MINUTES = 30;
const MAX_MEGABYTES = 1000;
const FOR_MORE = 'Save it as WAV, which may be of any length, or use tocsin decode.';
const TOO_LONG = `It lasts over ${MAX_MINUTES} minutes, too long for a browser to hold. ${FOR_MORE}`;
/** A player's length for a file with no index is an estimate, so only a clear shortfall counts. */
const LEAST_SHARE = 0.9;

/** NaN if the browser cannot tell. Nothing is played. */
function durationSeconds(file: Blob): Promise<number> {
  const player = document.createElement('audio');
  const url = URL.createObjectURL(file);
  return new Promise<number>((resolve) => {
    player.onloadedmetadata = player.onerror = () =>
      resolve(Number.isFinite(player.duration) ? player.duration : Number.NaN);
    // A phone, or a tab in the background, may load no media at all.
    setTimeout(resolve, 3000, Number.NaN);
    Object.assign(player, { preload: 'metadata', src: url });
  }).finally(() => {
    player.removeAttribute('src');
    player.load();
    URL.revokeObjectURL(url);
  });
}

async function mp3Parts(reader: ByteReader): Promise<Part[]> {
  const parts: Part[] = [];
  let last: Parameters<typeof sameKind>[0] | undefined;
  for await (const { kind, frames } of mpegRuns(reader)) {
    if (!last || !sameKind(last, kind)) parts.push({ sampleRateHz: kind.sampleRateHz, bytes: [] });
    parts.at(-1)?.bytes.push(...frames.map((frame) => frame.slice()));
    last = kind;
  }
  return parts;
}

/** Pieces that share a header are one stream. */
async function streamParts(pieces: AsyncIterable<Piece>): Promise<Part[]> {
  const parts: Part[] = [];
  for await (const { sampleRateHz, header, body } of pieces) {
    if (parts.at(-1)?.bytes[0] !== header[0]) parts.push({ sampleRateHz, bytes: [...header] });
    parts.at(-1)?.bytes.push(...body);
  }
  return parts;
}

async function otherParts(file: Blob, demuxer?: string): Promise<Part[]> {
  const starts = [0, ...(await findJoins(file, demuxer))];
  return starts.map((start, index) => ({ bytes: [file.slice(start, starts[index + 1])] }));
}

const CUTTERS = {
  mp3: mp3Parts,
  ogg: (reader: ByteReader) => streamParts(splitOgg(reader)),
  flac: (reader: ByteReader) => streamParts(splitFlac(reader)),
};

async function decodePart({ sampleRateHz = USUAL_RATE_HZ, bytes }: Part): Promise<DecodedPart> {
  const context = new OfflineAudioContext(1, 1, sampleRateHz);
  const buffer = await context.decodeAudioData(await new Blob(bytes as BlobPart[]).arrayBuffer());
  const channels = Array.from({ length: buffer.numberOfChannels }, (_, channel) => buffer.getChannelData(channel));
  return { channels, sampleRateHz };
}

/** `known` is for a format that can be cut. Its reader stands at the start of the audio. `demuxer` names any other. */
export async function decodeInBrowser(
  file: Blob,
  known?: { format: keyof typeof CUTTERS; reader: ByteReader },
  demuxer?: string,
): Promise<Audio> {
  if (file.size > MAX_MEGABYTES * 1e6) throw new TocsinError(`It is over ${MAX_MEGABYTES} MB. ${FOR_MORE}`);
  const statedSeconds = await durationSeconds(file);
  if (statedSeconds > 60 * MAX_MINUTES) throw new TocsinError(TOO_LONG);
  const parts: DecodedPart[] = [];
  let seconds = 0;
  let problem: string | undefined;
  for (const part of known ? await CUTTERS[known.format](known.reader) : await otherParts(file, demuxer)) {
    if (seconds > 60 * MAX_MINUTES) throw new TocsinError(TOO_LONG);
    const decoded = await decodePart(part).catch(() => undefined);
    if (decoded) {
      parts.push(decoded);
      seconds += (decoded.channels[0]?.length ?? 0) / decoded.sampleRateHz;
    } else problem ??= `The browser could not decode a part at ${clock(seconds)}. Use tocsin decode.`;
  }
  if (!parts.length) {
    throw new TocsinError('It holds no audio that this browser can read. Convert it to WAV, or use tocsin decode.');
  }
  if (seconds + 1 < LEAST_SHARE * statedSeconds && known?.format !== 'mp3')
    problem ??= `The browser stopped at ${clock(seconds)} of about ${clock(statedSeconds)}. Use tocsin decode.`;
  return { kind: 'decoded', parts, isConverted: !known, problem };
}
