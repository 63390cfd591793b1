// A SAME burst from a sender that may be wrong in any way. Unlike ../signal/modulator.ts it does not assume whole
// cycles in a bit, but it glides and fades as that does, so that a burst with no faults is within every limit.

import { fraction } from '../dsp/turns';
import { FADE_BITS, GLIDE_BITS } from '../signal/modulator';
import { Wave } from '../signal/wave';
import { uniform } from './random';

/** What the phase does at the start of a bit. In the order of PHASES in host/core/generator.ts. */
enum Phase {
  Continuous = 0,
  Reset = 1,
  Random = 2,
}

function isMark(bytes: usize, bit: i32): bool {
  return ((load<u8>(bytes + usize(bit >> 3)) >> u8(bit & 7)) & 1) === 1;
}

/**
 * Writes a burst whose marks have unit amplitude, and returns its length in samples. `mark` and `space` are the cycles in
 * a bit. The speed swings by the share `wow`, at `wowRate` cycles a bit.
 */
export function writeBurst(
  out: usize,
  bytes: usize,
  byteCount: i32,
  samplesPerBit: f64,
  mark: f32,
  space: f32,
  spaceGain: f32,
  phase: Phase,
  wow: f64,
  wowRate: f64,
): i32 {
  const bits = 8 * byteCount;
  const bend: f32 = phase === Phase.Continuous ? 0.25 / GLIDE_BITS : 0;
  const wowStart = uniform();
  // The burst starts between two samples, as any real one does.
  let position = uniform() / samplesPerBit;
  let opening: f64 = phase === Phase.Reset ? 0 : uniform();
  let n = 0;
  for (let bit = 0; bit < bits; bit++) {
    const own = isMark(bytes, bit);
    const changesIn = f32(own !== isMark(bytes, max(bit - 1, 0)));
    const changesOut = f32(own !== isMark(bytes, min(bit + 1, bits - 1)));
    const cycles = own ? mark : space;
    const gain: f32 = own ? 1 : spaceGain;
    // How far the other tone lies from this one, in frequency and in level.
    const toCycles = own ? space - mark : mark - space;
    const toGain = ((own ? spaceGain - 1 : 1 - spaceGain) * 0.5) / GLIDE_BITS;
    const step = (1 + wow * f64(Wave.sine(fraction(wowStart + wowRate * f64(bit))))) / samplesPerBit;
    for (; position < 1; position += step) {
      const at = f32(position);
      const early = changesIn * max<f32>(GLIDE_BITS - at, 0);
      const late = changesOut * max<f32>(at - (1 - GLIDE_BITS), 0);
      const turns = f32(opening) + at * cycles + (late * late - early * early) * toCycles * bend;
      let level = gain + (early + late) * toGain;
      if (bit === 0) level *= Wave.fade(at / FADE_BITS);
      if (bit === bits - 1) level *= Wave.fade((1 - at) / FADE_BITS);
      store<f32>(out + (usize(n++) << 2), level * Wave.sine(turns));
    }
    position -= 1;
    if (phase === Phase.Continuous) opening += f64(cycles) - floor(opening + f64(cycles));
    if (phase === Phase.Random) opening = uniform();
  }
  return n;
}
