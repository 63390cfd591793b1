// What the benchmark feeds the radio and the geofence. It is the same on every machine, and cheap to make.

import type { LatLon } from '../core/geofence.js';

/** From -1 to 1, by xorshift. */
function noiseSource(): () => number {
  let state = 0x2545f491;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}

/** A twentieth of a second of u8 IQ, with a tone on each FM carrier. It repeats with no seam. */
export function carriers(sampleRateHz: number, offsetsHz: number[], deviationHz: number): Uint8Array {
  const noise = noiseSource();
  const bytes = new Uint8Array(sampleRateHz / 10);
  const level = 100 / offsetsHz.length;
  for (let i = 0; i < bytes.length; i += 2) {
    const radiansPerHz = (Math.PI * i) / sampleRateHz;
    const swing = (deviationHz / 1000) * Math.sin(1000 * radiansPerHz);
    let [re, im] = [128 + 4 * noise(), 128 + 4 * noise()];
    for (const offsetHz of offsetsHz) {
      re += level * Math.cos(offsetHz * radiansPerHz + swing);
      im += level * Math.sin(offsetHz * radiansPerHz + swing);
    }
    bytes[i] = re;
    bytes[i + 1] = im;
  }
  return bytes;
}

/** A jagged polygon of 100 vertices, and points spread over its bounding box. */
export function area(): { ring: LatLon[]; points: Float64Array } {
  const noise = noiseSource();
  const ring = Array.from({ length: 100 }, (_, i): LatLon => {
    const [angle, reach] = [(Math.PI * i) / 50, 0.35 + 0.15 * noise()];
    return [35 + reach * Math.sin(angle), -97 + reach * Math.cos(angle)];
  });
  return { ring, points: new Float64Array(100_000).map((_, i) => (i % 2 ? -97 : 35) + 0.5 * noise()) };
}
