// A recording in a form that can be posted to a worker, and its blocks there.

import { ByteReader } from '../audio/byte-reader.js';
import type { ByteSource } from '../audio/byte-source.js';
import { type PcmFormat, readPcm } from '../audio/pcm.js';
import { readWav } from '../audio/read-wav.js';
import type { AudioBlock } from '../audio/stream.js';
import { TocsinError } from '../errors.js';

export interface DecodedPart {
  channels: Float32Array[];
  sampleRateHz: number;
}

/** WAV and raw files are streamed, so they may be of any length. The browser has decoded the rest. */
export type Audio =
  | { kind: 'wav'; file: Blob }
  | { kind: 'raw'; file: Blob; encoding: PcmFormat['encoding']; sampleRateHz: number }
  /** `isConverted`: the rate is not the file's own. `problem` says why some of the file is missing. */
  | { kind: 'decoded'; parts: DecodedPart[]; isConverted: boolean; problem?: string };

const BLOCK_FRAMES = 1 << 18;

export function blobSource(blob: Blob, onProgress = (_share: number) => {}): ByteSource {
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
    return yield* readPcm(
      reader,
      { encoding: audio.encoding, sampleRateHz: audio.sampleRateHz, channelCount: 1 },
      Infinity,
    );
  }
  for (const [index, { channels, sampleRateHz }] of audio.parts.entries()) {
    const frames = channels[0]?.length ?? 0;
    for (let at = 0; at < frames; at += BLOCK_FRAMES) {
      onProgress((index + at / frames) / audio.parts.length);
      yield { sampleRateHz, channels: channels.map((samples) => samples.subarray(at, at + BLOCK_FRAMES)) };
    }
  }
  if (audio.problem) throw new TocsinError(audio.problem);
}
