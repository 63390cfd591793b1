// Sends the Required Weekly Test at its random moment, and draws another if that one was missed.

import { createHash } from 'node:crypto';
import type { Config } from '../../config/schema.js';
import type { Entry } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import type { Services } from '../services.js';
import type { Moment } from './clock.js';
import { drawTestTime, TEST_EVENTS, testWindows } from './schedule.js';
import { MINUTE_MS, type Week, weekOf } from './week.js';

interface Plan {
  week: string;
  /** The settings that it was drawn under. */
  settings: string;
  /** Null when no allowed time is left. */
  dueMs: number | null;
  isQueued?: true;
}

/** Later than this, the station was down at the time, and it may now be outside the allowed hours. */
const LATE_MS = MINUTE_MS;
/** A queued test has expired by then. */
const UNSENT_MS = 16 * MINUTE_MS;

export class WeeklyTest {
  #config: Config | undefined;
  #plan: Plan | undefined;
  #sentMs: number;
  #week: Week | undefined;

  constructor(
    private readonly services: Services,
    private readonly journal: Journal,
    private readonly send: () => void,
  ) {
    this.#plan = journal.setting('weeklyTestPlan');
    this.#sentMs = journal.setting('testSentMs') ?? 0;
  }

  get nextAt(): string | null {
    const { dueMs, isQueued } = this.#plan ?? {};
    return this.#config?.weekly_test && dueMs && !isQueued && !this.#isDone() ? new Date(dueMs).toISOString() : null;
  }

  async configure(config: Config): Promise<void> {
    this.#config = config;
    this.#week = undefined;
  }

  notice({ event, code = '', time }: Entry): void {
    if (event !== 'sent' || !TEST_EVENTS.includes(code)) return;
    this.#sentMs = Date.parse(time);
    this.journal.setSetting('testSentMs', this.#sentMs);
  }

  /** A test would carry the wrong time, so none is sent while the clock is in doubt. */
  tick({ nowMs, clockInDoubt }: Moment): void {
    const { weekly_test: config, station } = this.#config ?? {};
    if (!config || !station || clockInDoubt) return;
    if (!this.#week || nowMs < this.#week.startMs || nowMs >= this.#week.endMs)
      this.#week = weekOf(nowMs, station.time_zone);
    if (this.#isDone()) return;
    const [week, plan, settings] = [this.#week, this.#plan, JSON.stringify([config, station.time_zone])];
    const lateMs = nowMs - (plan?.dueMs ?? Infinity);
    if (plan?.week !== week.date || plan.settings !== settings || lateMs > (plan.isQueued ? UNSENT_MS : LATE_MS)) {
      // A hash in place of a generator, so that a replay draws the same moment each time.
      const chance = createHash('sha256').update(`${station.id} ${nowMs}`).digest().readUInt32BE() / 2 ** 32;
      const dueMs = drawTestTime(testWindows(config, week, station.time_zone, nowMs), chance) ?? null;
      this.#save({ week: week.date, settings, dueMs });
      const reason = dueMs
        ? `the weekly test is due at ${new Date(dueMs).toISOString()}`
        : 'no allowed time is left for a test this week';
      this.services.log({ event: 'scheduled', reason });
    } else if (lateMs >= 0 && !plan.isQueued) {
      this.#save({ ...plan, isQueued: true });
      this.send();
    }
  }

  #isDone(): boolean {
    return this.#week !== undefined && this.#sentMs >= this.#week.startMs && this.#sentMs < this.#week.endMs;
  }

  #save(plan: Plan): void {
    this.#plan = plan;
    this.journal.setSetting('weeklyTestPlan', plan);
  }
}
