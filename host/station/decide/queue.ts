// The alerts that wait, the one on air, and those that have lately ended. No I/O and no clock.

import { MAX_DELAY_S } from '../../config/rule.js';
import { TocsinError } from '../../errors.js';
import type { HazardEnd } from '../../store/details.js';
import type { EntryFacts } from '../../store/entry.js';
import {
  type Alert,
  about,
  type Copy,
  type Ending,
  eventOf,
  isImmediate,
  isOnAir,
  isPreparing,
  isWaiting,
  type StoredAlert,
} from '../alert.js';
import type { Cause, Causes, Likeness } from '../causes.js';
import type { Moment } from '../time/clock.js';
import { DAY_MS } from '../time/week.js';
import { bestCopy } from './best-copy.js';
import { type Decisions, subjectOf } from './events.js';
import { keyOf } from './messages.js';
import { inTurn } from './priority.js';
import { type Acceptance, LAST_CHANCE_MS, overdueTime, releaseTime } from './rules.js';

/** The entries that say no more of an alert than which it is. */
type AlertEvent = Exclude<Ending, 'sent'> | 'queued' | 'held' | 'forwarded' | 'interrupted' | 'notice';

export interface Turn {
  alert: Alert;
  copy: Copy;
}

export interface Gates {
  holdOff: boolean;
  clockInDoubt: boolean;
  /** The poll that 47 CFR 11.55(c) asks for has not been made yet. */
  awaitsCapPoll(alert: Alert): boolean;
}

/** How long an alert keeps its place while its audio is made. After that, those behind it may pass. */
const KEEPS_PLACE_MS = 5000;
const NATIONAL_KEEPS_PLACE_MS = 30_000;
/** A fault that recurs whenever one alert airs must not fill the air with its header, or block those behind it. */
const PROMPT_ATTEMPTS = 10;
const ATTEMPT_GAP_MS = 60_000;
const MAX_COPIES = 16;
const MAX_REMEMBERED = 5000;

const overdueAt = (alert: Alert): number =>
  alert.isOverdue || (alert.state === 'held' && alert.releaseMs === undefined)
    ? Infinity
    : overdueTime(eventOf(alert), alert.receivedMs, alert.expiresMs);

/** When a waiting alert must next be looked at. */
const dueTime = (alert: Alert): number =>
  Math.min(alert.expiresMs, overdueAt(alert), (alert.state === 'held' && alert.releaseMs) || Infinity);

export class Queue {
  readonly #open: StoredAlert[];
  #closed: Alert[];
  readonly #byHazard = new Map<number, Alert[]>();
  /** Nothing expires or falls due before this. */
  #dueMs = -Infinity;

  /** Alerts from before a reboot. Their times are by another clock, and how long the power was off is unknown. */
  readonly #fromEarlierBoot: WeakSet<Alert>;

  constructor(
    saved: Alert[],
    isSameBoot: boolean,
    private readonly newId: () => number,
    private readonly out: Decisions,
  ) {
    this.#fromEarlierBoot = new WeakSet(isSameBoot ? [] : saved);
    const isOpen = (alert: Alert) => isWaiting(alert) || isOnAir(alert);
    this.#open = saved.filter(isOpen).sort(inTurn);
    this.#closed = saved.filter((alert) => !isOpen(alert));
    for (const alert of this.#open) this.#byHazard.set(alert.hazard.id, [...this.about(alert.hazard.id), alert]);
  }

  /** Those that wait or are on air, in the order of their turns. */
  get open(): readonly Alert[] {
    return this.#open;
  }

  get all(): Alert[] {
    return [...this.#open, ...this.#closed];
  }

  /** The open alerts of one hazard. */
  about(hazardId: number): readonly Alert[] {
    return this.#byHazard.get(hazardId) ?? [];
  }

  /** It takes the turn of the alerts that it replaces, and goes no later than they would have. */
  add(
    copy: Copy,
    hazard: Alert['hazard'],
    acceptance: Acceptance,
    nowMs: number,
    replaced: readonly Alert[] = [],
  ): Alert {
    const { action, causes, ...terms } = acceptance;
    const state = action === 'hold' ? 'held' : 'queued';
    const id = this.newId();
    const alert: StoredAlert = { id, hazard, copies: [copy], state, ...terms, receivedMs: nowMs, attempts: 0 };
    for (const old of replaced) {
      alert.turn = Math.min(alert.turn ?? id, old.turn ?? old.id);
      alert.priority = Math.min(alert.priority, Math.max(1, old.priority));
      alert.places = [...new Set([...alert.places, ...old.places])];
      if (old.byOperator || old.state === 'queued')
        Object.assign(alert, { state: old.state, byOperator: old.byOperator });
      if (old.state === 'queued') alert.notBeforeMs = Math.min(alert.notBeforeMs, old.notBeforeMs);
      if (!this.#fromEarlierBoot.has(old)) {
        alert.receivedMs = Math.min(alert.receivedMs, old.receivedMs);
        alert.releaseMs &&= Math.min(alert.releaseMs, old.releaseMs ?? Infinity);
      }
      this.end(old, 'updated', { is: 'replaced', byId: id });
    }
    this.#enter(alert);
    this.#byHazard.set(hazard.id, [...this.about(hazard.id), alert]);
    this.#move(alert, alert.state);
    this.#log(alert, alert.state === 'held' ? 'held' : 'queued', causes);
    return alert;
  }

  /** Returns whether the copy was kept. */
  join(alert: StoredAlert, copy: Copy, acceptance: Acceptance, nowMs: number, likeness: Likeness): boolean {
    const { action, notBeforeMs, expiresMs, releaseMs, priority } = acceptance;
    // A waiting alert from before a reboot is being broadcast now, so it is current. It is not delayed a second time.
    if (copy.via !== 'cap' && this.#fromEarlierBoot.delete(alert))
      Object.assign(alert, { receivedMs: nowMs, notBeforeMs: nowMs, expiresMs, releaseMs });
    const isRepeat = copy.capId && alert.copies.some((each) => keyOf(each) === keyOf(copy));
    // A copy that a rule would hold must not air merely because another copy was accepted.
    const isLesser = action === 'hold' && alert.state !== 'held';
    const isKept = !isRepeat && !isLesser && alert.copies.length < MAX_COPIES;
    if (isKept) alert.copies = [...alert.copies, copy];
    const isPreferred = isKept && isWaiting(alert) && copy.via === 'cap' && !alert.copies[0].capId;
    const preference: Cause[] = isPreferred ? [{ is: 'cap-preferred' }] : [];
    this.#log(alert, 'duplicate', [{ is: 'copy', ...likeness }, ...preference], copy);
    this.save(alert);
    if (!isWaiting(alert)) return isKept;
    const isReleased = alert.state === 'held' && !alert.byOperator && action === 'relay';
    if (!alert.byOperator && action === 'relay') {
      this.#leave(alert);
      alert.notBeforeMs = isReleased ? notBeforeMs : Math.min(alert.notBeforeMs, notBeforeMs);
      alert.priority = Math.min(alert.priority, priority);
      if (isReleased && isKept) alert.copies = [copy, ...alert.copies.slice(0, -1)];
      this.#enter(alert);
    }
    this.#move(alert, isReleased ? 'queued' : alert.state);
    if (isReleased) this.#log(alert, 'queued', acceptance.causes);
    return isKept;
  }

  /** Call it after changing an alert in a way that does not touch its turn. */
  save(alert: Alert): void {
    this.out.add({ type: 'alert', id: alert.id, alert });
  }

  /** Two hazards have proved to be one. */
  moveAlerts(fromId: number, hazard: Alert['hazard']): void {
    const alerts = this.about(fromId);
    if (!this.#byHazard.delete(fromId)) return;
    this.#byHazard.set(hazard.id, [...this.about(hazard.id), ...alerts]);
    for (const alert of alerts) this.save(Object.assign(alert, { hazard }));
  }

  /** Its hazard has ended. What is on air plays to its EOM (ECIG 3.8.2, 3.8.3). */
  withdraw(alert: StoredAlert, end: HazardEnd): void {
    const ending = end === 'updated' ? 'updated' : 'cancelled';
    if (isWaiting(alert)) this.end(alert, ending, { is: end, of: 'waiting alert' });
    else if (!alert.withdrawn) {
      alert.withdrawn = ending;
      this.save(alert);
      this.#log(alert, 'notice', [{ is: end, of: 'alert on air' }]);
    }
  }

  /** An alert from before a reboot may be days old, so it neither airs nor expires until the clock can be believed. */
  awaitsClock(alert: Alert, clockInDoubt: boolean): boolean {
    return clockInDoubt && this.#fromEarlierBoot.has(alert);
  }

  /** Expires and releases what is due. Returns the alerts that expired with no one holding them. */
  passTime({ nowMs, clockInDoubt }: Moment): Alert[] {
    const missed: Alert[] = [];
    if (nowMs < this.#dueMs) return missed;
    this.#dueMs = Infinity;
    for (const alert of this.#open.filter(isWaiting)) {
      const isDue = !this.awaitsClock(alert, clockInDoubt) && nowMs >= dueTime(alert);
      if (isDue && nowMs > alert.expiresMs) {
        if (alert.state === 'queued') missed.push(alert);
        this.end(alert, 'expired', { is: 'waited-too-long', state: alert.state });
      } else if (isDue) this.#fallDue(alert, nowMs);
      if (isWaiting(alert)) this.#dueMs = Math.min(this.#dueMs, dueTime(alert));
    }
    return missed;
  }

  forgetOld(nowMs: number): void {
    const excess = this.#closed.length - MAX_REMEMBERED;
    const isOld = (alert: Alert, index: number) =>
      !alert.owesEom && (index < excess || nowMs > alert.expiresMs + DAY_MS);
    for (const alert of this.#closed.filter(isOld)) this.out.add({ type: 'alert', id: alert.id });
    this.#closed = this.#closed.filter((alert, index) => !isOld(alert, index));
  }

  /** The clock was set. Each alert keeps the time that it had left. */
  shift(byMs: number): void {
    const alerts: StoredAlert[] = this.all.filter((each) => !this.#fromEarlierBoot.has(each));
    for (const alert of alerts) {
      alert.receivedMs += byMs;
      alert.notBeforeMs += byMs;
      alert.expiresMs += byMs;
      if (alert.releaseMs !== undefined) alert.releaseMs += byMs;
      if (alert.startedMs !== undefined) alert.startedMs += byMs;
      this.save(alert);
    }
    this.#dueMs = -Infinity;
  }

  /** Whether it waits only for its turn and its audio, and not for an operator, a delay, the clock or the switch. */
  mayAir(alert: Alert, nowMs: number, { holdOff, clockInDoubt }: Omit<Gates, 'awaitsCapPoll'>): boolean {
    if (alert.state !== 'queued' || nowMs < alert.notBeforeMs || nowMs > alert.expiresMs) return false;
    if (this.awaitsClock(alert, clockInDoubt)) return false;
    // A hold-off switch that sticks must not make the station lose an alert.
    const mayWait = nowMs < Math.min(alert.receivedMs + MAX_DELAY_S * 1000, alert.expiresMs - LAST_CHANCE_MS);
    return !(holdOff && mayWait && !alert.isOverdue && !isImmediate(eventOf(alert)));
  }

  /** What should air next. */
  next(nowMs: number, gates: Gates): Turn | undefined {
    for (const alert of this.#open) {
      if (!this.mayAir(alert, nowMs, gates)) continue;
      const copy = bestCopy(alert, nowMs);
      if (copy && (copy.via === 'cap' || !gates.awaitsCapPoll(alert))) return { alert, copy };
      const keepsPlaceMs = isImmediate(eventOf(alert)) ? NATIONAL_KEEPS_PLACE_MS : KEEPS_PLACE_MS;
      if (alert.copies.some(isPreparing) && nowMs - alert.receivedMs < keepsPlaceMs) return undefined;
    }
    return undefined;
  }

  begin(alert: StoredAlert, nowMs: number): void {
    alert.attempts++;
    alert.startedMs = nowMs;
    alert.owesEom = true;
    delete alert.isFragment;
    this.#move(alert, 'airing');
  }

  /** The message has played whole, so it must not air again whatever happens now. */
  closing(alert: Alert): void {
    this.#move(alert, 'closing');
  }

  /** It was cut short. Unless `repeat` is false, it takes its old place again. */
  interrupt(alert: StoredAlert, cause: Cause, nowMs: number, repeat = true): void {
    delete alert.isFragment;
    if (alert.attempts >= PROMPT_ATTEMPTS && !isImmediate(eventOf(alert))) alert.notBeforeMs = nowMs + ATTEMPT_GAP_MS;
    this.#move(alert, 'queued');
    this.#log(alert, 'interrupted', repeat && !alert.withdrawn ? [cause, { is: 'airs-again' }] : [cause]);
    if (alert.withdrawn) this.end(alert, alert.withdrawn, { is: 'withdrawn-on-air', how: alert.withdrawn });
    else if (!repeat) this.end(alert, 'aborted', { is: 'not-repeated' });
  }

  forward(id: number, by: string, nowMs: number): void {
    const alert = this.waiting(id);
    alert.notBeforeMs = Math.min(alert.notBeforeMs, nowMs);
    alert.byOperator = true;
    this.#fromEarlierBoot.delete(alert);
    this.#move(alert, 'queued');
    this.#log(alert, 'forwarded', [{ is: 'operator', by }]);
  }

  hold(id: number, by: string): void {
    const alert = this.waiting(id);
    const event = eventOf(alert);
    if (isImmediate(event))
      throw new TocsinError(`${event} cannot be held: it must air at once. Abort it if it is false.`);
    if (alert.isOverdue) throw new TocsinError('This monthly test cannot be held: its 60 minutes are nearly up.');
    alert.byOperator = true;
    alert.releaseMs = releaseTime(event, alert.receivedMs, alert.expiresMs);
    this.#move(alert, 'held');
    this.#log(alert, 'held', [{ is: 'operator', by }]);
  }

  waiting(id: number): StoredAlert {
    const alert = this.#open.find((each) => each.id === id && isWaiting(each));
    if (alert) return alert;
    throw new TocsinError(`Alert ${id} is not waiting: it may have aired or expired. Look at the queue again.`);
  }

  /** The caller logs one that was sent. */
  end(alert: Alert, ...[ending, cause]: ['sent'] | [Exclude<Ending, 'sent'>, Cause]): void {
    this.#leave(alert);
    const others = this.about(alert.hazard.id).filter((each) => each !== alert);
    if (others.length) this.#byHazard.set(alert.hazard.id, others);
    else this.#byHazard.delete(alert.hazard.id);
    this.#closed.push(alert);
    // An ended alert keeps only what is needed to recognize a duplicate.
    for (const copy of alert.copies)
      Object.assign(copy, { text: '', content: { is: 'ready', quality: 'codes', tone: false } });
    this.#move(alert, ending);
    if (ending !== 'sent') this.#log(alert, ending, [cause]);
    this.out.add({ type: 'left', alert });
  }

  #log(alert: Alert, event: AlertEvent, causes: Causes, copy = alert.copies[0]): void {
    this.out.log({ event, ...subjectOf(copy), ...about(alert, copy) } as EntryFacts, ...causes);
  }

  #move(alert: StoredAlert, state: Alert['state']): void {
    alert.state = state;
    if (isWaiting(alert)) this.#dueMs = Math.min(this.#dueMs, dueTime(alert));
    this.save(alert);
  }

  #fallDue(alert: Alert, nowMs: number): void {
    const isOverdue = nowMs >= overdueAt(alert);
    if (alert.state === 'held' && (isOverdue || nowMs >= (alert.releaseMs ?? Infinity))) {
      this.#move(alert, 'queued');
      this.#log(alert, 'forwarded', [{ is: 'monthly-test', goesNext: false }]);
    }
    if (!isOverdue) return;
    this.#leave(alert);
    Object.assign(alert, { isOverdue, notBeforeMs: Math.min(alert.notBeforeMs, nowMs) });
    this.#enter(alert);
    this.save(alert);
    this.#log(alert, 'notice', [{ is: 'monthly-test', goesNext: true }]);
  }

  /** Where it stands, or would stand, among the open alerts. */
  #placeOf(alert: Alert): number {
    let [low, high] = [0, this.#open.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (inTurn(this.#open[middle] as Alert, alert) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #enter(alert: Alert): void {
    this.#open.splice(this.#placeOf(alert), 0, alert);
  }

  #leave(alert: Alert): void {
    const place = this.#placeOf(alert);
    if (this.#open[place] === alert) this.#open.splice(place, 1);
  }
}
