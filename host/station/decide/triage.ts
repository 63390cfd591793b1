// Decides, hazard by hazard, what enters the queue and what leaves it unaired. No I/O and no clock.

import type { Config } from '../../config/schema.js';
import { locationsCover, locationsTouch } from '../../same/match.js';
import { type Alert, type Copy, eventOf, isWaiting, type StoredAlert } from '../alert.js';
import type { Cause, Likeness, News } from '../causes.js';
import type { AirResult, Hazard, Message } from '../hazard.js';
import type { Moment } from '../time/clock.js';
import { MINUTE_MS } from '../time/week.js';
import { howClosed, standingPlaces } from './course.js';
import { type Decisions, subjectOf } from './events.js';
import type { Finding, Hazards } from './hazards.js';
import { keyOf } from './messages.js';
import type { Misses } from './misses.js';
import { isSameIssue, newsIn } from './news.js';
import type { Queue } from './queue.js';
import { type Acceptance, type Arrival, decide, watchedPlaces } from './rules.js';
import { factsOf, isOutdated, missesPosition, reachOf, ruleCodeOf } from './standing.js';

const messageOf = (copy: Copy, { messages }: Hazard): Message | undefined =>
  messages.find(({ key, action }) => action !== 'end' && key === keyOf(copy));

/** A header's time has no seconds. */
const outlasts = (message: Message, other: Message, hazard: Hazard): boolean =>
  factsOf(message, hazard).expiresMs > factsOf(other, hazard).expiresMs + MINUTE_MS;

/** Whether it may have the national message itself, and not just words about it. */
function mayBeWhole({ via, content }: Copy, result: AirResult = 'accepted'): boolean {
  const hasAudio = content.is === 'preparing' && content.translation?.renditions.some(({ audio }) => audio);
  return via === 'audio' || (Boolean(hasAudio) && result === 'accepted');
}

export class Triage {
  constructor(
    private readonly hazards: Hazards,
    private readonly queue: Queue,
    private readonly misses: Misses,
    private readonly out: Decisions,
  ) {}

  /** Call it when a hazard has had a message. Takes out of the queue whatever that ends or shows to be a repeat. */
  reconsider(hazard: Hazard, mayHaveRepeats: boolean): void {
    for (const alert of this.queue.about(hazard.id)) this.#withdrawIfEnded(alert, hazard);
    // A header is taken for a hazard of its own until a CAP message shows whose it is.
    for (const alert of mayHaveRepeats ? this.queue.about(hazard.id) : []) {
      const isAhead = (other: Alert) => !isWaiting(other) || (other.id < alert.id && other.state !== 'held');
      this.#dropIfRepeat(alert, hazard, this.queue.about(hazard.id).filter(isAhead));
    }
  }

  /** Returns the alert that holds the copy, if one does. */
  offer(copy: Copy, finding: Finding, arrival: Arrival, config: Config, moment: Moment): Alert | undefined {
    const { hazard, message } = finding;
    const facts = factsOf(message, hazard);
    if (facts.action === 'end') return this.#refuse(copy, hazard, 'ignored', { is: 'ends-hazard' });
    const locations = standingPlaces(message, hazard);
    const area = watchedPlaces(config);
    if (!locations.length || (locationsTouch(message.locations, area) && !locationsTouch(locations, area))) {
      const is = howClosed(hazard, message.locations);
      if (copy.capId) return this.#refuse(copy, hazard, 'ignored', { is, of: 'message' });
      return this.#refuse(copy, hazard, 'duplicate', { is, of: 'repeat' });
    }
    const subject = {
      ...arrival,
      locations,
      hazardCode: ruleCodeOf(hazard),
      endMs: message.endMs,
      isUnconfirmed: message.isUnconfirmed,
      missesPosition: missesPosition(message, hazard),
    };
    const { cause, acceptance, thwarted } = decide(subject, config, moment);
    const logged = config.output ? [] : hazard.messages.filter(({ key }) => hazard.told.air[key] === 'logged');
    const told = [...logged, ...this.#told(hazard, mayBeWhole(copy, hazard.told.air[message.key]))];
    const isMissed = thwarted?.action === 'relay' && newsIn(message, hazard, told, thwarted) !== undefined;
    const alert = acceptance
      ? this.#place(copy, finding, acceptance, told, Boolean(config.output), moment)
      : this.#refuse(copy, hazard, 'ignored', cause);
    if (isMissed && message.isUnconfirmed) this.misses.unconfirmed(copy, hazard.id, 'recovered');
    else if (isMissed && config.output) this.misses.unaired(copy, hazard.id, 'clock');
    return alert;
  }

  accept(copy: Copy, { hazard, message }: Finding, terms: Acceptance, moment: Moment, replaced: Alert[] = []): Alert {
    hazard.told.air[message.key] ??= 'accepted';
    this.hazards.save(hazard);
    return this.queue.add(copy, { id: hazard.id, code: ruleCodeOf(hazard) }, terms, moment.nowMs, replaced);
  }

  /** Whether a message has aired, was stopped by an operator, or is to air. */
  isTold({ hazard, message }: Finding): boolean {
    return this.#told(hazard, false).some((each) => isSameIssue(each, message, hazard));
  }

  /** Call it when an alert may have left the air. One that an operator stopped must not come back by another path. */
  settle(alert: Alert): void {
    const hazard = this.hazards.get(alert.hazard.id);
    if (!hazard || (alert.state !== 'sent' && alert.state !== 'aborted')) return;
    const result = alert.state === 'aborted' ? 'aborted' : alert.isFragment ? 'part' : 'whole';
    const { air } = hazard.told;
    for (const { key } of alert.copies.flatMap((copy) => messageOf(copy, hazard) ?? []))
      if (air[key] !== 'whole') air[key] = result;
    this.hazards.save(hazard);
    for (const other of this.queue.about(hazard.id)) this.#dropIfRepeat(other, hazard, []);
  }

  #refuse(copy: Copy, { id }: Hazard, event: 'ignored' | 'duplicate', cause: Cause): undefined {
    this.out.log({ event, ...subjectOf(copy), hazardId: id }, cause);
  }

  /** Queues a copy that the rules want: as an alert of its own, in place of others, or as a further copy of one. */
  #place(copy: Copy, finding: Finding, terms: Acceptance, told: Message[], canAir: boolean, moment: Moment) {
    const { hazard, message } = finding;
    const isOld = isOutdated(message, terms.places, hazard);
    const news = newsIn(message, hazard, told, terms, isOld);
    if (news && !canAir) {
      hazard.told.air[message.key] = 'logged';
      this.hazards.save(hazard);
      const detail = ruleCodeOf(hazard) === message.event ? undefined : { hazardCode: ruleCodeOf(hazard) };
      return void this.out.log(
        { event: 'ignored', ...subjectOf(copy), hazardId: hazard.id, detail },
        { is: 'no-output' },
      );
    }
    const isCopy = !news && told.some((each) => factsOf(each, hazard) === factsOf(message, hazard));
    const isFresh = !isOld && !isCopy && canAir;
    const waiting = this.queue.about(hazard.id).filter(isWaiting);
    const replaced = isFresh ? waiting.filter((alert) => this.#givesWay(alert, finding, terms, news)) : [];
    // A waiting alert may expire before it airs, so this one is queued in reserve. It is dropped if the first airs.
    const lasting = told.filter(
      (each) => !outlasts(message, each, hazard) || !waiting.some(({ copies }) => keyOf(copies[0]) === each.key),
    );
    const isReserve = isFresh && !news && !replaced.length && newsIn(message, hazard, lasting, terms) !== undefined;
    if (!news && !replaced.length && !isReserve) return this.#join(copy, finding, terms, told, moment);
    const why: Cause[] = isReserve ? [{ is: 'reserve' }] : news && told.length ? [{ is: 'news', news }] : [];
    return this.accept(copy, finding, { ...terms, causes: [...terms.causes, ...why] }, moment, replaced);
  }

  /** A fragment of a national message does not bar a copy that may be whole. */
  #told(hazard: Hazard, isWholeOffered: boolean, alerts = this.queue.about(hazard.id)): Message[] {
    const open = alerts.filter(({ isFragment, withdrawn }) => !withdrawn && !(isFragment && isWholeOffered));
    const barring: (AirResult | undefined)[] = isWholeOffered ? ['whole', 'aborted'] : ['whole', 'aborted', 'part'];
    return [
      ...hazard.messages.filter(({ key, action }) => action !== 'end' && barring.includes(hazard.told.air[key])),
      ...open.flatMap(({ copies }) => messageOf(copies[0], hazard) ?? []),
    ];
  }

  /** Whether a waiting alert is to be replaced by an accepted message. */
  #givesWay(alert: Alert, finding: Finding, terms: Acceptance, news: News | undefined): boolean {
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
    // A statement never replaces a waiting warning, since receivers that are set for the warning would not wake for it.
    const hasChanged =
      Boolean(news) || factsOf(message, hazard).action !== 'continuation' || outlasts(message, old, hazard);
    return message.event === old.event && hasChanged;
  }

  /** A repeat is kept as a further copy of an alert in the queue, in case it proves the better one. */
  #join(copy: Copy, { hazard, message }: Finding, terms: Acceptance, told: Message[], { nowMs }: Moment) {
    const alerts = this.queue.about(hazard.id);
    const reach = reachOf(message.key, message.locations, hazard);
    const alert = alerts.find((each) => {
      const first = messageOf(each.copies[0], hazard);
      if (eventOf(each) === 'EAN') return !each.isFragment;
      return first && isSameIssue(first, message, hazard) && locationsCover(reach, each.places);
    });
    const same = told.find((each) => isSameIssue(each, message, hazard));
    const open = alert ?? alerts[0];
    const results = (same ? [same] : told).map(({ key }) => hazard.told.air[key]);
    const past = (['aborted', 'logged'] as const).find((each) => results.every((result) => result === each)) ?? 'sent';
    const likeness: Likeness = {
      same: !same ? 'hazard' : same.key !== message.key ? 'alert' : copy.capId ? 'CAP message' : 'header',
      state: !open ? past : open.state === 'held' || open.state === 'queued' ? open.state : 'on air',
    };
    if (!alert) return this.#refuse(copy, hazard, 'duplicate', { is: 'repeat', ...likeness });
    return this.queue.join(alert, copy, terms, nowMs, likeness) ? alert : undefined;
  }

  #withdrawIfEnded(alert: StoredAlert, hazard: Hazard): void {
    const stands = (copy: Copy): boolean => {
      const message = messageOf(copy, hazard);
      return !message || locationsTouch(standingPlaces(message, hazard), alert.places);
    };
    const [first, ...rest] = alert.copies.filter(stands);
    if (!first) this.queue.withdraw(alert, howClosed(hazard, alert.places));
    else if (isWaiting(alert) && 1 + rest.length < alert.copies.length) {
      alert.copies = [first, ...rest];
      this.queue.save(alert);
    }
  }

  /** `ahead` are the alerts that will air before it. */
  #dropIfRepeat(alert: Alert, hazard: Hazard, ahead: Alert[]): void {
    const [first] = alert.copies;
    const message = messageOf(first, hazard);
    if (!message || !isWaiting(alert) || first.via === 'operator' || alert.byOperator) return;
    if (!newsIn(message, hazard, this.#told(hazard, true, ahead), alert))
      this.queue.end(alert, 'duplicate', { is: 'other-alert' });
  }
}
