// [[hook]]: a command or a webhook for journal events.

import { z } from 'zod';
import { ENTRY_EVENTS } from '../store/entry.js';
import { about } from './about.js';
import { address, between, choice, eventCodes, exactlyOne, list, table, text, whole } from './fields.js';

export const hook = table({
  command: about(list(z.string('text in quotes'), '["./notify.sh", "--loud"]').optional(), {
    label: 'Command',
    help: 'It gets the entry as JSON on standard input.',
    control: 'toml',
    isGuarded: true,
    example: ['./notify.sh'],
  }),
  url: about(address.optional(), {
    label: 'Webhook address',
    help: 'It gets the entry as JSON, by POST.',
    secret: 'maybe',
    example: 'https://hooks.example.org/tocsin',
  }),
  headers: about(
    z.record(z.string(), text('text in quotes'), 'a table, such as { Authorization = "Bearer 123" }').optional(),
    { label: 'Headers', help: 'Such as { Authorization = "Bearer 123" }.', secret: 'always' },
  ),
  on: about(list(choice(...ENTRY_EVENTS), '["received", "sent", "alarm"]').optional(), {
    label: 'Kinds of entry',
    help: 'With none chosen, it gets them all.',
    example: ['received', 'sent', 'alarm'],
    isCommon: true,
  }),
  events: about(eventCodes.optional(), { label: 'Events', help: 'Codes such as TOR.', unset: 'all' }),
  timeout_s: about(between(0.1, 600).default(10), { label: 'Time allowed, seconds' }),
  retries: about(whole(0, 1000).default(10), { label: 'Retries' }),
}).superRefine(exactlyOne('command', 'url'));

export type HookConfig = z.output<typeof hook>;
