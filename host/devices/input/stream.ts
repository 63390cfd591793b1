// Opens what a web address leads to: a stream or a recording, a playlist of them, or HLS.

import { ByteReader } from '../../audio/byte-reader.js';
import type { ByteSource } from '../../audio/byte-source.js';
import { isHls, playlistEntries } from '../../audio/playlist.js';
import { isText } from '../../audio/sniff.js';
import type { AudioBlock, AudioStream } from '../../audio/stream.js';
import { TocsinError } from '../../errors.js';
import { Deadline } from '../cap-audio/deadline.js';
import { openDownload } from '../download.js';
import { openAnyAudio } from '../open-audio.js';
import { readAtMost } from '../read-bytes.js';
import { LogDecoder } from '../text-encoding.js';
import { isRecordingSize, type Played, START_BYTES } from './played.js';

export const STREAM_STALL_MS = 15_000;
/** HLS comes in pieces of up to 10 s, so a wait of that much more is no stall. */
export const HLS_PIECE_MS = 10_000;
export const STREAM_REMEDY = 'Check the server and the network.';

const HEAD_BYTES = 1024;
const MAX_PLAYLIST_BYTES = 4 << 20;
const MAX_NESTING = 3;
/** A server that does not answer must not keep a playlist's next entry from being tried. */
const ENTRY_START_MS = 5000;
const MAX_FAILURES = 8;

export interface StreamOptions {
  /** Audio with no container is refused without it. */
  rawRateHz?: number;
  onTitle?(title: string): void;
  /** Kept from one opening to the next. What it has had already is passed over. */
  played?: Played;
}

interface Search extends StreamOptions {
  /** Entries that have failed since one last gave audio. */
  failures: number;
}

/** A source that starts again from what `reader` has looked at. */
function rewound(reader: ByteReader, { sizeBytes, close }: ByteSource): ByteSource {
  const read = async (target: Uint8Array) => {
    const bytes = await reader.take(1, target.length);
    target.set(bytes);
    return bytes.length;
  };
  return { sizeBytes, read, close };
}

/** One entry after another, as a player does: they may be parts, or servers that stand in for one another. */
async function openEntries(entries: URL[], search: Search, depth: number, signal: AbortSignal): Promise<AudioStream> {
  let deadline: Deadline | undefined;
  const openNext = async (): Promise<AudioStream> => {
    for (;;) {
      const url = entries.shift() as URL;
      deadline = new Deadline(signal);
      if (entries.length) deadline.set(ENTRY_START_MS, 'it did not answer');
      try {
        const stream = await open(url.href, search, depth + 1, deadline.signal);
        deadline.pause();
        return stream;
      } catch (error) {
        deadline.close();
        if (search.played) search.played.mayBeLive = true;
        if (!entries.length || signal.aborted || ++search.failures >= MAX_FAILURES) throw error;
      }
    }
  };
  let current = await openNext();
  const close = () => {
    current.close();
    deadline?.close();
  };
  async function* blocks(): AsyncGenerator<AudioBlock> {
    for (; ; current = await openNext()) {
      try {
        for await (const block of current.blocks) {
          search.failures = 0;
          yield block;
        }
      } catch (error) {
        if (search.played) search.played.mayBeLive = true;
        if (!entries.length || signal.aborted || ++search.failures >= MAX_FAILURES) throw error;
      } finally {
        close();
      }
      if (!entries.length) return;
    }
  }
  return { format: current.format, blocks: blocks(), progress: () => current.progress(), close };
}

function nothingFrom(source: ByteSource): AudioStream {
  source.close();
  return { format: 'played', blocks: (async function* () {})(), progress: () => 1, close() {} };
}

/** If it comes to a proper end, `played` learns how it began. */
async function openAudio(address: string, source: ByteSource, { rawRateHz, played }: Search): Promise<AudioStream> {
  const start = Buffer.alloc(played ? START_BYTES : 0);
  let startBytes = 0;
  const read = async (target: Uint8Array) => {
    const count = await source.read(target);
    const kept = target.subarray(0, Math.min(count, start.length - startBytes));
    start.set(kept, startBytes);
    startBytes += kept.length;
    return count;
  };
  // No usual rate: a stream in an unknown format would pass for raw noise, and the monitor would seem to work.
  const stream = await openAnyAudio({ ...source, read }, { rawRateHz });
  async function* blocks(): AsyncGenerator<AudioBlock> {
    yield* stream.blocks;
    played?.remember(address, start.subarray(0, startBytes));
  }
  return { ...stream, blocks: blocks() };
}

async function open(address: string, search: Search, depth: number, signal: AbortSignal): Promise<AudioStream> {
  const fail = ({ message }: Error): never => {
    throw new TocsinError(`Cannot open the stream: ${message}. Check its address and the network.`);
  };
  // The operator chose this address, and a receiver on the studio's own network is the usual case.
  const { onTitle, played } = search;
  const download = await openDownload(address, { allowPrivate: true, maxBytes: Infinity, onTitle }, signal).catch(fail);
  const reader = new ByteReader(download);
  const head = await reader.peek(HEAD_BYTES).catch(fail);
  const source = rewound(reader, download);
  if (!isText(head)) {
    if (played && !isRecordingSize(download.sizeBytes)) played.mayBeLive = true;
    if (await played?.isRepeat(address, reader).catch(fail)) return nothingFrom(source);
    return openAudio(address, source, search);
  }

  const bytes = await readAtMost(source, MAX_PLAYLIST_BYTES).catch(fail);
  const text = bytes ? new LogDecoder().decode(bytes) : '';
  if (isHls(text)) return (await import('./hls.js')).openHls(address, signal, played);
  const entries = playlistEntries(text, download.url, download.contentType);
  if (!entries.length) {
    const what = /<html|<!doctype html/i.test(text) ? 'a web page' : 'text that lists no http or https stream';
    throw new TocsinError(`It is ${what}. Give the address of the stream itself, or of its .m3u or .pls link.`);
  }
  if (depth >= MAX_NESTING) throw new TocsinError('Its playlists lead only to more playlists. Check its address.');
  return openEntries(entries, search, depth, signal);
}

/** Aborting `signal` ends it at any stage. */
export function openStream(address: string, options: StreamOptions, signal: AbortSignal): Promise<AudioStream> {
  // The downloader would quote the address, and it may hold a password.
  if (!URL.canParse(address)) throw new TocsinError('Its address is not a URL. Write it as http://HOST/PATH.');
  return open(address, { ...options, failures: 0 }, 0, signal);
}

/** As `openStream`, for a caller that does not watch for stalls itself: one ends the stream with an error. */
export async function openWatchedStream(
  address: string,
  rawRateHz: number | undefined,
  signal: AbortSignal,
  stallMs = STREAM_STALL_MS,
): Promise<AudioStream> {
  const deadline = new Deadline(signal);
  const allow = (ms: number) => deadline.set(ms, `No audio has come for ${ms / 1000} s. ${STREAM_REMEDY}`);
  const explain = (error: unknown) => (deadline.signal.aborted && !signal.aborted ? deadline.signal.reason : error);
  let stream: AudioStream;
  try {
    allow(2 * stallMs);
    stream = await openStream(address, { rawRateHz }, deadline.signal);
  } catch (error) {
    const cause = explain(error);
    deadline.close();
    throw cause;
  }
  async function* blocks(): AsyncGenerator<AudioBlock> {
    try {
      for await (const block of stream.blocks) {
        deadline.pause();
        yield block;
        allow(stallMs + (stream.format === 'hls' ? HLS_PIECE_MS : 0));
      }
    } catch (error) {
      if (!signal.aborted) throw explain(error);
    }
  }
  const close = () => {
    stream.close();
    deadline.close();
  };
  return { ...stream, blocks: blocks(), close };
}
