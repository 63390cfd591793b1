// [[serial_output]]: a sign, a character generator or an encoder, which is told of what airs.

import type { z } from 'zod';
import { OUTPUT_PROTOCOLS } from '../devices/serial/serial.js';
import { about } from './about.js';
import { baud, choice, eventCodes, name, type PathField, table, whole } from './fields.js';

export const serialOutput = (path: PathField) =>
  table({
    name: about(name.optional(), { label: 'Name', help: 'For its alarm.', unset: "the port's" }),
    serial: about(path, { label: 'Serial port', example: '/dev/ttyUSB1' }),
    protocol: about(choice(...OUTPUT_PROTOCOLS), { label: 'Protocol', example: 'cgen' }),
    baud: about(baud.optional(), { label: 'Speed, baud', unset: "the protocol's" }),
    max_characters: about(whole(200, 20_000).optional(), { label: 'Longest text, characters', fallback: 2000 }),
    events: about(eventCodes.optional(), { label: 'Events', help: 'Codes such as TOR.', unset: 'all' }),
  });

export type SerialOutputConfig = z.output<ReturnType<typeof serialOutput>>;
