// The kinds of damage that real senders and channels do. Each has a sender's habits (see Air.burst) or a `spoil`
// that changes the audio, and the Eb/N0 of the hiss that is added afterward.

import { Air, addHiss, anyHeader } from './air.js';
import { music, voice } from './program.js';

const headerBursts = (air) => air.bursts.slice(0, 3);
const somewhereIn = ([from, to], random) => Math.floor(random.between(from, to));

function mix(samples, other, gain) {
  for (let n = 0; n < samples.length; n++) samples[n] += gain * other[n];
}

/** Its frequency may drift, and sway once in a second and a half. */
const whistle =
  (amplitude, { hzPerSecond = 0, swayHz = 0 } = {}) =>
  (samples, { rateHz, random }) => {
    const startHz = random.between(900, 2800);
    const drift = startHz < 1800 ? hzPerSecond : -hzPerSecond;
    for (let n = 0; n < samples.length; n++) {
      const seconds = n / rateHz;
      const sway = 1.5 * swayHz * Math.sin((2 * Math.PI * seconds) / 1.5);
      samples[n] += amplitude * Math.sin(2 * Math.PI * (startHz + 0.5 * drift * seconds) * seconds + sway);
    }
  };

export const secondCopy =
  (gain, fromSeconds, toSeconds) =>
  (samples, { rateHz, random }) => {
    const dry = samples.slice();
    mix(samples.subarray(Math.round(rateHz * random.between(fromSeconds, toSeconds))), dry, gain);
  };

/**
 * A microphone in a room whose sound dies by 60 dB in `seconds`, and whose echoes together are `directDb` under the
 * direct sound. It is Schroeder's reverberator: combs side by side, and all-passes that make the echoes dense.
 */
export const room =
  (seconds, directDb) =>
  (samples, { rateHz, random }) => {
    const delay = (from, to) => Math.round(rateHz * random.between(from, to));
    const wet = new Float32Array(samples.length);
    const ringing = new Float32Array(samples.length);
    let power = 0;
    for (let comb = 0; comb < 8; comb++) {
      const length = delay(0.004 + 0.005 * comb, 0.008 + 0.005 * comb);
      const gain = (comb % 2 ? -1 : 1) * 10 ** ((-3 * length) / rateHz / seconds);
      ringing.fill(0);
      for (let n = length; n < samples.length; n++) ringing[n] = gain * (samples[n - length] + ringing[n - length]);
      mix(wet, ringing, Math.sqrt(length));
      power += (length * gain * gain) / (1 - gain * gain);
    }
    for (const length of [delay(0.001, 0.002), delay(0.004, 0.006)]) {
      ringing.set(wet);
      for (let n = length; n < wet.length; n++) wet[n] = 0.6 * (wet[n - length] - ringing[n]) + ringing[n - length];
    }
    mix(samples, wet, 10 ** (-directDb / 20) / Math.sqrt(power));
  };

/** A path's complex gain at any time: of unit mean power, from rays with random Doppler shifts. */
export function rayleigh(dopplerHz, random) {
  const rays = Array.from({ length: 8 }, () => [dopplerHz * Math.cos(random.between(0, 7)), random.between(0, 7)]);
  const sum = (wave, seconds) => rays.reduce((total, [hz, at]) => total + wave(at + 2 * Math.PI * hz * seconds), 0);
  return (seconds) => [Math.cos, Math.sin].map((wave) => sum(wave, seconds) / Math.sqrt(rays.length));
}

const fading =
  (dopplerHz) =>
  (samples, { rateHz, random }) => {
    const path = rayleigh(dopplerHz, random);
    let gain = 1;
    for (let n = 0; n < samples.length; n++) {
      if (n % 16 === 0) gain = Math.hypot(...path(n / rateHz));
      samples[n] *= gain;
    }
  };

function crackle(samples, { rateHz, random }) {
  for (let clicks = (40 * samples.length) / rateHz; clicks > 0; clicks--) {
    samples[random.below(samples.length)] += (rateHz / 400) * random.normal();
  }
}

/** Replaces or covers a stretch of each header burst, each in a different third of it. */
const stretches = (seconds, change) => (samples, air) => {
  for (const [i, [from, to]] of headerBursts(air).entries()) {
    const third = (to - from) / 3;
    const length = Math.round(seconds * air.rateHz);
    const start = somewhereIn([from + i * third, from + (i + 1) * third - length], air.random);
    for (let n = start; n < start + length; n++) samples[n] = change(samples[n], air.random);
  }
};

/** Cuts up to `seconds` out of each header burst, as an overrun does. */
const lostSamples = (seconds) => (samples, air) => {
  for (const burst of headerBursts(air).reverse()) {
    const at = somewhereIn(burst, air.random);
    samples.copyWithin(at, at + 1 + air.random.below(seconds * air.rateHz));
  }
};

function singleSamplesLost(samples, { rateHz, random }) {
  let kept = 0;
  for (const sample of samples) if (random.next() > 8 / rateHz) samples[kept++] = sample;
}

/** Through a plain FM link whose carrier is `cnrDb` over the noise in 16 kHz, at a deviation of a quarter of the rate. */
export const fmLink =
  (cnrDb) =>
  (samples, { rateHz, random }) => {
    const deviation = Math.sqrt(rateHz / 32_000 / 10 ** (cnrDb / 10));
    let [phase, last] = [0, 0];
    for (let n = 0; n < samples.length; n++) {
      phase += (samples[n] * Math.PI) / 2;
      const angle = Math.atan2(
        Math.sin(phase) + deviation * random.normal(),
        Math.cos(phase) + deviation * random.normal(),
      );
      samples[n] = angle - last - 2 * Math.PI * Math.round((angle - last) / (2 * Math.PI));
      last = angle;
    }
  };

export const CHANNELS = {
  hiss: { ebN0Db: 9 },
  '31 locations': { ebN0Db: 10, locations: 31 },
  'clock 2% fast': { ebN0Db: 10, sender: { clock: 1.02 } },
  'clock 2% slow': { ebN0Db: 10, sender: { clock: 0.98 } },
  'baud 2% fast': { ebN0Db: 11, sender: { baud: 1.02 } },
  'baud 1% slow, phase reset': { ebN0Db: 11, sender: { baud: 0.99, phase: 'reset' } },
  'random phase': { ebN0Db: 13, sender: { phase: 'random' } },
  'tones 60 Hz high': { ebN0Db: 10, sender: { shiftHz: 60 } },
  'tape wow': { ebN0Db: 12, sender: { wow: 0.005 } },
  flutter: { ebN0Db: 14, sender: { wow: 0.02, wowHz: 4 } },
  'space 9 dB down': { ebN0Db: 14, sender: { spaceGain: 0.35 } },
  '4-byte preamble': { ebN0Db: 11, sender: { preamble: 4 } },
  'stray bytes': { ebN0Db: 10, sender: { before: [0, 0xff], after: [0xaa, 0x0d, 0] } },
  echo: { ebN0Db: 14, spoil: secondCopy(0.6, 0.0005, 0.008) },
  'second copy': { ebN0Db: 18, spoil: secondCopy(0.8, 0.01, 0.3) },
  'living room': { ebN0Db: 20, spoil: room(0.5, 0) },
  garage: { ebN0Db: 22, spoil: room(1.5, 3) },
  'slow fading': { ebN0Db: 17, spoil: fading(1) },
  'fast fading': { ebN0Db: 17, spoil: fading(10) },
  crackle: { ebN0Db: 13, spoil: crackle },
  'static crashes': { ebN0Db: 12, spoil: stretches(0.15, (sample, random) => sample + 20 * random.normal()) },
  dropouts: { ebN0Db: 12, spoil: stretches(0.15, () => 0) },
  'lost blocks': { ebN0Db: 14, spoil: lostSamples(0.025) },
  'lost samples': { ebN0Db: 12, spoil: singleSamplesLost },
  whistle: { ebN0Db: 12, spoil: whistle(0.7) },
  'whistle 10 dB up': { ebN0Db: 12, spoil: whistle(3.2) },
  'drifting whistle': { ebN0Db: 14, spoil: whistle(2, { hzPerSecond: 20 }) },
  'swaying whistle': { ebN0Db: 14, spoil: whistle(2, { swayHz: 15 }) },
  'speech over it': { ebN0Db: 14, spoil: (samples, air) => mix(samples, voice(samples.length, air), 1) },
  'music over it': { ebN0Db: 14, spoil: (samples, air) => mix(samples, music(samples.length, air), 0.7) },
};

/** One random message through a channel. */
export function transmit({ ebN0Db, locations, sender, spoil }, rateHz, random) {
  const header = anyHeader(random, locations);
  const air = new Air(rateHz, random).message(header, sender);
  const samples = air.render();
  spoil?.(samples, air);
  return { header, samples: addHiss(samples, rateHz, ebN0Db, random) };
}
