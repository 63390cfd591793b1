// The cases of each suite: what is sent, and what a good decoder makes of it.

import type { SignalGenerator, Strip } from '../../core/generator.js';
import { MAX_LOCATIONS } from '../../same/header.js';
import { type Activation, keyBurst, makeActivation, PEAK } from '../generate/activation.js';
import { CHANNELS, type Channel, TRANSMITTERS } from '../generate/channels.js';
import { altered, randomHeader } from '../generate/headers.js';
import type { RadioPath } from '../generate/radio.js';
import { music, speech } from '../generate/sounds.js';
import { type Settings, type SuiteName, SWEEPS, type Sweep } from './results.js';

/** It is right if the decoder reports all that is `owed` and none that is `barred`. */
export interface Trial {
  audio: Strip[];
  radio?: RadioPath;
  owed: string[];
  barred?: string[];
  owesEom?: boolean;
}

export interface Case {
  name: string;
  about?: string;
  sweep?: Sweep;
  value?: number;
  /** Undefined for a case made of the user's recordings. */
  trial?(generator: SignalGenerator, settings: Settings): Trial;
  /** An end of message bears no mark of its trial, so each trial of such a case is heard by itself. */
  countsEoms?: boolean;
}

export const DEFAULT_TRIALS: Record<SuiteName, number> = {
  sensitivity: 100,
  tolerance: 20,
  channels: 50,
  protocol: 10,
  'false-alarms': 10,
};

/** Three counties make a header of 56 characters, as is usual on the air. */
const LOCATIONS = 3;
/** Noise that troubles no decoder, for audio and for a carrier. Some decoders misbehave in perfect silence. */
export const CLEAN_DB = 30;
const MINUTE_SECONDS = 60;

const newHeader = (generator: SignalGenerator, { fixedFields }: Settings, locations = LOCATIONS) =>
  randomHeader(generator, locations, fixedFields?.());

/** Three bursts and three ends of message with nothing between, as in a weekly test, unless `faults` say otherwise. */
function send(generator: SignalGenerator, header: string, faults: Partial<Activation> = {}): Strip {
  const sender = { gapSeconds: generator.between(0.95, 1.05), pauseSeconds: 2, ...faults.sender };
  const usual = { headers: [header, header, header], eoms: 3, ebN0Db: CLEAN_DB };
  return makeActivation(generator, { ...usual, ...faults, sender }).audio;
}

function messageCase(name: string, channel: Omit<Channel, 'about'> & Pick<Activation, 'levelDbfs'>): Case {
  const { locations, damage, radio, ...faults } = channel;
  return {
    name,
    trial(generator, settings) {
      const header = newHeader(generator, settings, locations);
      return { audio: [send(generator, header, { ...faults, damages: damage && [damage] })], radio, owed: [header] };
    },
  };
}

export const cleanCase = messageCase('clean', {});

export function sensitivityCase(value: number, { iq }: Settings): Case {
  const noise = iq ? { ebN0Db: undefined, radio: { cnrDb: value } } : { ebN0Db: value };
  return { ...messageCase(`${value} dB`, noise), sweep: iq ? 'cnr' : 'ebn0', value };
}

/** The usual ends of the sweep, and how far it goes for a decoder that has not succeeded by then. */
export const sweepLimits = ({ iq }: Settings) =>
  iq ? { fromDb: -9, toDb: 8, lastDb: 24 } : { fromDb: 4, toDb: 18, lastDb: CLEAN_DB };

function sensitivity(settings: Settings): Case[] {
  const usual = sweepLimits(settings);
  const { fromDb = Math.min(usual.fromDb, settings.toDb ?? Infinity), toDb = Math.max(usual.toDb, fromDb) } = settings;
  return Array.from({ length: Math.floor(toDb - fromDb) + 1 }, (_, i) => sensitivityCase(fromDb + i, settings));
}

const bothWays = (sizes: number[]): number[] => [...sizes.map((size) => -size).reverse(), 0, ...sizes];
const ERRORS_PERCENT = bothWays([0.5, 1, 2, 3, 4, 5, 6, 8]);

/** The value in each sweep that should give the least trouble. */
export const easiestValue = (sweep: Sweep): number => (sweep === 'level' ? -10 : 0);

function tolerance(): Case[] {
  const sweep = (name: Sweep, values: number[], faults: (value: number) => Parameters<typeof messageCase>[1]) =>
    values.map((value) => {
      const label = `${name} ${value > 0 ? '+' : ''}${value}${SWEEPS[name].unit.replace(/^d/, ' d')}`;
      return { ...messageCase(label, faults(value)), sweep: name, value };
    });
  return [
    ...sweep('baud', ERRORS_PERCENT, (percent) => ({ sender: { baudRatio: 1 + percent / 100 } })),
    ...sweep('tone', bothWays([1, 2, 4, 6, 8, 10, 12]), (percent) => ({ sender: { toneRatio: 1 + percent / 100 } })),
    ...sweep('clock', ERRORS_PERCENT, (percent) => ({ sender: { clockRatio: 1 + percent / 100 } })),
    ...sweep('level', [-80, -70, -60, -50, -40, -30, -20, -10, 0, 10, 20], (levelDbfs) => ({ levelDbfs })),
    ...sweep('twist', bothWays([3, 6, 9, 12, 18]), (db) => ({ sender: { spaceGain: 10 ** (db / 20) } })),
  ];
}

const channels = ({ iq }: Settings): Case[] =>
  Object.entries(iq ? TRANSMITTERS : CHANNELS).map(([name, { about, ...channel }]) => ({
    ...messageCase(name, { ebN0Db: undefined, ...channel }),
    about: `${about}, at ${channel.ebN0Db ?? channel.radio?.cnrDb} dB`,
  }));

/** 47 CFR 11.33(a)(10): a header is valid when two of its three bursts match exactly. */
function protocol(): Case[] {
  const bursts = (name: string, about: string, make: (header: string) => (string | null)[]): Case => ({
    name,
    about,
    trial(generator, settings) {
      const header = newHeader(generator, settings);
      const headers = make(header);
      const isValid = (text: string) => headers.indexOf(text) < headers.lastIndexOf(text);
      const texts = [...new Set(headers)].filter((text) => text !== null);
      const barred = texts.filter((text) => !isValid(text));
      return { audio: [send(generator, header, { headers })], owed: texts.filter(isValid), barred };
    },
  });
  const withEighthBits = (text: string) => text.replace(/./g, (each) => String.fromCharCode(each.charCodeAt(0) | 0x80));
  const each = (ending: string, about: string, change: (header: string) => string | null) =>
    ['first', 'second', 'third'].map((place, spoilt) =>
      bursts(`${place}-${ending}`, `two bursts match, and the ${place} ${about}`, (header) =>
        [0, 1, 2].map((i) => (i === spoilt ? change(header) : header)),
      ),
    );
  return [
    bursts('three-bursts', 'all three bursts match', (header) => [header, header, header]),
    ...each('lost', 'is missing', () => null),
    ...each('differs', 'names another county', (header) => altered(header, 1)),
    bursts('one-burst', 'one burst alone must not be reported', (header) => [header]),
    bursts('none-match', 'three bursts with different counties must not be reported', (header) => [
      header,
      altered(header, 3),
      altered(header, 6),
    ]),
    { ...messageCase('31-counties', { locations: MAX_LOCATIONS }), about: 'the longest header of 11.31(c)' },
    {
      name: 'eighth-bit',
      about: 'the eighth bit of each character is set, as 11.31(a)(1) allows',
      trial(generator, settings) {
        const header = newHeader(generator, settings);
        return { audio: [send(generator, withEighthBits(header))], owed: [header] };
      },
    },
    {
      name: 'lost-eom',
      about: 'a message has no end, and the next header must still be reported',
      trial(generator, settings) {
        const [first, second] = [newHeader(generator, settings), newHeader(generator, settings)];
        const unended = send(generator, first, { eoms: 0, attention: { tone: 'eas', seconds: 8 } });
        return { audio: [unended, send(generator, second)], owed: [first, second] };
      },
    },
    {
      name: 'eom',
      about: 'the end of message is reported',
      countsEoms: true,
      trial(generator, settings) {
        const header = newHeader(generator, settings);
        return { audio: [send(generator, header)], owed: [header], owesEom: true };
      },
    },
  ];
}

/** Bursts with the right preamble and tones, and random bytes for text. */
function otherData(generator: SignalGenerator, length: number): Strip {
  const sound = generator.silence(length).addNoise(0.05);
  for (let at = 0; at < length; at += 2 * generator.sampleRateHz) {
    const bytes = Array.from({ length: 8 + generator.below(60) }, () => generator.below(256));
    sound.part(at).add(keyBurst(generator, String.fromCharCode(...bytes)));
  }
  return sound;
}

/** A carrier that carries no alert is weak enough to click, or is not there at all. */
export const weakCarrier = (generator: SignalGenerator): RadioPath => ({ cnrDb: generator.between(-8, 6) });
const NO_CARRIER: RadioPath = { cnrDb: -60 };

function falseAlarms({ recordings }: Settings): Case[] {
  const minutes = (name: string, about: string, sound: typeof speech, radio = weakCarrier): Case => ({
    name,
    about,
    trial(generator) {
      const audio = sound(generator, MINUTE_SECONDS * generator.sampleRateHz);
      return { audio: [audio.amplify(PEAK / audio.peak)], radio: radio(generator), owed: [] };
    },
  });
  const noise: typeof speech = (generator, length) => generator.silence(length).addNoise(1);
  return [
    minutes('noise', 'white noise', noise, () => NO_CARRIER),
    minutes('voices', 'synthetic voices', speech),
    minutes('tunes', 'synthetic music', music),
    minutes('other-data', 'bursts with the preamble and random bytes', otherData),
    ...(recordings ? [{ name: 'recordings', about: 'your own recordings' }] : []),
  ];
}

const SUITES: Record<SuiteName, (settings: Settings) => Case[]> = {
  sensitivity,
  tolerance,
  channels,
  protocol,
  'false-alarms': falseAlarms,
};

/** A case is chosen by its own name, or by its sweep's. */
export function casesOf(suite: SuiteName, settings: Settings): Case[] {
  const { cases: wanted } = settings;
  return SUITES[suite](settings).filter(
    ({ name, sweep }) => !wanted || wanted.includes(name) || (sweep && wanted.includes(sweep)),
  );
}
