// Sounds that are not alerts, each at unit RMS level.

import type { SignalGenerator, Strip } from '../../core/generator.js';

/** The ranges of a vowel's first three formants. */
const FORMANTS_HZ = [
  [300, 850],
  [900, 2300],
  [2400, 3300],
] as const;
const FORMANT_WIDTH_HZ = 90;
const LONGEST_SYLLABLE_SECONDS = 0.3;
/** The lowest note of each of three voices, which range over two octaves. */
const LOWEST_NOTES_HZ = [110, 261.63, 523.25];

const level = (sound: Strip): Strip => sound.amplify(1 / (sound.rms || 1));

/** Syllables: a gliding pitch, or breath, through three formants. */
export function speech(generator: SignalGenerator, length: number): Strip {
  const rateHz = generator.sampleRateHz;
  const sound = generator.silence(length);
  const sources = generator.silence(LONGEST_SYLLABLE_SECONDS * rateHz);
  const formants = generator.copy(sources);
  for (let at = 0; at < length; ) {
    const count = rateHz * generator.between(0.08, LONGEST_SYLLABLE_SECONDS);
    const source = sources.part(0, count).amplify(0);
    const pitchHz = generator.between(90, 260);
    if (generator.below(5)) source.addPulses(pitchHz, pitchHz * generator.between(0.8, 1.2));
    else source.addNoise(Math.sqrt(20 / rateHz));
    for (const [i, [lowHz, highHz]] of FORMANTS_HZ.entries()) {
      const formant = formants.part(0, count).amplify(0).add(source);
      sound.part(at).add(formant.resonate(generator.between(lowHz, highHz), FORMANT_WIDTH_HZ), 1 / (1 + i));
    }
    at += count + rateHz * 0.15 * generator.between(0, 1) ** 2;
  }
  return level(sound);
}

/** Struck notes of the tempered scale with their overtones, three at once, and a drum. */
export function music(generator: SignalGenerator, length: number): Strip {
  const rateHz = generator.sampleRateHz;
  const sound = generator.silence(length);
  const beat = rateHz * generator.between(0.06, 0.4);
  const strings = generator.silence(3 * beat);
  for (let at = 0; at < length; at += beat) {
    for (const lowestHz of LOWEST_NOTES_HZ) {
      const string = strings.part(0, beat * (1 + generator.below(3)));
      const hz = lowestHz * 2 ** (generator.below(25) / 12);
      for (let overtone = 1; overtone <= 4 && overtone * hz < rateHz / 2; overtone++) {
        string.samples.fill(0)[0] = 1 / overtone;
        sound.part(at).add(string.resonate(overtone * hz, rateHz / string.length));
      }
    }
    sound.part(at, 0.02 * rateHz).addNoise(0.4);
  }
  return level(sound);
}
