// Decides, hazard by hazard, what enters the queue and what leaves it unaired. No I/O and no clock.

import { locationsCover, locationsTouch } from '../../same/match.js';
import { type Alert, type Copy, eventOf, isWaiting } from '../alert.js';
import type { Hazard, Message } from '../hazard.js';
import type { Moment } from '../time/clock.js';
import { MINUTE_MS } from '../time/week.js';
import { type Finding, type Hazards, whyEnded } from './hazards.js';
import { keyOf } from './messages.js';
import { isSameIssue, newsIn } from './news.js';
import type { Queue } from './queue.js';
import { type Acceptance, type Arrival, decide, type Settings, watchedPlaces } from './rules.js';
import { codeOf, factsOf, isOutdated, missesPosition, standingPlaces } from './standing.js';

export interface Outcome {
  /** The alert that holds the copy. The queue has reported why. */
  alert?: Alert;
  /** Why it goes no further, if it does not. */
  refusal?: { event: 'ignored' | 'duplicate'; reason: string };
  /** The rules would have relayed it, but for a doubt about its header or the clock. */
  isMissed?: boolean;
}

const messageOf = (copy: Copy, { messages }: Hazard): Message | undefined =>
  messages.find(({ key, action }) => action !== 'end' && key === keyOf(copy));

/** A header's time has no seconds. */
const outlasts = (message: Message, other: Message, hazard: Hazard): boolean =>
  factsOf(message, hazard).untilMs > factsOf(other, hazard).untilMs + MINUTE_MS;

const ignored = (reason: string): Outcome => ({ refusal: { event: 'ignored', reason } });
const duplicate = (reason: string): Outcome => ({ refusal: { event: 'duplicate', reason: `duplicate: ${reason}` } });
const fateOf = (alert: Alert): string => (isWaiting(alert) ? `is ${alert.state}` : 'is on air');

/** Whether it may have the national message itself, and not just words about it. */
function mayBeWhole({ via, content }: Copy, { aired }: Message): boolean {
  const hasAudio = content.is === 'preparing' && content.translation?.renditions.some(({ audio }) => audio);
  return via === 'audio' || (Boolean(hasAudio) && !aired);
}

export class Triage {
  constructor(
    private readonly hazards: Hazards,
    private readonly queue: Queue,
  ) {}

  /** Call it when a hazard has had a message. Takes out of the queue whatever that ends or shows to be a repeat. */
  reconsider({ hazard, isMerged }: Pick<Finding, 'hazard' | 'isMerged'>): void {
    for (const alert of this.queue.about(hazard.id)) this.#withdrawIfEnded(alert, hazard);
    // A header is taken for a hazard of its own until a CAP message shows whose it is.
    for (const alert of isMerged ? this.queue.about(hazard.id) : []) {
      const isAhead = (other: Alert) => !isWaiting(other) || (other.id < alert.id && other.state !== 'held');
      this.#dropIfRepeat(alert, hazard, this.queue.about(hazard.id).filter(isAhead));
    }
  }

  offer(copy: Copy, finding: Finding, arrival: Arrival, settings: Settings, moment: Moment): Outcome {
    const { hazard, message } = finding;
    if (factsOf(message, hazard).action === 'end') return ignored('it ends a hazard, and does not air (ECIG 3.8.3)');
    const locations = standingPlaces(message, hazard);
    const area = watchedPlaces(settings);
    if (!locations.length || (locationsTouch(message.locations, area) && !locationsTouch(locations, area))) {
      const reason = `${whyEnded(hazard, message.locations)} (ECIG 3.8)`;
      return copy.capId ? ignored(reason) : duplicate(reason);
    }
    const subject = {
      ...arrival,
      locations,
      hazardCode: codeOf(hazard),
      isUnconfirmed: message.isUnconfirmed,
      missesPosition: missesPosition(message, hazard),
    };
    const { reason, acceptance, thwarted } = decide(subject, settings, moment);
    const told = this.#told(hazard, mayBeWhole(copy, message));
    const isMissed = thwarted?.action === 'relay' && newsIn(message, hazard, told, thwarted) !== undefined;
    if (!acceptance) return { ...ignored(reason), isMissed };
    const isOld = isOutdated(message, acceptance.places, hazard);
    const news = newsIn(message, hazard, told, acceptance, isOld);
    const isCopy = !news && told.some((each) => factsOf(each, hazard) === factsOf(message, hazard));
    const isFresh = !isOld && !isCopy;
    const waiting = this.queue.about(hazard.id).filter(isWaiting);
    const replaced = isFresh ? waiting.filter((alert) => this.#givesWay(alert, finding, acceptance, news)) : [];
    // An alert that waits may expire first. If it airs, this one is dropped then.
    const lasting = told.filter(
      (each) => !outlasts(message, each, hazard) || !waiting.some(({ copies }) => keyOf(copies[0]) === each.key),
    );
    const isReserve =
      isFresh && !news && !replaced.length && newsIn(message, hazard, lasting, acceptance) !== undefined;
    if (!news && !replaced.length && !isReserve) return this.#join(copy, finding, acceptance, told, moment);
    const why = isReserve ? 'it airs only if the alert before it expires' : told.length > 0 && news;
    const terms = { ...acceptance, reason: why ? `${reason}; ${why}` : reason };
    return { alert: this.accept(copy, finding, terms, moment, replaced), isMissed };
  }

  accept(copy: Copy, { hazard, message }: Finding, terms: Acceptance, moment: Moment, replaced: Alert[] = []): Alert {
    message.isAccepted = true;
    this.hazards.update(hazard, moment);
    return this.queue.add(copy, { id: hazard.id, code: codeOf(hazard) }, terms, moment.nowMs, replaced);
  }

  /** Whether a message has aired or is to. */
  isTold({ hazard, message }: Finding): boolean {
    return this.#told(hazard, false).some((each) => isSameIssue(each, message, hazard));
  }

  /** Call it when an alert has left the queue. One that an operator stopped must not come back by another path. */
  settle(alert: Alert, moment: Moment): void {
    const hazard = this.hazards.get(alert.hazard.id);
    if (!hazard || (alert.state !== 'sent' && alert.state !== 'aborted')) return;
    for (const message of alert.copies.flatMap((copy) => messageOf(copy, hazard) ?? [])) {
      if (alert.state === 'sent') delete message.isAborted;
      else if (!message.aired) message.isAborted = true;
      if (message.aired !== 'whole') message.aired = alert.isFragment && alert.state === 'sent' ? 'part' : 'whole';
      message.isAccepted = true;
    }
    this.hazards.update(hazard, moment);
    for (const other of this.queue.about(hazard.id)) this.#dropIfRepeat(other, hazard, []);
  }

  /** A fragment of a national message does not bar a copy that may be whole. */
  #told(hazard: Hazard, isWholeOffered: boolean, alerts = this.queue.about(hazard.id)): Message[] {
    const open = alerts.filter(({ isFragment, withdrawn }) => !withdrawn && !(isFragment && isWholeOffered));
    return [
      ...hazard.messages.filter(({ aired }) => aired === 'whole' || (aired && !isWholeOffered)),
      ...open.flatMap(({ copies }) => messageOf(copies[0], hazard) ?? []),
    ];
  }

  /** Whether a waiting alert is to be replaced by an accepted message. */
  #givesWay(alert: Alert, finding: Finding, terms: Acceptance, news: string | undefined): boolean {
    const { hazard, message } = finding;
    const old = messageOf(alert.copies[0], hazard);
    if (!old) return false;
    const standing = standingPlaces(old, hazard);
    const owed = alert.places.filter((place) => locationsTouch([place], standing));
    if (!locationsCover(message.locations, owed)) return false;
    // ECIG 3.8.2.
    if (message.withdraws && alert.copies.some((copy) => message.withdraws?.includes(keyOf(copy)))) return true;
    if (isSameIssue(old, message, hazard)) return Boolean(news);
    if (message.withdraws?.includes(factsOf(old, hazard).key)) return true;
    if (factsOf(message, hazard).sentMs < factsOf(old, hazard).sentMs) return false;
    if (alert.state === 'held' && !alert.byOperator && terms.action === 'relay') return true;
    // Receivers that are set for the warning would not wake for a statement, so that goes after it, if at all.
    const hasChanged =
      Boolean(news) || factsOf(message, hazard).action !== 'continuation' || outlasts(message, old, hazard);
    return message.event === old.event && hasChanged;
  }

  /** A repeat is kept as a further copy of an alert in the queue, in case it proves the better one. */
  #join(copy: Copy, { hazard, message }: Finding, terms: Acceptance, told: Message[], { nowMs }: Moment): Outcome {
    const alerts = this.queue.about(hazard.id);
    const alert = alerts.find((each) => {
      const first = messageOf(each.copies[0], hazard);
      if (eventOf(each) === 'EAN') return !each.isFragment;
      return first && isSameIssue(first, message, hazard) && locationsCover(message.locations, each.places);
    });
    const same = told.find((each) => isSameIssue(each, message, hazard));
    const what = !same
      ? 'its hazard'
      : same.key !== message.key
        ? 'the same alert'
        : copy.capId
          ? 'the same CAP message'
          : 'the same header';
    const open = alert ?? alerts[0];
    const reason = `${what} ${open ? fateOf(open) : 'was sent'}${same ? ' (ECIG 3.11)' : ', and this adds nothing'}`;
    if (!alert) return duplicate(reason);
    return { alert: this.queue.join(alert, copy, terms, nowMs, `duplicate: ${reason}`) ? alert : undefined };
  }

  #withdrawIfEnded(alert: Alert, hazard: Hazard): void {
    const stands = (copy: Copy): boolean => {
      const message = messageOf(copy, hazard);
      return !message || locationsTouch(standingPlaces(message, hazard), alert.places);
    };
    const [first, ...rest] = alert.copies.filter(stands);
    if (!first) {
      const reason = whyEnded(hazard, alert.places);
      this.queue.withdraw(alert, reason.startsWith('it was updated') ? 'updated' : 'cancelled', reason);
      return;
    }
    if (isWaiting(alert) && 1 + rest.length < alert.copies.length) this.queue.keepCopies(alert, [first, ...rest]);
  }

  /** `ahead` are the alerts that will air before it. */
  #dropIfRepeat(alert: Alert, hazard: Hazard, ahead: Alert[]): void {
    const [first] = alert.copies;
    const message = messageOf(first, hazard);
    if (!message || !isWaiting(alert) || first.via === 'operator' || alert.byOperator) return;
    if (!newsIn(message, hazard, this.#told(hazard, true, ahead), alert))
      this.queue.end(alert, 'duplicate', 'duplicate: another alert tells of its hazard');
  }
}
