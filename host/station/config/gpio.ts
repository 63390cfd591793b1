// [[relay]] and [[switch]]: lines out and in.

import type { z } from 'zod';
import { between, choice, complain, eventCodes, flag, name, table, text, whole } from './fields.js';

const chip = text('a chip label as `gpiodetect` shows it, such as "pinctrl-bcm2711"').optional();
const line = whole(0, 1023);

export const relay = table({
  name: name.optional(),
  role: choice('on_air', 'pending', 'attention', 'fault', 'event', 'wea'),
  chip,
  line: line.optional(),
  channel: whole(1, 64).optional(),
  // The relay board decides the default: see hardware.ts.
  active_low: flag.optional(),
  events: eventCodes.optional(),
  pulse_s: between(0.1, 3600).optional(),
}).superRefine((value, context) => {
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

export type RelayConfig = z.output<typeof relay>;
export type SwitchConfig = z.output<typeof switchLine>;
