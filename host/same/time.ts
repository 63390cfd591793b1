// The two time fields of a header: JJJHHMM, which has no year, and TTTT (47 CFR 11.31(c)).

import { TocsinError } from '../errors.js';

const MINUTE_MS = 60_000;
const MAX_DURATION_MINUTES = 99 * 60 + 30;
/** 47 CFR 11.33(a)(10): how far ahead of the receiver's clock an issue time may be. */
export const EARLY_ALLOWANCE_MS = 15 * MINUTE_MS;

interface TimeFields {
  issued: string;
  duration: string;
}

export interface HeaderTimes {
  issuedAt: Date;
  expiresAt: Date;
}

export function isValidIssueTime(issued: string): boolean {
  const day = Number(/^(\d{3})(?:[01]\d|2[0-3])[0-5]\d$/.exec(issued)?.[1]);
  return day >= 1 && day <= 366;
}

/** Whether TTTT may be sent: quarter hours up to an hour, then half hours. */
export function isValidDuration(duration: string): boolean {
  return typeof duration === 'string' && /^(?:0015|0045|(?!0000)\d\d[03]0)$/.test(duration);
}

/** The minutes in any TTTT, valid or not. */
export function durationMinutes(duration: string): number {
  return Number(duration.slice(0, 2)) * 60 + Number(duration.slice(2));
}

/** The shortest valid TTTT that covers `minutes`, from 0015 to at most 9930. */
export function formatDuration(minutes: number): string {
  if (Number.isNaN(Number(minutes))) throw new TocsinError('A duration must be a number of minutes.');
  const step = minutes <= 45 ? 15 : 30;
  const rounded = Math.min(Math.max(Math.ceil(minutes / step) * step, 15), MAX_DURATION_MINUTES);
  return String(Math.floor(rounded / 60) * 100 + (rounded % 60)).padStart(4, '0');
}

/** JJJHHMM for a moment. Seconds are dropped. */
export function formatIssueTime(time: Date): string {
  if (Number.isNaN(time.getTime())) throw new TocsinError('The issue time is not a valid date.');
  const day = Math.floor((time.getTime() - Date.UTC(time.getUTCFullYear(), 0, 0)) / (24 * 60 * MINUTE_MS));
  return String(day * 10_000 + time.getUTCHours() * 100 + time.getUTCMinutes()).padStart(7, '0');
}

/** When a header was issued and when it expires, in the year that is nearest to `now`. Undefined if it gives no real time. */
export function headerTimes({ issued, duration }: TimeFields, now: Date): HeaderTimes | undefined {
  if (!isValidIssueTime(issued)) return undefined;
  const [day, hour, minute] = [issued.slice(0, 3), issued.slice(3, 5), issued.slice(5)].map(Number);
  const distanceMs = (time: Date): number => Math.abs(time.getTime() - now.getTime());
  let issuedAt: Date | undefined;
  // Four years either way always reach a leap year, which day 366 needs.
  for (let year = now.getUTCFullYear() - 4; year <= now.getUTCFullYear() + 4; year++) {
    const time = new Date(Date.UTC(year, 0, day, hour, minute));
    if (time.getUTCFullYear() === year && (!issuedAt || distanceMs(time) < distanceMs(issuedAt))) issuedAt = time;
  }
  return issuedAt && { issuedAt, expiresAt: new Date(issuedAt.getTime() + durationMinutes(duration) * MINUTE_MS) };
}

/**
 * Where `now` lies against the valid period of 47 CFR 11.33(a)(10). `unknown` is no reason to drop an alert:
 * Mexico's earthquake warnings never give a readable time.
 */
export function timeStatus(header: TimeFields, now: Date): 'early' | 'current' | 'expired' | 'unknown' {
  const times = headerTimes(header, now);
  if (!times) return 'unknown';
  if (now.getTime() < times.issuedAt.getTime() - EARLY_ALLOWANCE_MS) return 'early';
  return now.getTime() > times.expiresAt.getTime() ? 'expired' : 'current';
}
