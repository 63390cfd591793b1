// What paths do to audio. Amplitudes are against a mark, and whatever is left to chance differs in each message.

import type { Strip } from '../../core/generator.js';
import { sum } from '../numbers.js';
import { type Damage, MARK_HZ, type Transmission } from './activation.js';
import type { speech } from './sounds.js';

const ROOM_PATHS = 200;

function addPaths({ generator, audio }: Transmission, paths: { seconds: number; gain: number }[]): void {
  const direct = generator.copy(audio);
  for (const { seconds, gain } of paths) audio.part(seconds * generator.sampleRateHz).add(direct, gain);
}

export const secondCopy =
  (gain: number, fromSeconds: number, toSeconds = fromSeconds): Damage =>
  (transmission) =>
    addPaths(transmission, [{ seconds: transmission.generator.between(fromSeconds, toSeconds), gain }]);

/** A microphone in a room whose sound dies by 60 dB in `decaySeconds`. Its echoes add up to `echoDb` of the direct sound. */
export const room =
  (decaySeconds: number, echoDb: number): Damage =>
  (transmission) => {
    const { generator } = transmission;
    const paths = Array.from({ length: ROOM_PATHS }, () => {
      const seconds = generator.between(0.003, 0.6 * decaySeconds);
      return { seconds, gain: generator.normal() * 10 ** ((-3 * seconds) / decaySeconds) };
    });
    const scale = Math.sqrt(10 ** (echoDb / 10) / sum(paths.map(({ gain }) => gain ** 2)));
    for (const path of paths) path.gain *= scale;
    addPaths(transmission, paths);
  };

export const fading =
  (dopplerHz: number): Damage =>
  ({ audio }) =>
    audio.fade(dopplerHz);

export const whistle =
  (gain: number, { hzPerSecond = 0, swayHz = 0 } = {}): Damage =>
  ({ generator, audio }) => {
    const hz = generator.between(900, 2800);
    audio.addSine(hz, gain, { hzPerSecond: hz < 1800 ? hzPerSecond : -hzPerSecond, swayHz });
  };

export const covered =
  (sound: typeof speech, rms: number): Damage =>
  ({ generator, audio }) =>
    audio.add(sound(generator, audio.length), rms);

export const crackle: Damage = ({ generator, audio: { samples } }) => {
  const rateHz = generator.sampleRateHz;
  for (let clicks = (40 * samples.length) / rateHz; clicks > 0; clicks--) {
    const at = generator.below(samples.length);
    samples[at] = (samples[at] as number) + (rateHz / 400) * generator.normal();
  }
};

/** Changes a stretch of each header burst, each in a different third of it. */
export const stretches =
  (seconds: number, change: (stretch: Strip) => void): Damage =>
  ({ generator, headerBursts }) => {
    const length = seconds * generator.sampleRateHz;
    for (const [i, burst] of headerBursts.entries()) {
      const third = burst.length / 3;
      change(burst.part((i % 3) * third + generator.between(0, Math.max(0, third - length)), length));
    }
  };

/** Cuts up to `seconds` out of each header burst, as a sound card's overrun does. */
export const lostBlocks =
  (seconds: number): Damage =>
  ({ generator, headerBursts }) => {
    for (const { samples } of headerBursts) {
      const at = generator.below(samples.length);
      const count = Math.min(samples.length - at, 1 + generator.below(seconds * generator.sampleRateHz));
      samples.copyWithin(at, at + count).fill(0, -count);
    }
  };

/** Drops single samples, eight in a second on average. */
export const lostSamples: Damage = ({ generator, audio: { samples } }) => {
  let kept = 0;
  for (let at = 0; at < samples.length; ) {
    const count = Math.round((-Math.log(1 - generator.between(0, 1)) * generator.sampleRateHz) / 8);
    samples.copyWithin(kept, at, at + count);
    kept += count;
    at += count + 1;
  }
};

/** A transmitter's pre-emphasis, a limiter that clips mark by half, and two poles of low-pass at 4 kHz. */
export const overdriven: Damage = ({ audio }) =>
  audio.preEmphasize(30, MARK_HZ).amplify(2, 1).deEmphasize(4000, 0).deEmphasize(4000, 0);
