// What the benchmark feeds the core. It is the same on every machine, cheap to make, and never played.

import { toInt16 } from '../audio/stream.js';
import type { LatLon } from '../core/geofence.js';
import { modulateBurst } from '../core/modulator.js';
import { joinSamples } from '../core/samples.js';
import { headerPart } from '../same/activation.js';

export const HEADER = 'ZCZC-EAS-DMO-000000+0015-0010000-TOCSIN  -';
const BURST_DBFS = -12;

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

/** Ten seconds of vowels, five a second. Like speech, they wander across the modem's tones. */
export function programme(sampleRateHz: number): Int16Array {
  const noise = noiseSource();
  const samples = new Float32Array(10 * sampleRateHz);
  const length = sampleRateHz / 5;
  const decay = 1 - 300 / sampleRateHz;
  for (let start = 0; start < samples.length; start += length) {
    const period = Math.round(sampleRateHz / (170 + 70 * noise()));
    for (const formantHz of [550 + 250 * noise(), 1600 + 700 * noise(), 2800 + 400 * noise()]) {
      const step = (2 * Math.PI * formantHz) / sampleRateHz;
      const [cos, sin] = [decay * Math.cos(step), decay * Math.sin(step)];
      for (let i = 0, re = 0, im = 0; i < length; i++) {
        const turned = re * cos - im * sin + (i % period === 0 && i < 0.8 * length ? 0.15 : 0);
        im = re * sin + im * cos;
        re = turned;
        samples[start + i] = (samples[start + i] as number) + im + 0.001 * noise();
      }
    }
  }
  return toInt16(samples);
}

/** A header and its end with nothing between. `snrDb` is in 3 kHz. */
export function alert(sampleRateHz: number, snrDb: number): Int16Array {
  const options = { sampleRateHz, levelDbfs: BURST_DBFS };
  const pause = new Float32Array(sampleRateHz / 2);
  const clean = joinSamples([pause, headerPart(HEADER, options), modulateBurst('NNNN', options), pause]);
  const noisePower = (10 ** ((BURST_DBFS - snrDb) / 10) / 2) * (sampleRateHz / 2 / 3000);
  const [noise, peak] = [noiseSource(), Math.sqrt(3 * noisePower)];
  return toInt16(clean.map((sample) => sample + peak * noise()));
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
