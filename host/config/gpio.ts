// [[relay]] and [[switch]]: lines out and in.

import { basename } from 'node:path';
import type { z } from 'zod';
import { about } from './about.js';
import { between, choice, complain, eventCodes, flag, name, type PathField, table, text, whole } from './fields.js';

const chip = about(text('a chip label as `gpiodetect` shows it, such as "pinctrl-bcm2711"').optional(), {
  label: 'GPIO chip',
  unset: "a Pi's header",
});
const line = whole(0, 1023);

export const relay = (path: PathField) =>
  table({
    name: about(name.optional(), { label: 'Name' }),
    role: about(choice('on_air', 'pending', 'attention', 'fault', 'event', 'wea', 'speaker'), {
      label: 'Active',
      options: {
        on_air: 'While on air',
        pending: 'While an alert waits',
        attention: 'During the attention signal',
        fault: 'During an alarm',
        event: 'For chosen events',
        wea: 'With a WEA alert',
        speaker: 'While the speaker gives a warning',
      },
    }),
    chip,
    line: about(line.optional(), { label: 'GPIO line', help: 'Its BCM number.', isCommon: true }),
    channel: about(whole(1, 64).optional(), {
      label: "Relay board's channel",
      help: 'Give this or a GPIO line, not both.',
      isCommon: true,
    }),
    serial: about(path.optional(), { label: 'Serial port', help: 'Give this or a GPIO line, not both.' }),
    signal: about(choice('rts', 'dtr').optional(), { label: "Serial port's signal", fallback: 'rts' }),
    // The relay board decides the default: see hardware.ts.
    active_low: about(flag.optional(), { label: 'The line is low when active', unset: 'As the board is, or else no' }),
    events: about(eventCodes.optional(), {
      label: 'Events',
      help: 'Codes such as TOR.',
      onlyWith: { role: 'event' },
      isCommon: true,
    }),
    pulse_s: about(between(0.1, 3600).optional(), {
      label: 'Pulse, seconds',
      help: 'Pulses once when an alert is accepted.',
      onlyWith: { role: 'event' },
    }),
  }).superRefine((value, context) => {
    if (value.signal && !value.serial) complain(context, ['signal'], 'needs a port. Add serial = "/dev/ttyUSB0".');
    for (const key of ['chip', 'line', 'channel']) {
      if (value.serial && key in value) complain(context, [key], 'cannot stand beside serial. Keep one of them.');
    }
    if (value.serial && value.active_low) {
      const danger = 'inverted, the relay would close when the station dies';
      complain(context, ['active_low'], `cannot be used on RTS or DTR: ${danger}. Remove it, or use GPIO.`);
    }
    if (value.role === 'event' && !value.events)
      complain(context, ['role'], 'is "event" with none named. Add events = ["TOR"].');
    for (const key of ['events', 'pulse_s']) {
      if (value.role !== 'event' && key in value)
        complain(context, [key], 'has no effect here. Set role = "event", or remove it.');
    }
  });

export const switchLine = table({
  role: about(choice('test', 'acknowledge', 'forward', 'abort', 'hold_off', 'speaker'), {
    label: 'Effect',
    options: {
      test: 'Send a weekly test',
      acknowledge: 'Acknowledge',
      forward: 'Forward',
      abort: 'Abort',
      hold_off: 'Make alerts wait',
      speaker: 'Silence the speaker, replay or listen',
    },
  }),
  chip,
  line: about(line, { label: 'GPIO line', help: 'Its BCM number.', example: 5 }),
  active_low: about(flag.default(false), { label: 'The line is low when pressed', isCommon: true }),
  bias: about(choice('pull-up', 'pull-down', 'none').optional(), {
    label: 'Bias',
    unset: 'Pulled to its inactive level',
  }),
});

export type RelayConfig = z.output<ReturnType<typeof relay>>;
export type SwitchConfig = z.output<typeof switchLine>;

/** What the journal and the alarms call a relay or a switch. */
export function lineName(config: Pick<RelayConfig, 'name' | 'line' | 'serial' | 'signal'> & { role: string }): string {
  const { name, role, line, serial, signal = 'rts' } = config;
  const place = serial ? `${basename(serial)}:${signal}` : line;
  return name ?? (place === undefined ? role : `${role}@${place}`);
}
