// Streams MP3 and MP2 through mpg123. Only whole frames reach it, because its wrapper can spin forever on junk.

import { MPEGDecoder } from 'mpg123-decoder';
import type { ByteReader } from './byte-reader.js';
import { type MpegFrame, sameKind } from './mpeg-frame.js';
import { mpegRuns, RUN_FRAMES } from './mpeg-runs.js';
import type { AudioBlock } from './stream.js';

const MAX_FRAME_SAMPLES = 1152;
/** mpg123 holds frames back while it finds its feet, and then gives them all at once. */
const BLOCK_SAMPLES = 2 * RUN_FRAMES * MAX_FRAME_SAMPLES;

/** The wrapper allocates its output. Given one frame a call, it leaves 20 MB less garbage than given a run. */
function decodeRun(decoder: MPEGDecoder, run: Uint8Array[], buffers: Float32Array[]): Float32Array[] {
  let length = 0;
  for (const frame of run) {
    const { channelData, samplesDecoded } = decoder.decode(frame);
    for (const [channel, buffer] of buffers.entries()) buffer.set(channelData[channel] ?? [], length);
    length += samplesDecoded;
  }
  return buffers.map((buffer) => buffer.subarray(0, length));
}

export async function* readMp3(reader: ByteReader): AsyncGenerator<AudioBlock> {
  const decoder = new MPEGDecoder();
  await decoder.ready;
  const buffers = [new Float32Array(BLOCK_SAMPLES), new Float32Array(BLOCK_SAMPLES)];
  let last: MpegFrame | undefined;
  try {
    for await (const { kind, frames } of mpegRuns(reader)) {
      if (last && !sameKind(last, kind)) await decoder.reset();
      last = kind;
      const channels = decodeRun(decoder, frames, buffers.slice(0, kind.channelCount));
      if (channels[0]?.length) yield { sampleRateHz: kind.sampleRateHz, channels };
    }
  } finally {
    decoder.free();
  }
}
