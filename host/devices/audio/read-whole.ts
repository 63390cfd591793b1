// Reads Ogg Vorbis and FLAC through node-web-audio-api, which decodes a whole file at once: hence the limits.
// It runs at the file's own rate, because its resampler aliases.

import { checkSampleRate } from '../../core/load.js';
import { TocsinError } from '../../errors.js';
import type { ByteReader } from './byte-reader.js';
import { measureFlac } from './measure-flac.js';
import { measureOgg } from './measure-ogg.js';
import type { AudioBlock } from './stream.js';

/** A range of bytes that decodes by itself. `frames` is an estimate of its samples a channel. */
export interface Piece {
  start: number;
  end: number;
  sampleRateHz: number;
  channelCount: number;
  frames: number;
}

const MAX_FILE_BYTES = 200e6;
/** Over all channels: 15 minutes of 44.1 kHz stereo, or an hour of 22.05 kHz mono. */
const MAX_SAMPLES = 80e6;
const BLOCK_FRAMES = 1 << 16;
const STREAM_HINT = 'Stream it as WAV instead: ffmpeg -i FILE -f wav - | tocsin decode';

async function readAll(reader: ByteReader, name: string): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  while (Math.max(reader.position, reader.sizeBytes ?? 0) <= MAX_FILE_BYTES) {
    const part = await reader.take(1, Infinity);
    if (!part.length) return Buffer.concat(parts);
    parts.push(part.slice());
  }
  throw new TocsinError(`${name} is read whole, so it is limited to ${MAX_FILE_BYTES / 1e6} MB. ${STREAM_HINT}`);
}

async function decodePiece(bytes: Buffer, piece: Piece): Promise<Float32Array[]> {
  const { OfflineAudioContext } = await import('node-web-audio-api').catch((error: Error) => {
    const cause = error.message.split('\n')[0];
    throw new TocsinError(`The Ogg and FLAC decoder does not load on this machine (${cause}). ${STREAM_HINT}`);
  });
  const context = new OfflineAudioContext(1, 1, piece.sampleRateHz);
  const copy = new Uint8Array(bytes.subarray(piece.start, piece.end));
  const audio = await context.decodeAudioData(copy.buffer).catch(() => undefined);
  return audio ? Array.from({ length: audio.numberOfChannels }, (_, channel) => audio.getChannelData(channel)) : [];
}

/** `onProgress` is told the share of the audio that has been handed on. */
export async function* readWhole(
  reader: ByteReader,
  format: 'ogg' | 'flac',
  maxSeconds: number,
  onProgress: (share: number) => void,
): AsyncGenerator<AudioBlock> {
  const name = format === 'ogg' ? 'Ogg Vorbis' : 'FLAC';
  const damaged = new TocsinError(`The ${name} audio is damaged or cut off. Copy or record it again.`);
  const bytes = await readAll(reader, name);
  const pieces = (format === 'ogg' ? measureOgg : measureFlac)(bytes, maxSeconds);
  if (!pieces.length) throw damaged;
  for (const { sampleRateHz, channelCount, frames } of pieces) {
    checkSampleRate(sampleRateHz);
    if (frames * channelCount <= MAX_SAMPLES) continue;
    const minutes = Math.floor(MAX_SAMPLES / channelCount / sampleRateHz / 60);
    throw new TocsinError(`${name} is read whole, so at this rate it is limited to ${minutes} minutes. ${STREAM_HINT}`);
  }
  for (const piece of pieces) {
    const channels = await decodePiece(bytes, piece);
    const frames = channels[0]?.length;
    if (!frames) throw damaged;
    for (let at = 0; at < frames; at += BLOCK_FRAMES) {
      onProgress((piece.start + ((piece.end - piece.start) * at) / frames) / bytes.length);
      const parts = channels.map((samples) => samples.subarray(at, at + BLOCK_FRAMES));
      yield { sampleRateHz: piece.sampleRateHz, channels: parts };
    }
  }
}
