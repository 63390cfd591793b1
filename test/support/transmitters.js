// The ways in which weather radio's transmitters and paths differ, each at a carrier-to-noise ratio in 16 kHz.

import { anyHeader } from './air.js';
import { AUDIO_HZ, digitize, messageAudio, transmit } from './iq.js';

/** Pre-emphasis of 6 dB an octave, a limiter that clips mark by half, and two poles of low-pass at 4 kHz. */
function overdrive(audio) {
  const gain = AUDIO_HZ / (Math.PI * 2083);
  const share = 1 - Math.exp((-2 * Math.PI * 4000) / AUDIO_HZ);
  let [last, first, second] = [0, 0, 0];
  return audio.map((sample) => {
    first += share * (Math.max(-1, Math.min(1, gain * (sample - last))) - first);
    second += share * (first - second);
    last = sample;
    return second;
  });
}

export const TRANSMITTERS = {
  plain: { cnrDb: -6 },
  '5 kHz deviation': { cnrDb: -5, station: { deviationHz: 5000 } },
  '2 kHz deviation': { cnrDb: -2, station: { deviationHz: 2000 } },
  'pre-emphasis and clipping': { cnrDb: -5, station: { deviationHz: 5000 }, process: overdrive },
  'clock 2% fast': { cnrDb: -5, sender: { clock: 1.02 } },
  'baud 2% fast': { cnrDb: -5, sender: { baud: 1.02 } },
  'baud 1% slow, phase reset': { cnrDb: -5, sender: { baud: 0.99, phase: 'reset' } },
  'random phase': { cnrDb: 4, sender: { phase: 'random' } },
  'drift of 60 Hz a second': { cnrDb: -4, locations: 20, station: { driftHzPerSecond: 60 } },
  'phase noise': { cnrDb: -4, station: { lineWidthHz: 30 } },
  'fading at 5 Hz': { cnrDb: 6, station: { dopplerHz: 5 } },
  'speech up to the burst': { cnrDb: -4, speaks: true },
};

/** One random message, as s16 IQ at `rateHz`, from a carrier up to 30 ppm from `offsetHz`. */
export function broadcast({ cnrDb, station, sender, process, locations, speaks }, rateHz, offsetHz, random) {
  const header = anyHeader(random, locations);
  const audio = messageAudio(header, random, { leadSeconds: 1, sender, speaks });
  const stations = [{ offsetHz: offsetHz + random.between(-4875, 4875), audio: process?.(audio) ?? audio, ...station }];
  return { header, bytes: digitize(transmit({ rateHz, stations, cnrDb }, random), 's16') };
}
