// Keeps what each audience was last told, once that was delivered, and says what it is owed. No I/O and no clock.

import type { Config } from '../../config/schema.js';
import { URGENCIES } from '../../devices/notices/notice.js';
import { placesOverlap } from '../../same/match.js';
import { inQuietHours } from '../../wea/quiet.js';
import { type Audience, audiencesOf, type LastAlert, type StationTold } from '../audience.js';
import type { Hazard, LastWord } from '../hazard.js';
import type { Alarm } from '../services.js';
import type { Moment } from '../time/clock.js';
import { zoneOf } from '../time/wall-clock.js';
import { MINUTE_MS, type Week, weekOf } from '../time/week.js';
import type { Decisions } from './events.js';
import type { Hazards } from './hazards.js';
import { type Evidence, hazardsOwed, type Owed, wordsTo } from './owed.js';

/** What the running station knows, and the decider does not. */
export interface Surroundings extends Omit<Evidence, 'arrivalOf'> {
  alarms: readonly Alarm[];
  /**
   * For an alarm that is not raised: `cleared` if its cause was seen to go, or `not raised` if it had time to return
   * and did not.
   */
  quietOf(name: string): 'cleared' | 'not raised' | undefined;
}

/** Each is the most urgent first. `later` are held back by quiet hours, or for a little while. */
export interface Debts {
  now: Owed[];
  later: Owed[];
}

/** An audience hears that the same alarm is over at most once in this time. The alarm's return is never put off. */
const ALARM_GAP_MS = 60 * MINUTE_MS;
/** The week's report goes on Sunday morning. */
const REPORT_AFTER_MS = 9 * 60 * MINUTE_MS;
/** The order among notices of one urgency. An all-clear goes after any news of a hazard. */
const KINDS: Owed['is'][] = ['hazard', 'alarm', 'all-clear', 'report', 'audio'];

export class Audiences {
  #audiences: Audience[] = [];
  #zone = 'UTC';
  /** The week whose start made the last report due. */
  #week: Week | undefined;
  /** When each audience was last told that an alarm was over, in steady time. */
  readonly #overMs = new Map<string, number>();

  constructor(
    private readonly told: StationTold,
    private readonly hazards: Hazards,
    private readonly out: Decisions,
  ) {}

  get places(): string[] {
    return this.#audiences.flatMap(({ locations }) => locations);
  }

  get lastAlert(): LastAlert | undefined {
    return this.told.lastAlert;
  }

  set lastAlert(lastAlert: LastAlert) {
    this.told.lastAlert = lastAlert;
    this.#save();
  }

  configure(config: Config): void {
    this.#audiences = audiencesOf(config);
    this.#zone = zoneOf(config);
    this.#week = undefined;
  }

  /** An audience is owed the reports that fall due after it first asks for them. */
  tick({ nowMs, clockInDoubt }: Moment): void {
    const timeMs = nowMs - REPORT_AFTER_MS;
    if (clockInDoubt || (this.#week && timeMs >= this.#week.startMs && timeMs < this.#week.endMs)) return;
    this.#week = weekOf(timeMs, this.#zone);
    const before = JSON.stringify(this.told);
    for (const audience of this.#audiences) {
      const memory = this.#memoryOf(audience);
      memory.week = audience.weekly_report ? (memory.week ?? this.told.week ?? this.#week.date) : undefined;
    }
    if (this.#audiences.length) this.told.week = this.#week.date;
    if (JSON.stringify(this.told) !== before) this.#save();
  }

  owed(key: string, moment: Moment, around: Surroundings & Evidence): Debts {
    const audience = this.#audiences.find((each) => each.key === key);
    if (!audience) return { now: [], later: [] };
    const { nowMs, clockInDoubt } = moment;
    const debts = [
      ...hazardsOwed(audience, this.hazards.followed, moment, around),
      ...(audience.alarms ? this.#alarmsOwed(audience, moment, around) : []),
      ...(clockInDoubt ? [] : this.#reportOwed(audience)),
    ].sort(
      (a, b) =>
        URGENCIES.indexOf(a.urgency) - URGENCIES.indexOf(b.urgency) || KINDS.indexOf(a.is) - KINDS.indexOf(b.is),
    );
    const hours = debts.length > 0 && !clockInDoubt && audience.quiet_hours;
    const isQuiet = hours && inQuietHours({ ...hours, timeZone: this.#zone }, nowMs);
    const isDue = ({ dueMs = -Infinity, pressingMs = Infinity }: Owed) =>
      nowMs >= dueMs && (!isQuiet || nowMs >= pressingMs);
    return { now: debts.filter(isDue), later: debts.filter((owed) => !isDue(owed)) };
  }

  /** Remembers that the audience has been told this. */
  settle(key: string, owed: Owed, { steadyMs }: Moment): void {
    const audience = this.#audiences.find((each) => each.key === key);
    if (!audience) return;
    if (owed.is === 'hazard') this.#revise(audience, owed.hazard, owed.word.places, () => undefined, owed.word);
    else if (owed.is === 'audio')
      this.#revise(audience, owed.hazard, owed.places, (word) => ({ ...word, hasAudio: true }));
    else if (owed.is === 'all-clear')
      for (const { hazard, standing } of owed.ended)
        this.#revise(audience, hazard, [standing.place], (word) => ({ ...word, endMs: standing.atMs, isOver: true }));
    else {
      const memory = this.#memoryOf(audience);
      if (owed.is === 'report') memory.week = owed.week;
      else if (owed.alarm) memory.alarms[owed.name] = { header: owed.alarm.header };
      else {
        delete memory.alarms[owed.name];
        this.#overMs.set(`${key} ${owed.name}`, steadyMs);
      }
      this.#save();
    }
  }

  /** Replaces what it was told of some places. The hazard may have joined another while the notice was on its way. */
  #revise(
    audience: Audience,
    old: Hazard,
    places: string[],
    change: (word: LastWord) => LastWord | undefined,
    ...added: LastWord[]
  ): void {
    const hazard = this.hazards.get(old.id) ?? this.hazards.find(old.messages[0]?.key ?? '')?.hazard;
    if (!hazard) return;
    // What was told for a whole state is not split when one county has news.
    const isAmong = (own: string) =>
      places.some((place) => own === place || (!own.endsWith('000') && placesOverlap(own, place)));
    const words = wordsTo(audience, hazard).flatMap((word) => [
      { ...word, places: word.places.filter((own) => !isAmong(own)) },
      change({ ...word, places: word.places.filter(isAmong) }) ?? [],
    ]);
    hazard.told.audiences[audience.key] = [...words.flat().filter((word) => word.places.length), ...added];
    this.hazards.save(hazard);
  }

  #alarmsOwed(audience: Audience, { nowMs, steadyMs }: Moment, { alarms, quietOf }: Surroundings): Owed[] {
    const told = this.#memoryOf(audience).alarms;
    const raised = alarms
      .filter(({ name, header }) => name !== audience.alarm && (!told[name] || told[name].header !== header))
      .map((alarm): Owed => ({ is: 'alarm', id: `alarm ${alarm.name}`, urgency: 'normal', name: alarm.name, alarm }));
    const over = Object.keys(told).flatMap((name): Owed | never[] => {
      const quiet = !alarms.some((alarm) => alarm.name === name) && quietOf(name);
      if (!quiet) return [];
      const waitMs = (this.#overMs.get(`${audience.key} ${name}`) ?? -Infinity) + ALARM_GAP_MS - steadyMs;
      return {
        is: 'alarm',
        id: `over ${name}`,
        urgency: 'low',
        dueMs: nowMs + waitMs,
        name,
        wasCleared: quiet === 'cleared',
      };
    });
    return [...raised, ...over];
  }

  #reportOwed(audience: Audience): Owed[] {
    const [week, told] = [this.#week, this.#memoryOf(audience).week];
    if (!week || told === undefined || told >= week.date) return [];
    return [{ is: 'report', id: `week ${week.date}`, urgency: 'low', week: week.date, endMs: week.startMs }];
  }

  #memoryOf({ key, tableKey = key }: Audience): StationTold['audiences'][string] {
    const { audiences } = this.told;
    audiences[key] ??= structuredClone(audiences[tableKey] ?? { alarms: {} });
    return audiences[key];
  }

  #save(): void {
    this.out.add({ type: 'told', told: this.told });
  }
}
