// The board profiles in hw/, and what a pair of them does to the 40-pin header. Every pin is a BCM number.

import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'smol-toml';
import { z } from 'zod';
import { TocsinError } from '../errors.js';

/** 0 and 1 belong to the HAT's EEPROM. */
export const FIRST_PIN = 2;
export const LAST_PIN = 27;
/** Where each BCM number, from 0, is on the header. */
const HEADER_POSITIONS = [
  27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13,
];
/** Best first. None belongs to I2C, I2S, SPI or the serial console. */
const SPARE_PINS = [13, 16, 12, 22, 25, 24, 23, 27, 17, 26, 5, 6, 4];
const FOLDER = new URL('../../hw/', import.meta.url);

const pin = z.int().min(FIRST_PIN).max(LAST_PIN);
const words = z.string().min(1);
const common = {
  title: words,
  /** Pins that cannot be moved, each with what it is for. */
  pins: z.record(z.string().regex(/^([2-9]|1\d|2[0-7])$/), words).default({}),
  note: words.optional(),
  /** What has not been checked against the maker's documents. */
  unconfirmed: z.array(words).default([]),
};

const audioProfile = z.strictObject({
  ...common,
  /** For `dtoverlay=`. A USB card has none. */
  overlay: z
    .string()
    .regex(/^[a-z\d-]+$/)
    .optional(),
  /** ALSA's name for it. */
  card: z.string().regex(/^\w{1,15}$/),
  inputs: z.int().min(1),
  /** Each is a control and its values, as `amixer sset` takes them. */
  mixer: z.array(z.array(words).min(2)),
});

const relayProfile = z
  .strictObject({
    ...common,
    /** The pin of each relay, from channel 1. */
    channels: z.array(pin).min(1),
    /** The level that pulls a relay in. */
    active: z.enum(['low', 'high']),
    inputs: z.array(pin).default([]),
    /** Outputs that are not relays. */
    outputs: z.array(pin).default([]),
    /** How one of its signals is moved to another pin. */
    rewiring: words,
  })
  .refine(({ channels, inputs, outputs, pins }) => {
    const all = [...channels, ...inputs, ...outputs, ...Object.keys(pins).map(Number)];
    return new Set(all).size === all.length;
  }, 'a pin is used twice');

export type AudioBoard = z.output<typeof audioProfile> & { name: string };
export type RelayBoard = z.output<typeof relayProfile> & { name: string };

export function boardNames(kind: 'audio' | 'relays', folder = FOLDER): string[] {
  const files = readdirSync(new URL(`${kind}/`, folder));
  return files.flatMap((file) => /^([a-z\d-]+)\.toml$/.exec(file)?.[1] ?? []).sort();
}

function load<Profile>(kind: 'audio' | 'relays', schema: z.ZodType<Profile>, name: string, folder: URL) {
  const names = boardNames(kind, folder);
  if (!names.includes(name)) throw new TocsinError(`There is no board "${name}". Use one of: ${names.join(', ')}.`);
  try {
    const text = readFileSync(new URL(`${kind}/${name}.toml`, folder), 'utf8').replace(/^\ufeff/, '');
    return { ...schema.parse(parse(text), { jitless: true }), name };
  } catch (error) {
    const issue = error instanceof z.ZodError ? error.issues[0] : undefined;
    const cause = issue ? [...issue.path, issue.message].join(': ') : (error as Error).message.split('\n')[0];
    throw new TocsinError(`hw/${kind}/${name}.toml is not a valid profile (${cause}). Mend it, or install again.`);
  }
}

export const audioBoard = (name: string, folder = FOLDER): AudioBoard => load('audio', audioProfile, name, folder);
export const relayBoard = (name: string, folder = FOLDER): RelayBoard => load('relays', relayProfile, name, folder);

/** As `aplay -L` lists it, for capture and playback. The plug layer converts any rate. */
export const alsaDevice = ({ card }: AudioBoard): string => `plughw:CARD=${card},DEV=0`;

export const describePin = (bcm: number): string => `GPIO ${bcm} (header pin ${HEADER_POSITIONS[bcm]})`;

/** From a signal's name to the pin that it was moved to, or "none" if it was disconnected. */
export type Rewired = Record<string, number | 'none'>;

export interface Signal {
  /** `ch1`, `in1`, `out1` and so on. */
  name: string;
  kind: 'relay' | 'input' | 'output';
  /** Undefined if it is disconnected. */
  line?: number;
}

export function signalsOf(board: RelayBoard, rewired: Rewired = {}): Signal[] {
  const row = (prefix: string, kind: Signal['kind'], pins: number[]) =>
    pins.map((original, index): Signal => {
      const name = `${prefix}${index + 1}`;
      const line = rewired[name] ?? original;
      return { name, kind, line: line === 'none' ? undefined : line };
    });
  return [
    ...row('ch', 'relay', board.channels),
    ...row('in', 'input', board.inputs),
    ...row('out', 'output', board.outputs),
  ];
}

/** Each pin that these boards keep to themselves, with words such as "the WM8960 HAT uses for I2S". */
export function reservedPins(...boards: (AudioBoard | RelayBoard | undefined)[]): Map<number, string> {
  return new Map(
    boards.flatMap((board) =>
      Object.entries(board?.pins ?? {}).map(([bcm, use]) => [Number(bcm), `the ${board?.title} uses for ${use}`]),
    ),
  );
}

export const sparePins = (used: Iterable<number | undefined>): number[] => {
  const taken = new Set(used);
  return SPARE_PINS.filter((bcm) => !taken.has(bcm));
};

export interface Clash {
  /** Whole sentences: what clashes, what to rewire, and what then to write in the config. */
  message: string;
  /** The `rewired` setting that cures it. */
  cure: Rewired;
}

/**
 * A channel clashes even if no relay is set on it: its coil would follow the audio data. `avoid` holds the pins that
 * the cure must leave alone.
 */
export function findClash(
  audio: AudioBoard | undefined,
  relays: RelayBoard,
  rewired: Rewired = {},
  avoid: readonly number[] = [],
): Clash | undefined {
  const signals = signalsOf(relays, rewired);
  const taken = reservedPins(audio, relays);
  const spare = sparePins([...taken.keys(), ...signals.map(({ line }) => line), ...avoid]);
  const cure = { ...rewired };
  const faults: string[] = [];
  const moves: string[] = [];
  // What has not been moved keeps its pin.
  for (const { name, line } of signals.toSorted((a, b) => Number(a.name in rewired) - Number(b.name in rewired))) {
    if (line === undefined) continue;
    const owner = taken.get(line);
    if (owner) {
      const to = spare.shift();
      cure[name] = to ?? 'none';
      faults.push(`${name} is on GPIO ${line}, which ${owner}`);
      moves.push(to === undefined ? `leave ${name} disconnected` : `move ${name} to ${describePin(to)}`);
    } else taken.set(line, `${name} uses`);
  }
  if (!faults.length) return undefined;
  const setting = Object.entries(cure).map(([name, to]) => `${name} = ${JSON.stringify(to)}`);
  return {
    message:
      `On the ${relays.title}, ${faults.join('; ')}. With the power off, ${moves.join(' and ')}. ${relays.rewiring} ` +
      `Then put this under [hardware]: rewired = { ${setting.join(', ')} }`,
    cure,
  };
}
