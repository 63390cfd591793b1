// The SAME modulator (47 CFR 11.31(a)(1)): a mark is 4 cycles in a bit and a space 3, least significant bit first.
//
// Every bit therefore starts at phase zero, and a sample depends only on where it falls in its bit. Nothing
// accumulates, so timing and phase are exact at any sample rate and any length.
//
// Switching frequency at a stroke would only just meet, or just miss, the 40 dB of 47 CFR 11.32. The frequency glides
// instead, evenly about the bit edge, which returns the phase to where a hard switch would have put it:
//
//   cycles a bit   4 ------.
//                           \            the phase leaves its line by (GLIDE - distance)^2 / (4 GLIDE) cycles
//                  3         '------
//                          |-| GLIDE bits either side of the edge

import { BLOCK } from './block';
import { Wave } from './wave';

/** This width puts a null of the spectrum at the lower edge of the band. */
export const GLIDE_BITS: f32 = 0.15;
/** The burst fades in and out within its own length: over a preamble bit, and over an eighth bit, which has no meaning. */
export const FADE_BITS: f32 = 0.5;

const BURST_BYTES = 1024;
const BURST = memory.data(BURST_BYTES);

export function burstStart(): usize {
  return BURST;
}

export function burstCapacity(): i32 {
  return BURST_BYTES;
}

function cyclesInBit(bit: i32): f32 {
  return (load<u8>(BURST + (bit >> 3)) >> <u8>(bit & 7)) & 1 ? 4 : 3;
}

/** Writes one bit. `start` and `step` are in bits; each bend is the change of frequency at that edge, scaled. */
function writeBit(
  out: usize,
  count: i32,
  start: f32,
  step: f32,
  cycles: f32,
  bendIn: f32,
  bendOut: f32,
  gain: f32,
): void {
  if (ASC_FEATURE_SIMD) {
    let index = f32x4(0, 1, 2, 3);
    for (let i = 0; i < count; i += 4) {
      const at = f32x4.add(f32x4.splat(start), f32x4.mul(index, f32x4.splat(step)));
      const early = f32x4.pmax(f32x4.sub(f32x4.splat(GLIDE_BITS), at), f32x4.splat(0));
      const late = f32x4.pmax(f32x4.sub(at, f32x4.splat(1 - GLIDE_BITS)), f32x4.splat(0));
      let phase = f32x4.mul(at, f32x4.splat(cycles));
      phase = f32x4.add(phase, f32x4.mul(f32x4.mul(early, early), f32x4.splat(bendIn)));
      phase = f32x4.add(phase, f32x4.mul(f32x4.mul(late, late), f32x4.splat(bendOut)));
      v128.store(out + (i << 2), f32x4.mul(Wave.sine4(phase), f32x4.splat(gain)));
      index = f32x4.add(index, f32x4.splat(4));
    }
  } else {
    for (let i = 0; i < count; i++) {
      const at = start + <f32>i * step;
      const early = max<f32>(GLIDE_BITS - at, 0);
      const late = max<f32>(at - (1 - GLIDE_BITS), 0);
      store<f32>(out + (i << 2), Wave.sine(at * cycles + early * early * bendIn + late * late * bendOut) * gain);
    }
  }
}

/** Fades the samples of one bit, which lie `distance` bits from the end of the burst and move by `step`. */
function fadeBit(out: usize, count: i32, distance: f32, step: f32): void {
  for (let i = 0; i < count; i++) {
    store<f32>(out + (i << 2), load<f32>(out + (i << 2)) * Wave.fade((distance + <f32>i * step) / FADE_BITS));
  }
}

/** Writes bits `first` up to `end` of a burst of `totalBits` into the block, and returns the number of samples. */
export function modulateBits(first: i32, end: i32, totalBits: i32, samplesPerBit: f64, gain: f32): i32 {
  const step = <f32>(1 / samplesPerBit);
  const bendScale: f32 = 0.25 / GLIDE_BITS;
  let written = 0;
  for (let bit = first; bit < end; bit++) {
    const edge = bit * samplesPerBit;
    const count = <i32>(ceil((bit + 1) * samplesPerBit) - ceil(edge));
    const start = <f32>(ceil(edge) - edge) * step;
    const cycles = cyclesInBit(bit);
    const bendIn = (cycles - cyclesInBit(max(bit - 1, 0))) * bendScale;
    const bendOut = (cyclesInBit(min(bit + 1, totalBits - 1)) - cycles) * bendScale;
    const out = BLOCK + (written << 2);
    writeBit(out, count, start, step, cycles, bendIn, bendOut, gain);
    if (bit === 0) fadeBit(out, count, start, step);
    if (bit === totalBits - 1) fadeBit(out, count, 1 - start, -step);
    written += count;
  }
  return written;
}
