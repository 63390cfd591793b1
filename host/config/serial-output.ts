// [[serial_output]]: a sign, a character generator or an encoder, which is told of what airs.

import type { z } from 'zod';
import { OUTPUT_PROTOCOLS } from '../devices/serial/serial.js';
import { baud, choice, eventCodes, name, type PathField, table, whole } from './fields.js';

export const serialOutput = (path: PathField) =>
  table({
    name: name.optional(),
    serial: path,
    protocol: choice(...OUTPUT_PROTOCOLS),
    baud: baud.optional(),
    max_characters: whole(200, 20_000).optional(),
    events: eventCodes.optional(),
  });

export type SerialOutputConfig = z.output<ReturnType<typeof serialOutput>>;
