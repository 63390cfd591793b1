// A complex sample in 32 bits: the upper half of each part's f32. That keeps any level, with its error 50 dB down.

export function packIq(re: f32, im: f32): u32 {
  return ((reinterpret<u32>(re) + 0x8000) & 0xffff0000) | ((reinterpret<u32>(im) + 0x8000) >> 16);
}

export function realPart(word: u32): f32 {
  return reinterpret<f32>(word & 0xffff0000);
}

export function imaginaryPart(word: u32): f32 {
  return reinterpret<f32>(word << 16);
}
