// The named channels and FM transmitters. Each has the noise at which `tocsin score` tries it.

import type { Activation, Damage, Sender } from './activation.js';
import {
  covered,
  crackle,
  fading,
  lostBlocks,
  lostSamples,
  overdriven,
  room,
  secondCopy,
  stretches,
  whistle,
} from './damages.js';
import type { RadioPath } from './radio.js';
import { music, speech } from './sounds.js';

export interface Channel extends Pick<Activation, 'ebN0Db'> {
  about: string;
  /** How many the header has, unless it is given. */
  locations?: number;
  sender?: Sender;
  damage?: Damage;
  radio?: RadioPath;
}

export const CHANNELS: Record<string, Channel> = {
  hiss: { about: 'white noise alone', ebN0Db: 9 },
  '31-locations': { about: 'the longest header', ebN0Db: 10, locations: 31 },
  'clock-fast': { about: 'bits and tones 2% fast', ebN0Db: 10, sender: { clockRatio: 1.02 } },
  'clock-slow': { about: 'bits and tones 2% slow', ebN0Db: 10, sender: { clockRatio: 0.98 } },
  'baud-fast': { about: 'bits 2% fast, on the right tones', ebN0Db: 11, sender: { baudRatio: 1.02 } },
  'phase-reset': {
    about: 'bits 1% slow, each starting at phase zero',
    ebN0Db: 11,
    sender: { baudRatio: 0.99, phase: 'reset' },
  },
  'random-phase': { about: 'each bit starts at any phase', ebN0Db: 13, sender: { phase: 'random' } },
  'tones-high': { about: 'both tones 60 Hz high', ebN0Db: 10, sender: { shiftHz: 60 } },
  'tape-wow': { about: 'the speed swings by 0.5% at 1.5 Hz', ebN0Db: 12, sender: { wow: 0.005 } },
  flutter: { about: 'the speed swings by 2% at 4 Hz', ebN0Db: 14, sender: { wow: 0.02, wowHz: 4 } },
  'weak-space': { about: 'space 9 dB under mark', ebN0Db: 14, sender: { spaceGain: 0.35 } },
  'short-preamble': { about: 'a preamble of 4 bytes', ebN0Db: 11, sender: { preambleBytes: 4 } },
  'stray-bytes': {
    about: 'other bytes before and after each burst',
    ebN0Db: 10,
    sender: { leadingBytes: [0, 0xff], trailingBytes: [0xaa, 0x0d, 0] },
  },
  'de-emphasis': {
    about: 'a fall of 6 dB an octave',
    ebN0Db: 11,
    damage: ({ audio }) => audio.deEmphasize(300, 1823),
  },
  clipped: { about: 'clipped by 20 dB', ebN0Db: 10, damage: ({ audio }) => audio.amplify(8, 0.8) },
  hum: { about: '60 Hz, 10 dB over the bursts', ebN0Db: 10, damage: ({ audio }) => audio.addSine(60, 3.2) },
  echo: { about: 'a copy 4 dB down and up to 8 ms late', ebN0Db: 14, damage: secondCopy(0.6, 0.0005, 0.008) },
  'second-copy': { about: 'a copy 2 dB down and 10 to 300 ms late', ebN0Db: 18, damage: secondCopy(0.8, 0.01, 0.3) },
  'living-room': { about: '0.5 s of reverberation, as loud as the direct sound', ebN0Db: 20, damage: room(0.5, 0) },
  garage: { about: '1.5 s of reverberation, 3 dB down', ebN0Db: 22, damage: room(1.5, -3) },
  'slow-fading': { about: 'Rayleigh fading at 1 Hz', ebN0Db: 17, damage: fading(1) },
  'fast-fading': { about: 'Rayleigh fading at 10 Hz', ebN0Db: 17, damage: fading(10) },
  crackle: { about: '40 loud clicks a second', ebN0Db: 13, damage: crackle },
  'static-crashes': {
    about: '150 ms of loud noise in each header burst',
    ebN0Db: 12,
    damage: stretches(0.15, (stretch) => stretch.addNoise(20)),
  },
  dropouts: {
    about: '150 ms of silence in each header burst',
    ebN0Db: 12,
    damage: stretches(0.15, (stretch) => stretch.amplify(0)),
  },
  'lost-blocks': { about: 'up to 25 ms cut from each header burst', ebN0Db: 14, damage: lostBlocks(0.025) },
  'lost-samples': { about: 'eight samples dropped in a second', ebN0Db: 12, damage: lostSamples },
  whistle: { about: 'a steady tone, 3 dB down', ebN0Db: 12, damage: whistle(0.7) },
  'loud-whistle': { about: 'a steady tone, 10 dB up', ebN0Db: 12, damage: whistle(3.2) },
  'drifting-whistle': {
    about: 'a tone 6 dB up that moves 20 Hz a second',
    ebN0Db: 14,
    damage: whistle(2, { hzPerSecond: 20 }),
  },
  'swaying-whistle': { about: 'a tone 6 dB up that swings by 15 Hz', ebN0Db: 14, damage: whistle(2, { swayHz: 15 }) },
  speech: { about: 'a synthetic voice over it, 3 dB up', ebN0Db: 14, damage: covered(speech, 1) },
  music: { about: 'synthetic music over it, as loud', ebN0Db: 14, damage: covered(music, 0.7) },
};

/** The figures suit weather radio. */
export const TRANSMITTERS: Record<string, Channel> = {
  plain: { about: '80% of full deviation', radio: { cnrDb: -6 } },
  'full-deviation': { about: 'full deviation', radio: { cnrDb: -5, modulation: 1 } },
  'low-deviation': { about: '40% of full deviation', radio: { cnrDb: -2, modulation: 0.4 } },
  overdriven: { about: 'pre-emphasis and clipping', radio: { cnrDb: -5, modulation: 1 }, damage: overdriven },
  mistuned: { about: 'the carrier 30 ppm high', radio: { cnrDb: -5, errorHz: 4875 } },
  'fm-clock-fast': { ...(CHANNELS['clock-fast'] as Channel), ebN0Db: undefined, radio: { cnrDb: -5 } },
  'fm-baud-fast': { ...(CHANNELS['baud-fast'] as Channel), ebN0Db: undefined, radio: { cnrDb: -5 } },
  'fm-phase-reset': { ...(CHANNELS['phase-reset'] as Channel), ebN0Db: undefined, radio: { cnrDb: -5 } },
  'fm-random-phase': { ...(CHANNELS['random-phase'] as Channel), ebN0Db: undefined, radio: { cnrDb: 4 } },
  drifting: { about: 'the carrier moves 60 Hz a second', locations: 20, radio: { cnrDb: -4, driftHzPerSecond: 60 } },
  'phase-noise': { about: 'a carrier 30 Hz wide', radio: { cnrDb: -4, lineWidthHz: 30 } },
  'fm-fading': { about: 'Rayleigh fading of the carrier at 5 Hz', radio: { cnrDb: 6, dopplerHz: 5 } },
  'speech-before': {
    about: 'a loud voice up to the first burst',
    radio: { cnrDb: -4 },
    damage: ({ generator, audio, headerBursts: [first = audio] }) =>
      audio.add(speech(generator, (first.address - audio.address) / 4).amplify(0.5, 1)),
  },
};
