// [[hook]]: a command or a webhook for journal events.

import { z } from 'zod';
import { ENTRY_EVENTS } from '../store/entry.js';
import { address, between, choice, eventCodes, exactlyOne, list, table, text, whole } from './fields.js';

export const hook = table({
  command: list(z.string('text in quotes'), '["./notify.sh", "--loud"]').optional(),
  url: address.optional(),
  headers: z.record(z.string(), text('text in quotes'), 'a table, such as { Authorization = "Bearer 123" }').optional(),
  on: list(choice(...ENTRY_EVENTS), '["received", "sent", "alarm"]').optional(),
  events: eventCodes.optional(),
  timeout_s: between(0.1, 600).default(10),
  retries: whole(0, 1000).default(10),
}).superRefine(exactlyOne('command', 'url'));

export type HookConfig = z.output<typeof hook>;
