// [hardware]: the boards on the Pi, by the names of their profiles in hw/. [verify]: whose signature to trust.

import { z } from 'zod';
import { TocsinError } from '../errors.js';
import {
  type AudioBoard,
  alsaDevice,
  audioBoard,
  boardNames,
  describePin,
  FIRST_PIN,
  findClash,
  LAST_PIN,
  type RelayBoard,
  relayBoard,
  reservedPins,
  type Signal,
  signalsOf,
  sparePins,
} from '../unit/boards.js';
import { about } from './about.js';
import { complain, flag, list, table, text } from './fields.js';

const PIN = `a BCM number from ${FIRST_PIN} to ${LAST_PIN}, or "none"`;
const isPin = (value: unknown) =>
  value === 'none' || (Number.isInteger(value) && Number(value) >= FIRST_PIN && Number(value) <= LAST_PIN);

/** The profiles are read only when a config names one. */
const board = (kind: 'audio' | 'relays') =>
  z.custom<string>((name) => boardNames(kind).includes(name as string), {
    error: () =>
      `one of ${boardNames(kind)
        .map((name) => `"${name}"`)
        .join(', ')}`,
  });

export const hardware = table({
  audio: about(board('audio').optional(), {
    label: 'Audio board',
    help: 'With one, a device can be "board".',
    example: 'hifiberry-dacplus-adc-pro',
    isCommon: true,
  }),
  card: about(text('a card\'s name as `arecord -l` shows it, such as "CODEC"', /^[\w-]{1,15}$/).optional(), {
    label: "Card's name",
    help: 'As arecord -l shows it.',
    unset: "the board's usual one",
  }),
  mixer: about(
    list(
      z
        .array(text('text in quotes', /^[^\p{Cc}]+$/u), 'a list of lists, such as [["ADC", "6dB"]]')
        .min(2, 'a control and its value, such as ["ADC", "6dB"]'),
      '[["ADC", "6dB"]]',
    ).optional(),
    { label: 'Mixer settings', help: 'Such as [["ADC", "6dB"]].' },
  ),
  relays: about(board('relays').optional(), {
    label: 'Relay board',
    help: 'With one, a relay can have a channel in place of a line.',
    example: 'waveshare-3',
    isCommon: true,
  }),
  rewired: about(
    z.record(z.string(), z.custom<number | 'none'>(isPin, PIN), 'a table, such as { ch2 = 13 }').optional(),
    {
      label: 'Rewired channels',
      help: 'Set this only after you have moved their jumpers.',
      example: { ch2: 13, ch3: 16 },
      isCommon: true,
    },
  ),
  active_low: about(flag.optional(), {
    label: "The relay board's lines are low when active",
    unset: 'As the board is',
  }),
}).superRefine((value, context) => {
  const needs = { card: 'audio', mixer: 'audio', rewired: 'relays', active_low: 'relays' } as const;
  for (const [key, needed] of Object.entries(needs)) {
    if (key in value && !value[needed]) complain(context, [key], `has no board to apply to. Add ${needed} = "NAME".`);
  }
});

export const verify = table({
  key: about(
    text('a fingerprint as `tocsin verify` prints it: "sha256:" and 64 hex digits', /^sha256:[\da-f]{64}$/i).optional(),
    { label: "Signer's fingerprint", help: 'As tocsin verify prints it.' },
  ),
});

export type HardwareConfig = z.output<typeof hardware>;

export interface Boards {
  /** With the config's own `card` and `mixer` applied. */
  audio?: AudioBoard;
  relays?: RelayBoard;
  /** The relay board's signals, as rewired. */
  signals: Signal[];
  /** Of the relay board. */
  activeLow: boolean;
}

export function boardsOf({ audio, card, mixer = [], relays, rewired, active_low }: HardwareConfig = {}): Boards {
  const sound = audio === undefined ? undefined : audioBoard(audio);
  const relay = relays === undefined ? undefined : relayBoard(relays);
  // Another card has other controls.
  const isOtherCard = card !== undefined && card !== sound?.card && !sound?.overlay;
  return {
    audio: sound && { ...sound, card: card ?? sound.card, mixer: [...(isOtherCard ? [] : sound.mixer), ...mixer] },
    relays: relay,
    signals: relay ? signalsOf(relay, rewired) : [],
    activeLow: active_low ?? relay?.active === 'low',
  };
}

interface Line {
  chip?: string;
  line?: number;
  channel?: number;
  active_low?: boolean;
}

interface Wired {
  hardware?: HardwareConfig;
  monitor: { device?: string }[];
  program?: { device?: string };
  output?: { device?: string };
  speaker?: { device?: string };
  wea?: { speaker?: { device?: string } };
  relay: Line[];
  switch: Line[];
}

type Complain = (path: PropertyKey[], message: string) => void;

/** In a `device` key, this stands for the audio board. */
const BOARD = 'board';

export const isOnHeader = ({ chip }: Line): boolean => chip === undefined || /^pinctrl-|gpiochip0$/.test(chip);

function fillDevices(config: Wired, { audio }: Boards, refuse: Complain): void {
  const users: [PropertyKey[], { device?: string } | undefined][] = [
    ...config.monitor.map((monitor, index): (typeof users)[0] => [['monitor', index], monitor]),
    [['program'], config.program],
    [['output'], config.output],
    [['speaker'], config.speaker],
    [['wea', 'speaker'], config.wea?.speaker],
  ];
  for (const [path, user] of users) {
    if (user?.device !== BOARD) continue;
    if (audio) user.device = alsaDevice(audio);
    else refuse([...path, 'device'], 'is "board", but none is named. Add audio = "NAME" under [hardware].');
  }
}

function fillChannel(relay: Line, { relays, signals }: Boards): string | undefined {
  if (!relays) return 'needs a relay board. Add relays = "NAME" under [hardware], or give a line.';
  if (relay.line !== undefined || relay.chip !== undefined)
    return 'cannot stand beside line or chip. Keep one of them.';
  const signal = signals.find(({ name }) => name === `ch${relay.channel}`);
  if (!signal)
    return `is not on the ${relays.title}, whose last channel is ${relays.channels.length}. Use one that is.`;
  if (signal.line === undefined) return `is disconnected. Give ${signal.name} a pin in hardware.rewired.`;
  relay.line = signal.line;
  return undefined;
}

function checkBoards({ hardware = {} }: Wired, boards: Boards, ownLines: number[], refuse: Complain): boolean {
  const { audio, relays, signals } = boards;
  if (!relays) return true;
  const names = signals.map(({ name }) => name);
  const strangers = Object.keys(hardware.rewired ?? {}).filter((name) => !names.includes(name));
  for (const name of strangers) {
    refuse(['hardware', 'rewired', name], `is not on the ${relays.title}. Use one of: ${names.join(', ')}.`);
  }
  const clash = strangers.length ? undefined : findClash(audio, relays, hardware.rewired, ownLines);
  if (clash) refuse(['hardware', hardware.rewired ? 'rewired' : 'relays'], `has pins that clash. ${clash.message}`);
  return !clash && !strangers.length;
}

function fillLines(config: Wired, boards: Boards, refuse: Complain): void {
  const { audio, relays, signals, activeLow } = boards;
  const ownLines = [...config.relay, ...config.switch].filter(isOnHeader).flatMap(({ line }) => line ?? []);
  if (!checkBoards(config, boards, ownLines, refuse)) return;
  const reserved = reservedPins(audio, relays);
  const [spare] = sparePins([...reserved.keys(), ...signals.map(({ line }) => line), ...ownLines]);
  const move = `Wire it to ${spare === undefined ? 'a free pin' : describePin(spare)}, and give that line.`;
  for (const section of ['relay', 'switch'] as const) {
    for (const [index, item] of config[section].entries()) {
      const fault = item.channel === undefined ? undefined : fillChannel(item, boards);
      if (fault) refuse([section, index, 'channel'], fault);
      if (fault || item.line === undefined || !isOnHeader(item)) continue;
      const signal = signals.find(({ line }) => line === item.line);
      const isMisused = signal && (signal.kind === 'input') !== (section === 'switch');
      const owner = isMisused ? `is ${signal.name} of the ${relays?.title}` : reserved.get(item.line);
      // A board's button is there to be used as a switch.
      if (owner && !(section === 'switch' && owner.endsWith('button'))) {
        refuse([section, index, 'line'], `is GPIO ${item.line}, which ${owner}. ${move}`);
      } else if (signal?.kind === 'relay') {
        // The wrong polarity would hold the relay in whenever the station is idle.
        item.active_low ??= activeLow;
        if (item.active_low === activeLow) continue;
        refuse(
          [section, index, 'active_low'],
          `disagrees with the ${relays?.title}, which is active ${activeLow ? 'low' : 'high'}. Remove it. If your ` +
            `board differs, put active_low = ${!activeLow} under [hardware].`,
        );
      }
    }
  }
}

/**
 * Fills in, in place, what the boards decide: each relay's line and polarity, and each `device = "board"`. Returns
 * false if it has complained.
 */
export function applyHardware(config: Wired, context: z.RefinementCtx): boolean {
  let isGood = true;
  const refuse: Complain = (path, message) => {
    isGood = false;
    complain(context, path, message);
  };
  try {
    const boards = boardsOf(config.hardware);
    fillDevices(config, boards, refuse);
    fillLines(config, boards, refuse);
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    refuse(['hardware'], `cannot be used: ${error.message}`);
  }
  for (const relay of config.relay) relay.active_low ??= false;
  return isGood;
}
