// Picks the moment for a Required Weekly Test: at random, as 47 CFR 11.61(a)(2) asks. No I/O and no clock.

import { DAYS, type WeeklyTestConfig } from '../../config/weekly-test.js';
import { localMoment, type Week } from './week.js';

/** Any of these, sent, stands for the week's test (47 CFR 11.61(a)(2), (a)(3)). */
export const TEST_EVENTS = ['RWT', 'RMT', 'NPT'];

/** What is left of the week's allowed hours. */
export function testWindows(config: WeeklyTestConfig, week: Week, zone: string | undefined, nowMs: number) {
  return DAYS.flatMap((day, index) => {
    const at = (minute: number) => localMoment(week.date, index * 24 * 60 + minute, zone);
    const [fromMs, toMs] = [Math.max(at(config.from), nowMs), at(config.to)];
    return config.days.includes(day) && fromMs < toMs ? [{ fromMs, toMs }] : [];
  });
}

/** `chance` is uniform from 0 up to 1. Undefined if no allowed time is left. */
export function drawTestTime(windows: ReturnType<typeof testWindows>, chance: number): number | undefined {
  let leftMs = chance * windows.reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
  for (const { fromMs, toMs } of windows) {
    if (leftMs < toMs - fromMs) return Math.floor(fromMs + leftMs);
    leftMs -= toMs - fromMs;
  }
  return undefined;
}
