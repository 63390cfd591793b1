// The kinds of damage that real senders and channels do. Each has a sender's habits (see Air.burst) or a `spoil`
// that changes the audio, and the Eb/N0 of the hiss that is added afterwards.

import { Air, addHiss, anyHeader } from './air.js';
import { music, voice } from './programme.js';

const headerBursts = (air) => air.bursts.slice(0, 3);
const somewhereIn = ([from, to], random) => Math.floor(random.between(from, to));

function mix(samples, other, gain) {
  for (let n = 0; n < samples.length; n++) samples[n] += gain * other[n];
}

const whistle =
  (amplitude) =>
  (samples, { rateHz, random }) => {
    const step = (2 * Math.PI * random.between(900, 2800)) / rateHz;
    for (let n = 0; n < samples.length; n++) samples[n] += amplitude * Math.sin(step * n);
  };

const echo =
  (gain) =>
  (samples, { rateHz, random }) => {
    const dry = samples.slice();
    mix(samples.subarray(Math.round(rateHz * random.between(0.0005, 0.008))), dry, gain);
  };

/** A Rayleigh envelope of unit mean power, from paths with random Doppler shifts. */
const fading =
  (dopplerHz) =>
  (samples, { rateHz, random }) => {
    const paths = Array.from({ length: 8 }, () => [dopplerHz * Math.cos(random.between(0, 7)), random.between(0, 7)]);
    let gain = 1;
    for (let n = 0; n < samples.length; n++) {
      if (n % 16 === 0) {
        const sum = (wave) => paths.reduce((total, [hz, at]) => total + wave(at + (2 * Math.PI * hz * n) / rateHz), 0);
        gain = Math.hypot(sum(Math.cos), sum(Math.sin)) / Math.sqrt(paths.length);
      }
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
  'space 9 dB down': { ebN0Db: 14, sender: { spaceGain: 0.35 } },
  '4-byte preamble': { ebN0Db: 11, sender: { preamble: 4 } },
  'stray bytes': { ebN0Db: 10, sender: { before: [0, 0xff], after: [0xaa, 0x0d, 0] } },
  echo: { ebN0Db: 14, spoil: echo(0.6) },
  'slow fading': { ebN0Db: 17, spoil: fading(1) },
  'fast fading': { ebN0Db: 17, spoil: fading(10) },
  crackle: { ebN0Db: 13, spoil: crackle },
  'static crashes': { ebN0Db: 12, spoil: stretches(0.15, (sample, random) => sample + 20 * random.normal()) },
  dropouts: { ebN0Db: 12, spoil: stretches(0.15, () => 0) },
  'lost blocks': { ebN0Db: 14, spoil: lostSamples(0.025) },
  'lost samples': { ebN0Db: 12, spoil: singleSamplesLost },
  whistle: { ebN0Db: 12, spoil: whistle(0.7) },
  'whistle 10 dB up': { ebN0Db: 12, spoil: whistle(3.2) },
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
