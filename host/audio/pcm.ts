// Turns interleaved little-endian samples into blocks. Mono 16-bit and float pass through untouched.

import type { ByteReader } from './byte-reader.js';
import type { AudioBlock, Samples } from './stream.js';

export const SAMPLE_BYTES = { u8: 1, mulaw: 1, alaw: 1, s16: 2, s24: 3, s32: 4, f32: 4, f64: 8 };

export interface PcmFormat {
  encoding: keyof typeof SAMPLE_BYTES;
  sampleRateHz: number;
  channelCount: number;
}

/** ITU-T G.711 packs a sign, a 3-bit exponent and a 4-bit mantissa. Mu-law inverts every bit, A-law every other. */
const EXPAND = {
  u8: (byte: number) => (byte - 128) << 8,
  mulaw(byte: number) {
    const magnitude = ((((~byte & 15) << 3) + 132) << ((~byte >> 4) & 7)) - 132;
    return byte & 128 ? magnitude : -magnitude;
  },
  alaw(byte: number) {
    const exponent = ((byte ^ 0x55) >> 4) & 7;
    const mantissa = (((byte ^ 0x55) & 15) << 4) + 8;
    const magnitude = exponent ? (mantissa + 256) << (exponent - 1) : mantissa;
    return byte & 128 ? magnitude : -magnitude;
  },
};

/** Fills `out` with every `step`th sample of `bytes`, from sample number `first`. */
type Unpack = (bytes: Uint8Array, first: number, step: number, out: Samples) => void;

function unpacker(encoding: PcmFormat['encoding']): Unpack {
  if (encoding === 's24') {
    return (bytes, first, step, out) => {
      for (let i = 0, at = 3 * first; i < out.length; i++, at += 3 * step) {
        const word = ((bytes[at] as number) << 8) | ((bytes[at + 1] as number) << 16);
        out[i] = (word | ((bytes[at + 2] as number) << 24)) / 2 ** 31;
      }
    };
  }
  if (encoding === 'u8' || encoding === 'mulaw' || encoding === 'alaw') {
    const table = Int16Array.from({ length: 256 }, (_, byte) => EXPAND[encoding](byte));
    return (bytes, first, step, out) => {
      for (let i = 0, at = first; i < out.length; i++, at += step) out[i] = table[bytes[at] as number] as number;
    };
  }
  const Words = { s16: Int16Array, s32: Int32Array, f32: Float32Array, f64: Float64Array }[encoding];
  const scale = encoding === 's32' ? 2 ** -31 : 1;
  return (bytes, first, step, out) => {
    const words = new Words(bytes.buffer as ArrayBuffer, bytes.byteOffset, out.length * step);
    for (let i = 0, at = first; i < out.length; i++, at += step) out[i] = (words[at] as number) * scale;
  };
}

/** Reads whole frames until `lengthBytes` have gone by or the input ends. */
export async function* readPcm(reader: ByteReader, format: PcmFormat, lengthBytes: number): AsyncGenerator<AudioBlock> {
  const { encoding, sampleRateHz, channelCount } = format;
  const frameBytes = SAMPLE_BYTES[encoding] * channelCount;
  const Output = SAMPLE_BYTES[encoding] > 2 ? Float32Array : Int16Array;
  const unpack = channelCount === 1 && (encoding === 's16' || encoding === 'f32') ? undefined : unpacker(encoding);
  const end = reader.position + lengthBytes;
  let buffers: Samples[] = [];
  while (end - reader.position >= frameBytes) {
    const bytes = await reader.take(frameBytes, end - reader.position);
    const frames = bytes.length / frameBytes;
    if (!frames) return;
    if (!unpack) {
      yield { sampleRateHz, channels: [new Output(bytes.buffer as ArrayBuffer, bytes.byteOffset, frames)] };
      continue;
    }
    if (frames > (buffers[0]?.length ?? 0)) buffers = Array.from({ length: channelCount }, () => new Output(frames));
    const channels = buffers.map((buffer) => buffer.subarray(0, frames));
    for (const [channel, out] of channels.entries()) unpack(bytes, channel, channelCount, out);
    yield { sampleRateHz, channels };
  }
}
