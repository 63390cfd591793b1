// All of the station's decisions: an input and the time go in, and decisions come out. Nothing else writes hazards,
// alerts or what was told. No I/O and no clock.

import type { Config } from '../../config/schema.js';
import { TocsinError } from '../../errors.js';
import { eventInfo } from '../../same/events.js';
import { formatHeader, type SameHeader } from '../../same/header.js';
import { formatIssueTime } from '../../same/time.js';
import { type Alert, about, type Copy, isWaiting, type StoredAlert, type StoredCopy } from '../alert.js';
import type { LastAlert, StationTold } from '../audience.js';
import type { Cause } from '../causes.js';
import type { Hazard } from '../hazard.js';
import type { Moment } from '../time/clock.js';
import { MINUTE_MS } from '../time/week.js';
import { Audiences, type Debts, type Surroundings } from './audiences.js';
import { type AirStep, type Decision, Decisions, type Input, subjectOf } from './events.js';
import { Hazards } from './hazards.js';
import { InForceList } from './in-force.js';
import { Intake } from './intake.js';
import { fromHeader, keyOf } from './messages.js';
import { Misses } from './misses.js';
import { defaultPriority } from './priority.js';
import { Queue } from './queue.js';
import { adoptOrphans } from './restore.js';
import { type Acceptance, watchedPlaces } from './rules.js';
import { nameOf } from './standing.js';
import type { HazardStatus } from './summary.js';
import { Triage } from './triage.js';

/** What the last run stored, and a source of unused IDs. */
export interface Memory {
  hazards: Hazard[];
  alerts: Alert[];
  told?: StationTold;
  isSameBoot: boolean;
  newHazardId(): number;
  newAlertId(): number;
}

export type QueueView = Pick<Queue, 'open' | 'all' | 'next' | 'mayAir' | 'awaitsClock'>;

export class Decider {
  #config: Config;
  readonly #out = new Decisions();
  readonly #hazards: Hazards;
  readonly #queue: Queue;
  readonly #misses: Misses;
  readonly #triage: Triage;
  readonly #intake: Intake;
  readonly #list: InForceList;
  readonly #audiences: Audiences;
  /** The hazards of alerts that were cut short. Such an alert may have proved to be a repeat while it was on air. */
  readonly #interrupted: number[] = [];

  constructor({ hazards, alerts, told, isSameBoot, newHazardId, newAlertId }: Memory, config: Config) {
    const out = this.#out;
    this.#config = config;
    this.#hazards = new Hazards(hazards, watchedPlaces(config), newHazardId, out);
    this.#audiences = new Audiences(told ?? { version: 1, audiences: {} }, this.#hazards, out);
    this.#configure(config);
    adoptOrphans(alerts, this.#hazards, out);
    this.#queue = new Queue(alerts, isSameBoot, newAlertId, out);
    this.#misses = new Misses(this.#hazards, out);
    this.#triage = new Triage(this.#hazards, this.#queue, this.#misses, out);
    this.#intake = new Intake(this.#hazards, this.#queue, this.#triage, this.#misses, out);
    this.#list = new InForceList(this.#hazards, out);
  }

  /** An operator's input that cannot be carried out throws a TocsinError. */
  handle(input: Input, moment: Moment): Decision[] {
    this.#decide(input, moment);
    return this.#out.take();
  }

  get queue(): QueueView {
    return this.#queue;
  }

  get lastAlert(): LastAlert | undefined {
    return this.#audiences.lastAlert;
  }

  /** In the watched places, the oldest first. */
  inForce(moment: Moment): HazardStatus[] {
    return this.#list.describe(watchedPlaces(this.#config), moment);
  }

  nameOf({ hazard }: Alert): string {
    const known = this.#hazards.get(hazard.id);
    return known ? nameOf(known) : eventInfo(hazard.code).name;
  }

  /** What an audience should be told at this moment. */
  owed(audience: string, moment: Moment, around: Surroundings): Debts {
    return this.#audiences.owed(audience, moment, { ...around, arrivalOf: (each) => this.#intake.arrivals.get(each) });
  }

  #decide(input: Input, moment: Moment): void {
    const [config, queue] = [this.#config, this.#queue];
    if (!moment.clockInDoubt) this.#hazards.date(moment.nowMs);
    if (input.type === 'tick') this.#tick(moment);
    else if (input.type === 'header') this.#intake.hear(input.heard, config, moment);
    else if (input.type === 'third-burst') this.#intake.contradict(input.heard, input.third, config, moment);
    else if (input.type === 'cap') this.#intake.takeCap(input.entry, input.feed, input.origin, config, moment);
    else if (input.type === 'recorded') this.#keepRecording(input.header, input.audioId);
    else if (input.type === 'originate') this.#originate(input, moment);
    else if (input.type === 'forward') queue.forward(input.alertId, input.by, moment.nowMs);
    else if (input.type === 'hold') queue.hold(input.alertId, input.by);
    else if (input.type === 'abort') this.#abort(queue.waiting(input.alertId), { is: 'operator', by: input.by });
    else if (input.type === 'acknowledge') this.#misses.acknowledge();
    else if (input.type === 'content') {
      (input.copy as StoredCopy).content = input.content;
      queue.save(input.alert);
    } else if (input.type === 'air') this.#follow(input.alert, input.step, moment);
    else if (input.type === 'told') this.#audiences.settle(input.audience, input.owed, moment);
    else if (input.type === 'start') this.#resume(input.hasAudio, moment);
    else if (input.type === 'settings') this.#configure(input.config);
    else if (input.type === 'clock-step') queue.shift(input.byMs);
    else if (input.type === 'forget') {
      queue.forgetOld(moment.clockInDoubt ? 0 : moment.nowMs);
      this.#hazards.forgetOld(moment, ({ id }) => queue.about(id).length > 0);
    }
  }

  #configure(config: Config): void {
    this.#config = config;
    this.#audiences.configure(config);
    this.#hazards.follow([...new Set([...watchedPlaces(config), ...this.#audiences.places])]);
  }

  #tick(moment: Moment): void {
    const { station, output } = this.#config;
    for (const { hazard, mergedIds } of this.#intake.ended.splice(0))
      this.#triage.reconsider(hazard, Boolean(mergedIds?.length));
    for (const hazard of this.#interrupted.splice(0).flatMap((id) => this.#hazards.get(id) ?? []))
      this.#triage.reconsider(hazard, true);
    for (const { copies, hazard } of this.#queue.passTime(moment))
      if (output) this.#misses.unaired(copies[0], hazard.id, 'expired');
    const lastAlert = this.#list.review(watchedPlaces(this.#config), station.id, moment);
    if (lastAlert) this.#audiences.lastAlert = lastAlert;
    this.#misses.tick(moment);
    this.#audiences.tick(moment);
  }

  /** Picks up what the last run left unfinished. */
  #resume(hasAudio: (id: number) => boolean, moment: Moment): void {
    let isUndated = false;
    for (const alert of [...this.#queue.open]) {
      if (alert.state === 'airing') this.#interrupt(alert, { is: 'went-down' }, moment);
      if (!isWaiting(alert)) continue;
      for (const copy of alert.copies) {
        const { content } = copy;
        const isKept = content.is === 'ready' && (content.audioId === undefined || hasAudio(content.audioId));
        if (!isKept) this.#out.add({ type: 'prepare', alert, copy });
      }
      this.#out.add({ type: 'poll', alert });
      if (!this.#queue.awaitsClock(alert, moment.clockInDoubt)) continue;
      isUndated = true;
      this.#out.log({ event: 'notice', ...subjectOf(alert.copies[0]), ...about(alert) }, { is: 'awaits-clock' });
    }
    // If the station restarts before the clock is set, those alerts must still count as from before the reboot.
    if (!isUndated) this.#out.add({ type: 'dated' });
  }

  #keepRecording(header: SameHeader, audioId: number): void {
    const found = this.#hazards.find(keyOf({ header }));
    if (!found || found.message.audioId) return;
    found.message.audioId = audioId;
    this.#hazards.save(found.hazard);
  }

  #originate({ header: drafted, text, audio, by }: Extract<Input, { type: 'originate' }>, moment: Moment): void {
    const header = this.#unsent(drafted, moment.nowMs);
    const copy: Copy = { header, source: 'station', via: 'operator', text, content: { is: 'preparing' } };
    const finding = this.#hazards.take({ message: { ...fromHeader(header, moment), source: copy.source } });
    const terms: Acceptance = {
      action: 'relay',
      causes: [{ is: 'originated', by }],
      priority: defaultPriority(header.event),
      places: [...header.locations],
      notBeforeMs: moment.nowMs,
      expiresMs: finding.message.expiresMs,
    };
    this.#intake.arrivals.set(finding.message, moment.steadyMs);
    this.#out.add({ type: 'supply', alert: this.#triage.accept(copy, finding, terms, moment), audio });
  }

  /**
   * A repeat is issued at least a minute later (47 CFR 11.44). A correction of an alert that was aborted need not wait,
   * but takes the next minute if the first header went out, since receivers drop one that they have had.
   */
  #unsent(header: SameHeader, issuedMs: number): SameHeader {
    const alerts = this.#queue.all.filter(({ copies }) => keyOf(copies[0]) === keyOf({ header }));
    const found = this.#hazards.find(keyOf({ header }));
    const isStopped = alerts.length > 0 && alerts.every(({ state }) => state === 'aborted');
    if (found && !isStopped && this.#triage.isTold(found))
      throw new TocsinError('The same alert was originated in this minute. Wait for the next one to repeat it.');
    if (!alerts.some(({ attempts }) => attempts > 0)) return header;
    const later = { ...header, issued: formatIssueTime(new Date(issuedMs + MINUTE_MS)) };
    return this.#unsent({ ...later, text: formatHeader(later) }, issuedMs + MINUTE_MS);
  }

  #follow(alert: StoredAlert, step: AirStep, moment: Moment): void {
    if (step.is === 'cut') {
      const { cause } = step;
      if (cause.is === 'operator-on-air') this.#abort(alert, cause);
      else this.#interrupt(alert, cause, moment);
      return;
    }
    if (step.is === 'begun') this.#queue.begin(alert, moment.nowMs);
    else if (step.is === 'played') this.#queue.closing(alert);
    else if (step.is === 'fragment') alert.isFragment = true;
    else delete alert.owesEom;
    this.#queue.save(alert);
    if (step.is !== 'begun' && step.is !== 'closed') return;
    const { copy, header } = step;
    const { via, text, source, content } = copy;
    const subject = { ...subjectOf(copy), ...about(alert, copy), header };
    const detail = { ...subject.detail, via, text };
    if (step.is === 'begun') this.#out.log({ event: 'airing', ...subject, detail }, { is: 'source', source });
    else if (!step.isWhole) this.#out.log({ event: 'closed', ...subject, detail: undefined }, { is: 'cut-short' });
    else {
      const audioId = content.is === 'ready' ? content.audioId : undefined;
      this.#out.log(
        {
          event: 'sent',
          ...subject,
          audioId,
          detail: { ...detail, startedAt: new Date(alert.startedMs ?? moment.nowMs).toISOString() },
        },
        { is: 'relayed', source: via === 'operator' ? undefined : source },
      );
      this.#queue.end(alert, 'sent');
      this.#triage.settle(alert);
    }
  }

  #abort(alert: Alert, cause: Cause): void {
    this.#queue.end(alert, 'aborted', cause);
    this.#triage.settle(alert);
  }

  #interrupt(alert: Alert, cause: Cause, { nowMs }: Moment): void {
    this.#queue.interrupt(alert, cause, nowMs, cause.is !== 'pre-empted' || this.#config.station.repeat_interrupted);
    this.#triage.settle(alert);
    this.#interrupted.push(alert.hazard.id);
  }
}
