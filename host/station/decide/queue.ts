// The alerts that wait, the one on air, and those that are remembered so as not to air twice. No I/O and no clock:
// each change is reported with its reason, and the caller stores it.

import type { CapId } from '../../cap/alert.js';
import { applyReferences, judgeDuplicate } from '../../cap/duplicates.js';
import { MAX_DELAY_S } from '../../config/rule.js';
import { TocsinError } from '../../errors.js';
import type { EntryEvent } from '../../store/entry.js';
import { type Alert, type Copy, type Ending, eventOf, isImmediate, isOnAir, isWaiting, QUALITIES } from '../alert.js';
import type { Moment } from '../time/clock.js';
import { DAY_MS } from '../time/week.js';
import { type Acceptance, LAST_CHANCE_MS, releaseTime } from './rules.js';

export interface QueueListener {
  /** `copy` is the one concerned, if not the first. With no `event`, there is nothing to log. */
  changed(alert: Alert, event?: EntryEvent, reason?: string, copy?: Copy): void;
  forgotten(alert: Alert): void;
}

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
/** The "reasonable time" of 47 CFR 11.55(c) for a CAP copy's content, when an audio copy could air in its place. */
const CAP_CONTENT_WAIT_MS = 45_000;
/** A fault that recurs whenever one alert airs must not fill the air with its header, or block those behind it. */
const PROMPT_ATTEMPTS = 10;
const ATTEMPT_GAP_MS = 60_000;
const MAX_COPIES = 16;
const MAX_REMEMBERED = 5000;

const rank = ({ content }: Copy): number => (content.is === 'ready' ? QUALITIES.indexOf(content.quality) : -1);
const inTurn = (a: Alert, b: Alert): number => a.priority - b.priority || a.id - b.id;

/** The copy to air now, or undefined if a better one is worth waiting for. */
function bestCopy(alert: Alert, nowMs: number): Copy | undefined {
  const having = (is: Copy['content']['is']) => alert.copies.filter(({ content }) => content.is === is);
  const [best] = having('ready').sort((a, b) => rank(b) - rank(a));
  const isWhole = best && rank(best) >= QUALITIES.indexOf('whole');
  if (isImmediate(eventOf(alert))) return isWhole ? best : (having('streaming')[0] ?? having('recording')[0] ?? best);
  if (best && rank(best) === QUALITIES.indexOf('own')) return best;
  if (having('preparing').length && nowMs - alert.receivedMs < CAP_CONTENT_WAIT_MS) return undefined;
  return isWhole || !having('recording').length ? best : undefined;
}

export class Queue {
  #open: Alert[];
  #closed: Alert[];
  readonly #listener: QueueListener;

  /** Alerts from before a reboot. Their times are by another clock, and how long the power was off is unknown. */
  readonly #fromEarlierBoot: WeakSet<Alert>;

  constructor(saved: Alert[], listener: QueueListener, isSameBoot = true) {
    this.#fromEarlierBoot = new WeakSet(isSameBoot ? [] : saved);
    this.#open = saved.filter((alert) => isWaiting(alert) || isOnAir(alert)).sort(inTurn);
    this.#closed = saved.filter((alert) => !this.#open.includes(alert));
    this.#listener = listener;
  }

  /** Those that wait or are on air, in the order of their turns. */
  get open(): readonly Alert[] {
    return this.#open;
  }

  get all(): Alert[] {
    return [...this.#open, ...this.#closed];
  }

  /** Returns the alert that holds the copy, or undefined if it has no use for it. */
  offer(copy: Copy, decision: Acceptance, nowMs: number, newId: () => number): Alert | undefined {
    const found = this.#findDuplicate(copy);
    if (found && copy.via !== 'cap' && this.#fromEarlierBoot.delete(found.alert)) {
      // It is being broadcast now, which dates it by this clock.
      const { notBeforeMs, expiresMs, releaseMs } = decision;
      Object.assign(found.alert, { receivedMs: nowMs, notBeforeMs, expiresMs, releaseMs });
    }
    if (found) return this.#join(found.alert, copy, decision, found.reason);
    const { action, reason, ...terms } = decision;
    const state = action === 'hold' ? 'held' : 'queued';
    const alert: Alert = { id: newId(), copies: [copy], state, ...terms, receivedMs: nowMs, attempts: 0 };
    this.#open.push(alert);
    this.#open.sort(inTurn);
    this.#listener.changed(alert, state, reason);
    return alert;
  }

  isDuplicate(copy: Copy): boolean {
    return Boolean(this.#findDuplicate(copy));
  }

  /** A CAP Update or Cancel. What is on air plays to its EOM (ECIG 3.8.2, 3.8.3). */
  withdraw(message: { msgType?: string; supersedes: readonly CapId[] }): void {
    const ending = message.msgType === 'Cancel' ? 'cancelled' : 'updated';
    const known = this.#open.flatMap((alert) =>
      alert.copies.map(
        ({ header, capId }) => ({ alert, header, id: capId, state: isWaiting(alert) ? 'queued' : 'airing' }) as const,
      ),
    );
    for (const {
      alert: { alert },
      action,
      reason,
      clause,
    } of applyReferences(message, known)) {
      if (action !== 'remove') {
        alert.withdrawn = ending;
        this.#listener.changed(alert, 'notice', `${reason} while on air, and plays to its end (${clause})`);
      } else if (isWaiting(alert)) this.end(alert, ending, `${reason} (${clause})`);
    }
  }

  /** Such an alert neither airs nor expires until the clock can be believed: it may be days old. */
  awaitsClock(alert: Alert, clockInDoubt: boolean): boolean {
    return clockInDoubt && this.#fromEarlierBoot.has(alert);
  }

  /** Expires and releases what is due. */
  passTime({ nowMs, clockInDoubt }: Moment): void {
    for (const alert of this.#open.filter(isWaiting)) {
      if (this.awaitsClock(alert, clockInDoubt)) continue;
      if (nowMs > alert.expiresMs) {
        this.end(alert, 'expired', `it expired while ${alert.state} (47 CFR 11.33(a)(10))`);
      } else if (alert.state === 'held' && nowMs >= (alert.releaseMs ?? Infinity)) {
        this.#move(alert, 'queued', 'forwarded', 'a monthly test must air within 60 minutes (47 CFR 11.61(a)(1))');
      }
    }
  }

  forgetOld(nowMs: number): void {
    const excess = this.#closed.length - MAX_REMEMBERED;
    const isOld = (alert: Alert, index: number) =>
      !alert.owesEom && (index < excess || nowMs > alert.expiresMs + DAY_MS);
    for (const alert of this.#closed.filter(isOld)) this.#listener.forgotten(alert);
    this.#closed = this.#closed.filter((alert, index) => !isOld(alert, index));
  }

  /** The clock was set. Each alert keeps the time that it had left. */
  shift(byMs: number): void {
    for (const alert of this.all.filter((each) => !this.#fromEarlierBoot.has(each))) {
      alert.receivedMs += byMs;
      alert.notBeforeMs += byMs;
      alert.expiresMs += byMs;
      if (alert.releaseMs !== undefined) alert.releaseMs += byMs;
      this.#listener.changed(alert);
    }
  }

  /** What should air next: by priority, then first in, first out (DHS recommendations 2.1.2). */
  next(nowMs: number, { holdOff, clockInDoubt, awaitsCapPoll }: Gates): Turn | undefined {
    for (const alert of this.#open) {
      if (alert.state !== 'queued' || nowMs < alert.notBeforeMs || nowMs > alert.expiresMs) continue;
      if (this.awaitsClock(alert, clockInDoubt)) continue;
      // A switch that sticks must not lose an alert.
      const mayWait = nowMs < Math.min(alert.receivedMs + MAX_DELAY_S * 1000, alert.expiresMs - LAST_CHANCE_MS);
      if (holdOff && mayWait && !isImmediate(eventOf(alert))) continue;
      const copy = bestCopy(alert, nowMs);
      if (copy && (copy.via === 'cap' || !awaitsCapPoll(alert))) return { alert, copy };
      const isPreparing = alert.copies.some(({ content }) => content.is === 'preparing');
      if (isPreparing && nowMs - alert.receivedMs < KEEPS_PLACE_MS) return undefined;
    }
    return undefined;
  }

  begin(alert: Alert): void {
    alert.attempts++;
    alert.owesEom = true;
    this.#move(alert, 'airing');
  }

  /** The message has played whole, so it must not air again whatever happens now. */
  closing(alert: Alert): void {
    this.#move(alert, 'closing');
  }

  eomSent(alert: Alert): void {
    delete alert.owesEom;
    this.#listener.changed(alert);
  }

  /** It was cut short. Unless `repeat` is false, it takes its old place again. */
  interrupt(alert: Alert, reason: string, nowMs: number, repeat = true): void {
    if (alert.attempts >= PROMPT_ATTEMPTS && !isImmediate(eventOf(alert))) alert.notBeforeMs = nowMs + ATTEMPT_GAP_MS;
    this.#move(alert, 'queued', 'interrupted', `${reason}${repeat && !alert.withdrawn ? '; it will air again' : ''}`);
    if (alert.withdrawn) this.end(alert, alert.withdrawn, `it was ${alert.withdrawn} while on air`);
    else if (!repeat) this.end(alert, 'aborted', 'repeat_interrupted is off');
  }

  forward(id: number, by: string, nowMs: number): void {
    const alert = this.waiting(id);
    alert.notBeforeMs = Math.min(alert.notBeforeMs, nowMs);
    alert.byOperator = true;
    this.#fromEarlierBoot.delete(alert);
    this.#move(alert, 'queued', 'forwarded', `by ${by}`);
  }

  hold(id: number, by: string): void {
    const alert = this.waiting(id);
    const event = eventOf(alert);
    if (isImmediate(event))
      throw new TocsinError(`${event} cannot be held: it must air at once. Abort it if it is false.`);
    alert.byOperator = true;
    alert.releaseMs = releaseTime(event, alert.receivedMs, alert.expiresMs);
    this.#move(alert, 'held', 'held', `by ${by}`);
  }

  waiting(id: number): Alert {
    const alert = this.#open.find((each) => each.id === id && isWaiting(each));
    if (alert) return alert;
    throw new TocsinError(`Alert ${id} is not waiting: it may have aired or expired. Look at the queue again.`);
  }

  /** With no reason, the caller logs it. */
  end(alert: Alert, ending: Ending, reason?: string): void {
    this.#open = this.#open.filter((each) => each !== alert);
    this.#closed.push(alert);
    // Only what tells a duplicate is kept.
    for (const copy of alert.copies)
      Object.assign(copy, { text: '', content: { is: 'ready', quality: 'codes', tone: false } });
    this.#move(alert, ending, reason === undefined ? undefined : ending, reason);
  }

  #move(alert: Alert, state: Alert['state'], event?: EntryEvent, reason?: string): void {
    alert.state = state;
    this.#listener.changed(alert, event, reason);
  }

  /** 47 CFR 11.33(a)(10), 11.55; ECIG 3.11. */
  #findDuplicate({ header, capId }: Copy): { alert: Alert; reason: string } | undefined {
    for (const alert of this.all) {
      // What never aired for want of time bars nothing, and an Update may repeat its original's header.
      if (alert.state === 'expired' || (alert.state === 'updated' && capId)) continue;
      const known = alert.copies.map((copy) => ({ header: copy.header, id: copy.capId, state: 'aired' }) as const);
      const verdict = judgeDuplicate({ header, id: capId }, known);
      if (verdict.action === 'queue') continue;
      const fate = isWaiting(alert) ? `is ${alert.state}` : isOnAir(alert) ? 'is on air' : `was ${alert.state}`;
      return { alert, reason: `duplicate: ${verdict.reason.replace('has aired', fate)} (${verdict.clause})` };
    }
    return undefined;
  }

  /** Keeps a duplicate as a further copy, in case it proves the better one. */
  #join(alert: Alert, copy: Copy, decision: Acceptance, reason: string): Alert | undefined {
    const isRepeat =
      copy.capId && alert.copies.some(({ capId }) => JSON.stringify(capId) === JSON.stringify(copy.capId));
    // A copy that a rule would hold must not air on the strength of another.
    const isLesser = decision.action === 'hold' && alert.state !== 'held';
    const isKept = this.#open.includes(alert) && !isRepeat && !isLesser && alert.copies.length < MAX_COPIES;
    if (isKept) alert.copies.push(copy);
    const isPreferred = isKept && isWaiting(alert) && copy.via === 'cap' && !alert.copies[0].capId;
    this.#listener.changed(
      alert,
      'duplicate',
      `${reason}${isPreferred ? '; this CAP copy is preferred (47 CFR 11.55)' : ''}`,
      copy,
    );
    if (isWaiting(alert) && !alert.byOperator && decision.action === 'relay') {
      const wasHeld = alert.state === 'held';
      alert.notBeforeMs = wasHeld ? decision.notBeforeMs : Math.min(alert.notBeforeMs, decision.notBeforeMs);
      alert.priority = Math.min(alert.priority, decision.priority);
      this.#open.sort(inTurn);
      if (wasHeld && isKept) alert.copies = [copy, ...alert.copies.slice(0, -1)];
      this.#move(alert, 'queued', wasHeld ? 'queued' : undefined, decision.reason);
    }
    return isKept ? alert : undefined;
  }
}
