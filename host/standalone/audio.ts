// A recording in a form that can be posted to a worker, and its blocks there.

import { ByteReader } from '../audio/byte-reader.js';
import type { ByteSource } from '../audio/byte-source.js';
import { readPcm } from '../audio/pcm.js';
import { readWav } from '../audio/read-wav.js';
import type { AudioBlock } from '../audio/stream.js';

/** WAV and raw files are streamed, so they may be of any length. The browser has decoded the rest. */
export type Audio =
  | { kind: 'wav'; file: Blob }
  | { kind: 'raw'; file: Blob; sampleRateHz: number }
  | { kind: 'decoded'; channels: Float32Array[]; sampleRateHz: number };

const BLOCK_FRAMES = 1 << 18;

function blobSource(blob: Blob, onProgress: (share: number) => void): ByteSource {
  let position = 0;
  return {
    sizeBytes: blob.size,
    async read(target) {
      const bytes = new Uint8Array(await blob.slice(position, position + target.length).arrayBuffer());
      target.set(bytes);
      position += bytes.length;
      onProgress(position / blob.size);
      return bytes.length;
    },
    close() {},
  };
}

export async function* blocksOf(audio: Audio, onProgress = (_share: number) => {}): AsyncGenerator<AudioBlock> {
  if (audio.kind !== 'decoded') {
    const reader = new ByteReader(blobSource(audio.file, onProgress));
    if (audio.kind === 'wav') return yield* readWav(reader);
    return yield* readPcm(reader, { encoding: 's16', sampleRateHz: audio.sampleRateHz, channelCount: 1 }, Infinity);
  }
  const { channels, sampleRateHz } = audio;
  const frames = channels[0]?.length ?? 0;
  for (let at = 0; at < frames; at += BLOCK_FRAMES) {
    onProgress(at / frames);
    yield { sampleRateHz, channels: channels.map((samples) => samples.subarray(at, at + BLOCK_FRAMES)) };
  }
}
