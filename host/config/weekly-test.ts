// [weekly_test]: when the station may send its own Required Weekly Test.

import type { z } from 'zod';
import { about } from './about.js';
import { choice, complain, list, table, text } from './fields.js';

export const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;

const minuteOfDay = text('a time of day in quotes, such as "08:30"', /^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/).transform(
  (time) => Number(time.slice(0, -3)) * 60 + Number(time.slice(-2)),
);

export const weeklyTest = table({
  days: about(list(choice(...DAYS), '["mon", "tue", "wed"]').default([...DAYS]), {
    label: 'Days',
    isCommon: true,
    options: Object.fromEntries(DAYS.map((day) => [day, day.replace(/./, (first) => first.toUpperCase())])),
  }),
  from: about(minuteOfDay.prefault('00:00'), { label: 'From', isCommon: true }),
  to: about(minuteOfDay.prefault('24:00'), { label: 'To', isCommon: true }),
}).superRefine(({ from, to }, context) => {
  if (to <= from) complain(context, ['to'], 'is not after from. Give a later time on the same day.');
});

export type WeeklyTestConfig = z.output<typeof weeklyTest>;
