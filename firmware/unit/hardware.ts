// What a config asks of the Pi itself: its relay lines, its serial port, its overlay and its mixer.

import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { boardsOf, isOnHeader } from '#host/config/hardware.js';
import type { Config } from '#host/config/schema.js';
import { headerUart } from '#host/config/uart.js';
import type { GpioLine } from '#host/devices/gpio/gpio.js';
import { setMixer } from '#host/unit/mixer.js';

const CARD_WAIT_MS = 10_000;

export const relayLines = ({ relay }: Config): GpioLine[] =>
  relay.flatMap(({ chip, line, active_low }) => (line === undefined ? [] : [{ chip, line, activeLow: active_low }]));

/** Lines for config.txt. A board's unused channels get a safe level too, or their relays might pull in. */
export function bootLines(config: Config) {
  const { audio, signals, activeLow } = boardsOf(config.hardware);
  const channels = signals.flatMap(({ kind, line }) => (kind === 'relay' && line ? [{ line, activeLow }] : []));
  const levels = [...channels, ...relayLines(config).filter(isOnHeader)].map(
    ({ line, activeLow }) => `gpio=${line}=op,${activeLow ? 'dh' : 'dl'}`,
  );
  return [
    ...new Set(levels),
    ...(headerUart(config)?.bootLines ?? []),
    ...(audio?.overlay ? [`dtoverlay=${audio.overlay}`] : []),
  ];
}

/** Returns what went wrong, for the owner, or an empty text. */
export async function setUpSound(config: Config): Promise<string> {
  const { audio } = boardsOf(config.hardware);
  if (!audio) return '';
  const isThere = () => existsSync(`/proc/asound/${audio.card}`);
  // A USB card can come some seconds after the rest of the machine.
  for (let waitedMs = 0; !isThere() && waitedMs < CARD_WAIT_MS; waitedMs += 250) await sleep(250);
  if (!isThere()) {
    return `PROBLEM: the ${audio.title} was not found as "${audio.card}". Check that it is fitted, and [hardware].`;
  }
  const refused = await setMixer(audio);
  return refused.length ? `PROBLEM: the ${audio.title} refused these mixer settings:\n${refused.join('\n')}` : '';
}
