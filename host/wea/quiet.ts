// Do-not-disturb hours.

import { parseZone } from '../cap/local-time.js';

export interface QuietHours {
  /** HH:MM on the 24-hour clock. The span may pass midnight. */
  from: string;
  to: string;
  /** Such as `America/Chicago`. */
  timeZone: string;
}

const CLOCK = /^([01]\d|2[0-3]):[0-5]\d$/;

// Making a format costs far more than using one, and a receiver has one zone.
let last: { timeZone: string; format: Intl.DateTimeFormat } | undefined;

function clockIn(zone: string, timeMs: number): string {
  // Node 20's Intl takes no offsets.
  const offsetMinutes = /^[+-]/.test(zone) ? Number(parseZone(zone)) : undefined;
  const timeZone = offsetMinutes === undefined ? zone : 'UTC';
  if (last?.timeZone !== timeZone) {
    const format = new Intl.DateTimeFormat('en-GB', { timeZone, hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });
    last = { timeZone, format };
  }
  return last.format.format(timeMs + (offsetMinutes ?? 0) * 60_000);
}

export function isQuietHours(value: unknown): value is QuietHours {
  const { from = '', to = '', timeZone } = (value ?? {}) as Partial<QuietHours>;
  try {
    return CLOCK.test(from) && CLOCK.test(to) && typeof timeZone === 'string' && CLOCK.test(clockIn(timeZone, 0));
  } catch {
    return false;
  }
}

export function inQuietHours({ from, to, timeZone }: QuietHours, nowMs: number): boolean {
  const clock = clockIn(timeZone, nowMs);
  return from <= to ? clock >= from && clock < to : clock >= from || clock < to;
}
