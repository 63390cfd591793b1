// FM transmitters and a tuner, for the tests and the benchmark. It shares no code and no method with the receiver:
// each carrier's phase is summed sample by sample at the full rate.

import { Air } from './air.js';
import { rayleigh } from './channels.js';

export const AUDIO_HZ = 48_000;
export const NWR_HZ = Array.from({ length: 7 }, (_, i) => 162_400_000 + 25_000 * i);

const TURN = 1 << 16;
const COSINE = Float32Array.from({ length: TURN }, (_, i) => Math.cos((2 * Math.PI * i) / TURN));

/** A short message, at AUDIO_HZ. If the station `speaks`, it does so right up to the first burst. */
export function messageAudio(header, random, { leadSeconds = 0.5, ending = true, sender, speaks = false } = {}) {
  const air = new Air(AUDIO_HZ, random);
  if (speaks) air.add(chatter(leadSeconds, random));
  else air.silence(leadSeconds);
  air.send([header, header, header], sender);
  return (ending ? air.send(['NNNN'], { ...sender, gapSeconds: 0.3 }) : air).render();
}

/** Loud program: three wandering tones, with peaks of 1. */
export function chatter(seconds, random) {
  const voices = [400, 1300, 2700].map((hz) => ({ hz, swayHz: random.between(2, 5) }));
  const voice = (t, { hz, swayHz }) =>
    Math.sin(2 * Math.PI * hz * t + ((0.1 * hz) / swayHz) * Math.sin(6 * swayHz * t));
  const sample = (t) => voices.reduce((sum, each) => sum + voice(t, each), 0) / voices.length;
  return Float32Array.from({ length: Math.round(seconds * AUDIO_HZ) }, (_, n) => sample(n / AUDIO_HZ));
}

function addStation(iq, rateHz, station, random) {
  const {
    offsetHz,
    audio = [],
    deviationHz = 4000,
    db = 0,
    driftHzPerSecond = 0,
    pilot = 0,
    fromSeconds = 0,
    lineWidthHz = 0,
    dopplerHz = 0,
  } = station;
  const jitter = Math.sqrt(lineWidthHz / (2 * Math.PI * rateHz));
  const path = dopplerHz && rayleigh(dopplerHz, random);
  let gain = [1, 0];
  const amplitude = 10 ** (db / 20);
  const last = audio.length - 1;
  let turns = random.next();
  for (let n = Math.round(fromSeconds * rateHz); 2 * n < iq.length; n++) {
    const seconds = n / rateHz;
    const at = (seconds - fromSeconds) * AUDIO_HZ;
    const whole = Math.floor(at);
    let swing = whole >= 0 && whole < last ? audio[whole] + (at - whole) * (audio[whole + 1] - audio[whole]) : 0;
    if (pilot) swing += pilot * COSINE[Math.floor(((19_000 * seconds) % 1) * TURN)];
    turns += (offsetHz + driftHzPerSecond * seconds + deviationHz * swing) / rateHz;
    if (jitter) turns += jitter * random.normal();
    turns -= Math.floor(turns);
    if (path && n % 16 === 0) gain = path(seconds);
    const index = Math.floor(turns * TURN);
    const cos = amplitude * COSINE[index & (TURN - 1)];
    const sin = amplitude * COSINE[(index - TURN / 4) & (TURN - 1)];
    iq[2 * n] += gain[0] * cos - gain[1] * sin;
    iq[2 * n + 1] += gain[0] * sin + gain[1] * cos;
  }
}

/**
 * Interleaved I and Q. A station of 0 dB has an amplitude of 1, and `cnrDb` is its carrier to noise in `bandHz`.
 * `spike` is the tuner's offset in I and Q.
 */
export function transmit({ rateHz, stations, seconds, cnrDb, bandHz = 16_000, spike = [0, 0] }, random) {
  seconds ??= Math.max(...stations.map(({ audio = [], fromSeconds = 0 }) => fromSeconds + audio.length / AUDIO_HZ));
  const iq = new Float32Array(2 * Math.round(seconds * rateHz));
  const deviation = cnrDb === undefined ? 0 : Math.sqrt((10 ** (-cnrDb / 10) * rateHz) / bandHz / 2);
  for (let i = 0; i < iq.length; i++) iq[i] = spike[i & 1] + (deviation && deviation * random.normal());
  for (const station of stations) addStation(iq, rateHz, station, random);
  return iq;
}

/** As a radio sends it, with its peak at nine tenths of full scale unless `gain` is given. */
export function digitize(iq, format, gain) {
  let peak = 1e-9;
  for (let i = 0; i < iq.length; i++) peak = Math.max(peak, Math.abs(iq[i]));
  const [Words, full, zero] = {
    u8: [Uint8Array, 128, 128],
    s8: [Int8Array, 128, 0.5],
    s16: [Int16Array, 32768, 0.5],
    f32: [Float32Array, 1],
  }[format];
  const scale = full * (gain ?? 0.9 / peak);
  const words = new Words(iq.length);
  for (let i = 0; i < iq.length; i++) words[i] = zero ? Math.floor(iq[i] * scale + zero) : iq[i] * scale;
  return Buffer.from(words.buffer);
}
