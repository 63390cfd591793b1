// Interleaved I and Q, as they come from the radio, to two arrays of floats with a full scale of 1.

/** In the order of IQ_FORMATS in host/core/radio.ts. */
export enum Format {
  U8,
  S8,
  S16,
  F32,
}

/** Floats outside these sizes count as zero: the one keeps powers finite, and the other avoids slow denormals. */
const MAX_FLOAT: f32 = 1e10;
const MIN_FLOAT: f32 = 1e-12;

export function pairBytes(format: Format): i32 {
  return format === Format.F32 ? 8 : format === Format.S16 ? 4 : 2;
}

function sane(value: f32): f32 {
  return abs(value) <= MAX_FLOAT && abs(value) > MIN_FLOAT ? value : 0;
}

function saneLanes(values: v128): v128 {
  const size = f32x4.abs(values);
  return v128.and(values, v128.and(f32x4.le(size, f32x4.splat(MAX_FLOAT)), f32x4.gt(size, f32x4.splat(MIN_FLOAT))));
}

/** Four pairs of 16-bit samples. */
function storeWords(pairs: v128, re: usize, im: usize): void {
  const scale = f32x4.splat(1 / 32768);
  v128.store(re, f32x4.mul(f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(pairs, 16), 16)), scale));
  v128.store(im, f32x4.mul(f32x4.convert_i32x4_s(i32x4.shr_s(pairs, 16)), scale));
}

/** `count` is a multiple of 4. */
export function unpack(format: Format, from: usize, count: i32, re: usize, im: usize): void {
  const end = usize(count) << 2;
  const step: usize = ASC_FEATURE_SIMD ? 16 : 4;
  if (format === Format.F32) {
    for (let at: usize = 0; at < end; at += step, from += 2 * step) {
      if (ASC_FEATURE_SIMD) {
        v128.store(re + at, saneLanes(f32x4.shuffle(v128.load(from), v128.load(from, 16), 0, 2, 4, 6)));
        v128.store(im + at, saneLanes(f32x4.shuffle(v128.load(from), v128.load(from, 16), 1, 3, 5, 7)));
      } else {
        store<f32>(re + at, sane(load<f32>(from)));
        store<f32>(im + at, sane(load<f32>(from, 4)));
      }
    }
  } else if (format === Format.S16) {
    for (let at: usize = 0; at < end; at += step, from += step) {
      if (ASC_FEATURE_SIMD) storeWords(v128.load(from), re + at, im + at);
      else {
        store<f32>(re + at, f32(load<i16>(from)) / 32768);
        store<f32>(im + at, f32(load<i16>(from, 2)) / 32768);
      }
    }
  } else {
    // A byte becomes the top of a word. Unsigned ones are centered on 127.5.
    const flip: i16 = format === Format.U8 ? i16(0x8080) : 0;
    for (let at: usize = 0; at < end; at += step, from += step >> 1) {
      if (ASC_FEATURE_SIMD)
        storeWords(v128.xor(i16x8.shl(v128.load8x8_u(from), 8), i16x8.splat(flip)), re + at, im + at);
      else {
        store<f32>(re + at, f32(i16(i32(load<u8>(from)) << 8) ^ flip) / 32768);
        store<f32>(im + at, f32(i16(i32(load<u8>(from, 1)) << 8) ^ flip) / 32768);
      }
    }
  }
}
