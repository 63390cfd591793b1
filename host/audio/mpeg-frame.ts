// Finds MPEG audio frames of layers II and III (ISO 11172-3 and 13818-3), and ID3 tags.
//
//   11111111 111VVLLc BBBBRRPx MMxxxxxx    V version, L layer, B bit rate, R sample rate, P padding, M channel mode

export interface MpegFrame {
  lengthBytes: number;
  sampleRateHz: number;
  layer: 2 | 3;
  channelCount: 1 | 2;
}

export const MAX_FRAME_BYTES = 2881;

const RATES_HZ = [44_100, 48_000, 32_000];
/** By version: MPEG 2.5, reserved, MPEG 2, MPEG 1. */
const RATE_DIVISORS = [4, 0, 2, 1];
const KBPS_MPEG1 = {
  2: [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  3: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
};
const KBPS_MPEG2 = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

export function frameAt(bytes: Uint8Array, at: number): MpegFrame | undefined {
  if (bytes[at] !== 0xff || at + 4 > bytes.length) return undefined;
  const kind = bytes[at + 1] as number;
  const rates = bytes[at + 2] as number;
  const layer = 4 - ((kind >> 1) & 3);
  const divisor = RATE_DIVISORS[(kind >> 3) & 3];
  if (kind < 0xe0 || !divisor || (layer !== 2 && layer !== 3)) return undefined;
  const kbps = (divisor === 1 ? KBPS_MPEG1[layer] : KBPS_MPEG2)[rates >> 4];
  const sampleRateHz = (RATES_HZ[(rates >> 2) & 3] ?? 0) / divisor;
  if (!kbps || !sampleRateHz) return undefined;
  const samples = layer === 3 && divisor > 1 ? 576 : 1152;
  const lengthBytes = Math.floor((samples * 125 * kbps) / sampleRateHz) + ((rates >> 1) & 1);
  return { lengthBytes, sampleRateHz, layer, channelCount: (bytes[at + 3] as number) >> 6 === 3 ? 1 : 2 };
}

export const sameKind = (a: MpegFrame, b: MpegFrame): boolean =>
  a.sampleRateHz === b.sampleRateHz && a.layer === b.layer && a.channelCount === b.channelCount;

/** Whether `count` frames of one kind follow each other from `at`; undefined if the bytes run out first. */
export function framesFollow(bytes: Uint8Array, at: number, count: number): boolean | undefined {
  const first = frameAt(bytes, at);
  for (let next = at, seen = 0; seen < count; seen++) {
    if (next + 4 > bytes.length) return undefined;
    const frame = frameAt(bytes, next);
    if (!first || !frame || !sameKind(first, frame)) return false;
    next += frame.lengthBytes;
  }
  return true;
}

/** The length of an ID3v2 tag at `at`, or 0. Layout: "ID3" version[2] flags[1] size[4, seven bits a byte]. */
export function id3Bytes(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== 0x49 || bytes[at + 1] !== 0x44 || bytes[at + 2] !== 0x33 || at + 10 > bytes.length) return 0;
  const [version = 0, revision, flags = 0, ...size] = bytes.subarray(at + 3, at + 10);
  if (version < 2 || version > 4 || revision || size.some((byte) => byte > 127)) return 0;
  return size.reduce((sum, byte) => sum * 128 + byte) + (flags & 0x10 ? 20 : 10);
}
