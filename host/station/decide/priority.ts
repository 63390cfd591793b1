// The order in which alerts take the air.

import { eventInfo, type Significance } from '../../same/events.js';
import { type Alert, eventOf } from '../alert.js';

/** Seconds count in these (DHS recommendations 2.1.2). */
const EXPEDITED = ['NPT', 'EQW', 'TSW', 'TOR', 'EWW'];
const LEVELS: Record<Significance, number> = { warning: 2, emergency: 2, watch: 3, unknown: 3, statement: 4, test: 5 };

export function defaultPriority(event: string): number {
  if (event === 'EAN') return 0;
  return EXPEDITED.includes(event) ? 1 : LEVELS[eventInfo(event).significance];
}

/** Higher is graver. An order to leave is graver than any other of its level. */
export const rankOf = (code: string): number => Number(code === 'EVI') - 2 * defaultPriority(code);

/** A national test goes next (47 CFR 11.51(m)), and so does a monthly test whose hour is running out (11.61(a)(1)). */
function level(alert: Alert): number {
  if (eventOf(alert) === 'NPT') return 0.25;
  return alert.isOverdue ? 0.5 : alert.priority;
}

/** By level, then first in, first out (DHS recommendations 2.1.2). */
export const inTurn = (a: Alert, b: Alert): number =>
  level(a) - level(b) || (a.turn ?? a.id) - (b.turn ?? b.id) || a.id - b.id;
