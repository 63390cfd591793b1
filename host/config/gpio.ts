// [[relay]] and [[switch]]: lines out and in.

import { basename } from 'node:path';
import type { z } from 'zod';
import { between, choice, complain, eventCodes, flag, name, type PathField, table, text, whole } from './fields.js';

const chip = text('a chip label as `gpiodetect` shows it, such as "pinctrl-bcm2711"').optional();
const line = whole(0, 1023);

export const relay = (path: PathField) =>
  table({
    name: name.optional(),
    role: choice('on_air', 'pending', 'attention', 'fault', 'event', 'wea'),
    chip,
    line: line.optional(),
    channel: whole(1, 64).optional(),
    serial: path.optional(),
    signal: choice('rts', 'dtr').optional(),
    // The relay board decides the default: see hardware.ts.
    active_low: flag.optional(),
    events: eventCodes.optional(),
    pulse_s: between(0.1, 3600).optional(),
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
  role: choice('test', 'acknowledge', 'forward', 'abort', 'hold_off'),
  chip,
  line,
  active_low: flag.default(false),
  bias: choice('pull-up', 'pull-down', 'none').optional(),
});

export type RelayConfig = z.output<ReturnType<typeof relay>>;
export type SwitchConfig = z.output<typeof switchLine>;

/** What the journal and the alarms call a relay or a switch. */
export function lineName(config: Pick<RelayConfig, 'name' | 'line' | 'serial' | 'signal'> & { role: string }): string {
  const { name, role, line, serial, signal = 'rts' } = config;
  const place = serial ? `${basename(serial)}:${signal}` : line;
  return name ?? (place === undefined ? role : `${role}@${place}`);
}
