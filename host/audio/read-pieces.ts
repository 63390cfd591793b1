// Streams Ogg Vorbis and FLAC through node-web-audio-api. That decodes only whole files, at some 16 bytes of memory
// a sample, so the input is cut into small files. It runs at their own rate, because its resampler aliases.

import type { OfflineAudioContext } from 'node-web-audio-api';
import { checkSampleRate } from '../core/load.js';
import { TocsinError } from '../errors.js';
import type { ByteReader } from './byte-reader.js';
import { type AudioBlock, CONVERT_HINT, MAX_CHANNELS } from './stream.js';

/** The three parts, joined, make a file. */
export interface Piece {
  sampleRateHz: number;
  header: Uint8Array[];
  /** The end of the piece before, where the codec needs it to get going. Its audio is dropped. */
  runUp: Uint8Array[];
  body: Uint8Array[];
}

const PIECE_SAMPLES = 1 << 18;
const BLOCK_FRAMES = 1 << 16;

/** How many samples a channel make a piece. A pipe may be live, so its audio is held for no more than a second. */
export function pieceFrames(reader: ByteReader, sampleRateHz: number, channelCount: number): number {
  checkSampleRate(sampleRateHz);
  if (channelCount < 1 || channelCount > MAX_CHANNELS) {
    throw new TocsinError(`It claims ${channelCount} channels: use a file with 1 to ${MAX_CHANNELS}.`);
  }
  return Math.min(PIECE_SAMPLES / channelCount, reader.sizeBytes === undefined ? sampleRateHz : Infinity);
}

async function decode(context: OfflineAudioContext, parts: Uint8Array[]): Promise<AudioBuffer | undefined> {
  const file = new Uint8Array(Buffer.concat(parts));
  return context.decodeAudioData(file.buffer).catch(() => undefined);
}

/** A damaged piece is passed over and reported at the end, so that it costs no later alert. */
export async function* readPieces(name: string, pieces: AsyncIterable<Piece>): AsyncGenerator<AudioBlock> {
  const library = await import('node-web-audio-api').catch((error: Error) => {
    const cause = error.message.split('\n')[0];
    throw new TocsinError(`The ${name} decoder does not load on this machine (${cause}). ${CONVERT_HINT}`);
  });
  let context: OfflineAudioContext | undefined;
  const buffers: Float32Array<ArrayBuffer>[] = [];
  let heard = false;
  let lastFailed = false;
  let damaged = false;
  for await (const { sampleRateHz, header, runUp, body } of pieces) {
    if (context?.sampleRate !== sampleRateHz) context = new library.OfflineAudioContext(1, 1, sampleRateHz);
    const audio = await decode(context, [...header, ...runUp, ...body]);
    // A recording that was cut off ends in a stump, which is no fault.
    damaged ||= lastFailed;
    lastFailed = !audio?.length;
    if (!audio?.length) continue;
    const start = (runUp.length && (await decode(context, [...header, ...runUp]))?.length) || 0;
    heard = true;
    for (let at = start; at < audio.length; at += BLOCK_FRAMES) {
      const channels = Array.from({ length: audio.numberOfChannels }, (_, channel) => {
        buffers[channel] ??= new Float32Array(BLOCK_FRAMES);
        audio.copyFromChannel(buffers[channel], channel, at);
        return buffers[channel].subarray(0, audio.length - at);
      });
      yield { sampleRateHz, channels };
    }
  }
  if (!heard) throw new TocsinError(`The ${name} audio is damaged or cut off. Copy or record it again.`);
  if (damaged) throw new TocsinError(`Part of the ${name} audio is damaged and was skipped. Copy or record it again.`);
}
