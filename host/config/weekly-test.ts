// [weekly_test]: when the station may send its own Required Weekly Test.

import type { z } from 'zod';
import { choice, complain, list, table, text } from './fields.js';

export const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;

const minuteOfDay = text('a time of day in quotes, such as "08:30"', /^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/).transform(
  (time) => Number(time.slice(0, -3)) * 60 + Number(time.slice(-2)),
);

export const weeklyTest = table({
  days: list(choice(...DAYS), '["mon", "tue", "wed"]').default([...DAYS]),
  from: minuteOfDay.prefault('00:00'),
  to: minuteOfDay.prefault('24:00'),
}).superRefine(({ from, to }, context) => {
  if (to <= from) complain(context, ['to'], 'is not after from. Give a later time on the same day.');
});

export type WeeklyTestConfig = z.output<typeof weeklyTest>;
