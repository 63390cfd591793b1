// Kinds of value in a path or a query string.

import { z } from 'zod';
import { text, whole } from '../../config/fields.js';

export const count = (max: number) =>
  text(`a whole number from 1 to ${max}`, /^\d+$/).transform(Number).pipe(whole(1, max));
export const identifier = count(Number.MAX_SAFE_INTEGER);
export const WITH_ID = z.object({ id: identifier });
export const words = text('words with commas between them').transform((value) =>
  value.split(',').map((word) => word.trim()),
);

const TIME = 'a time with its zone, such as 2026-06-08T18:00Z';
export const timeMs = text(TIME, /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/)
  .transform(Date.parse)
  .pipe(z.number(TIME));
