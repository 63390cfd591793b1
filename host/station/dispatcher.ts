// Takes every message from its arrival to the queue: logs it, has it decided, and keeps the journal's records current.

import { baseLanguage, chooseBlocks } from '../cap/languages.js';
import type { CapEntry } from '../cap/read.js';
import type { AcceptedTranslation } from '../cap/translate.js';
import type { FeedConfig } from '../config/feed.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import { formatStation, type SameHeader } from '../same/header.js';
import type { EntryDraft, StoredAudio } from '../store/entry.js';
import type { Journal } from '../store/journal.js';
import { type Alert, about, type Copy, isWaiting } from './alert.js';
import { whyMatchStands } from './decide/correction.js';
import {
  isBlocked,
  isOutsidePolygon,
  shapesToKeep,
  signatureFault,
  tellsOfHazard,
  translateForStation,
} from './decide/feed-policy.js';
import { type Finding, Hazards } from './decide/hazards.js';
import { fromCap, fromHeader, isTrialProduct, keyOf } from './decide/messages.js';
import { defaultPriority } from './decide/priority.js';
import { Queue } from './decide/queue.js';
import { type Acceptance, type Arrival, isSurelyOver, periodStatus, watchedPlaces } from './decide/rules.js';
import { codeOf, factsOf } from './decide/standing.js';
import { Triage } from './decide/triage.js';
import type { Hazard, Message } from './hazard.js';
import type { Heard } from './hear/monitor.js';
import { AlertAudio } from './message/alert-audio.js';
import { describeHeader } from './message/text.js';
import { restoreAlerts } from './restore.js';
import type { Services } from './services.js';
import { describeHazard } from './tell/hazard-status.js';
import { Misses } from './tell/misses.js';
import type { Origin } from './tell/notice-text.js';
import { describeHeaderless } from './tell/notice-text.js';
import type { Moment } from './time/clock.js';
import type { Timekeeper } from './time/timekeeper.js';

export interface DispatcherContext extends Services {
  journal: Journal;
  timekeeper: Timekeeper;
  config(): Config;
  /** There is work for the next tick. */
  wake(): void;
  /** The feeds may have a copy of this alert, which was heard on air; with none, of one that could not be believed. */
  askFeeds(alert?: Alert): void;
  /** A message has been filed under its hazard, whether or not it will air. */
  onMessage(finding: Finding, origin: Origin): void;
}

const HOUR_MS = 3_600_000;

export class Dispatcher {
  readonly hazards: Hazards;
  readonly queue: Queue;
  readonly alertAudio: AlertAudio;
  readonly #triage: Triage;
  readonly #misses: Misses;
  /** These wait for the tick, so as to follow the entry for the message that caused them. */
  readonly #endings = new Map<Hazard, string>();
  readonly #unconsidered: Pick<Finding, 'hazard' | 'isMerged'>[] = [];

  constructor(private readonly context: DispatcherContext) {
    const { journal, timekeeper, config, wake } = context;
    const saveAlert = (alert: Alert): void => {
      journal.alerts.put(alert.id, alert);
      wake();
    };
    // No hazard is to end while it is being restored.
    const undated: Moment = { nowMs: context.clock.nowMs(), clockInDoubt: true, earliestMs: 0 };
    this.#misses = new Misses(context.alarms, (key) => this.hazards.find(key));
    this.hazards = new Hazards(
      journal.hazards.entries<Hazard>().map(([, hazard]) => hazard),
      watchedPlaces(config()),
      {
        newId: () => journal.newHazardId(),
        changed: (hazard) => journal.hazards.put(hazard.id, hazard),
        ended: (hazard, reason) => this.#endings.set(hazard, reason),
        forgotten: (hazard, into) => {
          journal.hazards.put(hazard.id);
          // There is no queue yet while the journal is being read.
          if (into) this.queue?.moveAlerts(hazard.id, { id: into.id, code: codeOf(into) });
        },
      },
    );
    this.queue = new Queue(
      restoreAlerts(journal, this.hazards, undated),
      {
        newId: () => journal.newAlertId(),
        changed: (alert, event, reason = '', copy = alert.copies[0]) => {
          saveAlert(alert);
          this.alertAudio.reorder();
          if (event) this.#log(copy, { event, reason, ...about(alert, copy) });
          // While it was on air, it may have proved to be a repeat.
          const hazard = event === 'interrupted' && this.hazards.get(alert.hazard.id);
          if (hazard) this.#unconsidered.push({ hazard, isMerged: true });
        },
        ended: (alert, was) => {
          this.#triage.settle(alert, timekeeper.moment());
          this.alertAudio.abandon(alert);
          if (alert.state === 'expired' && was === 'queued' && config().output)
            this.#misses.unaired(alert.copies[0], alert.hazard.id, 'it expired in the queue');
        },
        forgotten: (alert) => journal.alerts.put(alert.id),
      },
      timekeeper.bootId !== undefined && journal.setting('bootId') === timekeeper.bootId,
    );
    this.alertAudio = new AlertAudio(context, journal, config, saveAlert);
    this.#triage = new Triage(this.hazards, this.queue);
  }

  /** Picks up what the last run left unfinished. */
  recover(): void {
    const { journal, timekeeper, clock } = this.context;
    let isUndated = false;
    for (const alert of [...this.queue.open]) {
      if (alert.state === 'airing')
        this.queue.interrupt(alert, 'the station went down while it was on air', clock.nowMs());
      if (!isWaiting(alert)) continue;
      for (const copy of alert.copies) {
        const { content } = copy;
        const isKept = content.is === 'ready' && (content.audioId === undefined || journal.hasAudio(content.audioId));
        if (!isKept) this.alertAudio.prepare(alert, copy);
      }
      this.context.askFeeds(alert);
      if (!this.queue.awaitsClock(alert, timekeeper.isInDoubt)) continue;
      isUndated = true;
      const reason = 'it is from before the reboot, and waits until the clock is set or it is forwarded';
      this.#log(alert.copies[0], { event: 'notice', reason, ...about(alert) });
    }
    // A restart within this boot must not take such an alert for its own.
    if (!isUndated) journal.setSetting('bootId', timekeeper.bootId ?? null);
  }

  async configure(config: Config): Promise<void> {
    this.hazards.watch(watchedPlaces(config), this.context.timekeeper.moment());
  }

  tick(moment: Moment): void {
    for (const finding of this.#unconsidered.splice(0)) this.#triage.reconsider(finding);
    this.queue.passTime(moment);
    this.hazards.passTime(moment);
    for (const [hazard, reason] of this.#endings) {
      const { id, code, ...detail } = describeHazard(hazard);
      const draft = { reason: `${detail.name}: ${reason}`, code: code ?? undefined, hazardId: id, detail };
      if (hazard.state === 'ended') this.context.log({ event: 'ended', ...draft });
    }
    this.#endings.clear();
    this.#misses.tick();
    this.alertAudio.tick(this.queue.open);
  }

  forgetOld(moment: Moment): void {
    this.queue.forgetOld(moment.clockInDoubt ? 0 : moment.nowMs);
    this.hazards.forgetOld(moment, ({ id }) => this.queue.about(id).length > 0);
  }

  acknowledge(): void {
    this.#misses.acknowledge();
  }

  hear(heard: Heard): void {
    const { header, validation, isEcho, board, detail } = heard;
    const copy = this.#copyOf(heard);
    const bursts = validation === 'matched' ? 'two bursts matched' : 'recovered from unequal bursts';
    const reason = board ? `reported by the decoder board${board.status ? ` as ${board.status}` : ''}` : bursts;
    const received = (hazardId?: number) =>
      this.#log(copy, {
        event: 'received',
        reason,
        hazardId,
        detail: { via: copy.via, validation, ...detail, text: copy.text },
      });
    // Whatever else a Sage unit reports, its filters and its memory are not this station's.
    if (board?.status === 'local' && header.station.trim() === formatStation(this.context.config().station.id).trim()) {
      received();
      this.#log(copy, { event: 'ignored', reason: "the board is itself sending it, under this station's ID" });
      return;
    }
    const finding = this.#fileHeader(heard);
    const hazardId = finding.hazard.id;
    received(hazardId);
    if (isEcho)
      this.#log(copy, {
        event: 'duplicate',
        reason: 'duplicate: the header came again inside its own message',
        hazardId,
      });
    else this.#offerHeard(copy, finding, heard);
  }

  /** A clear third burst differs from the two that matched. */
  contradict(heard: Heard, third: SameHeader): void {
    const matched = this.hazards.find(keyOf(heard));
    if (!matched) return;
    const { hazard, message } = matched;
    const alerts = this.queue.about(hazard.id).filter(({ copies }) => keyOf(copies[0]) === message.key);
    const isVouchedFor = (message.heardBy ?? []).length > 1 || factsOf(message, hazard) !== message;
    const hasAired = Boolean(message.aired) || !alerts.every(isWaiting);
    const objection =
      whyMatchStands(heard.header, third) ??
      (isVouchedFor ? 'another source has the same' : hasAired ? 'it has gone to air' : undefined);
    const corrected: Heard = { ...heard, header: third, validation: 'matched' };
    const copy = this.#copyOf(corrected);
    const reason = `a clear third burst contradicts ${heard.header.text}, which ${objection ? `stands: ${objection}` : 'it corrects'}`;
    if (objection) {
      // Other monitors will bring the right header, which must not air as a second alert.
      if (hasAired && !isVouchedFor) this.#fileHeader(corrected, [message.key]);
      this.#log(copy, { event: 'notice', reason, hazardId: hazard.id });
      return;
    }
    message.isUnconfirmed = true;
    this.hazards.update(hazard, this.context.timekeeper.moment());
    const finding = this.#fileHeader(corrected);
    const detail = { via: copy.via, validation: 'corrected', ...heard.detail, text: copy.text };
    this.#log(copy, { event: 'received', reason, hazardId: finding.hazard.id, detail });
    const wanted = alerts.find(({ state }) => state === 'queued');
    for (const alert of alerts) this.queue.end(alert, 'updated', 'a clear third burst corrects its header');
    this.#offerHeard(copy, finding, corrected);
    if (wanted && !this.#triage.isTold(finding))
      this.#doubt(wanted.copies[0], hazard.id, 'its third burst says otherwise');
  }

  /** Returns why it was rejected, if it was. */
  takeCap(entry: CapEntry, feed: FeedConfig, origin: string): string | undefined {
    const { translation, added } = translateForStation(entry, feed, this.context.config());
    const { id: capId, msgType, test, signature, result } = translation;
    const accepted = translation.result === 'accepted' ? translation : undefined;
    const verdict = `${translation.reason} (${translation.clause})`;
    const fault = result === 'rejected' ? verdict : signatureFault(translation, feed);
    const alert = entry.kind === 'alert' && !fault ? entry.alert : undefined;
    const isKeptOff = alert !== undefined && isBlocked(translation, alert, feed);
    const arrival = accepted && capArrival(accepted, entry, feed);
    // An Update that is kept from EAS must not take its original with it, or the public would hear neither.
    const statements = alert && tellsOfHazard(alert) ? fromCap(alert, isKeptOff ? [] : translation.supersedes) : [];
    if (alert && statements.length && isOutsidePolygon(alert, this.context.config()))
      for (const { message } of statements) message.missesPosition = true;
    if (arrival && statements[0]) this.#checkClock(arrival, statements[0].message, feed.kind === 'folder');
    const findings = statements.map((statement) => this.hazards.take(statement, this.context.timekeeper.moment()));
    const [finding] = findings;
    const subject = { source: feed.name, header: accepted?.header.text, code: accepted?.header.event };
    const log = (event: EntryDraft['event'], reason: string, detail?: EntryDraft['detail']) =>
      void this.context.log({ ...subject, event, reason, hazardId: finding?.hazard.id, detail });
    const [info] = chooseBlocks(alert?.infos ?? [], this.context.config().station.languages);
    const isHeaderless = !accepted && finding?.message.action !== 'end';
    // ECIG 3.9: a CAP test must be marked as one.
    const title = `CAP ${test ? 'TEST ' : ''}${msgType ?? 'message'}${capId ? ` ${capId.identifier.slice(0, 200)}` : ''}`;
    log('received', title, {
      via: 'cap',
      capId,
      msgType,
      test,
      signature,
      origin,
      text: accepted?.text,
      geometries: alert && finding && finding.hazard.state !== 'inactive' ? shapesToKeep(alert) : undefined,
      ...(isHeaderless && finding && info && { hazard: describeHeaderless(finding.hazard, finding.message, info) }),
      ...(fault && { rejected: true }),
    });
    for (const each of findings) {
      // The same product may continue the hazard in another zone of the county, in the message that comes next.
      if (each.message.action === 'end') this.#unconsidered.push(each);
      else this.#triage.reconsider(each);
      this.context.onMessage(each, { source: feed.name, info });
    }
    if (!fault && signature.status === 'valid-untrusted' && signature.lapse)
      log('notice', `its signer's certificate ${signature.lapse}`);
    if (fault) log('rejected', fault);
    else if (!accepted || !arrival) log('ignored', verdict);
    else if (isKeptOff) log('ignored', 'its sender blocked it from EAS (BLOCKCHANNEL)');
    else if (!finding)
      log(
        'ignored',
        alert && isTrialProduct(alert) ? 'its VTEC marks it as a test or an experiment' : 'it names no alert',
      );
    else {
      if (added.length)
        log('notice', `${added.join(', ')} was put on the header, where ECIG 3.4.1.3 and 6.7 leave no room for it`);
      const { header, text, renditions } = accepted;
      const isEnglish = renditions.every(({ language }) => baseLanguage(language) === 'en');
      const copy: Copy = {
        header,
        source: feed.name,
        via: 'cap',
        capId,
        text,
        ...(!isEnglish && { texts: renditions.map(({ language, text }) => ({ language, text })) }),
        content: { is: 'preparing', translation: accepted },
      };
      const queued = this.#offer(copy, finding, arrival);
      if (queued) this.alertAudio.prepare(queued, copy);
    }
    return fault;
  }

  /** The station's own alert, which no rule filters. Returns its id. */
  originate(header: SameHeader, text: string, audio: StoredAudio | undefined, by: string): number {
    const moment = this.context.timekeeper.moment();
    const copy: Copy = { header, source: 'station', via: 'operator', text, content: { is: 'preparing' } };
    const finding = this.hazards.take({ message: fromHeader(header, moment.nowMs) }, moment);
    // 47 CFR 11.44: a repeat is issued at least a minute later.
    if (this.#triage.isTold(finding))
      throw new TocsinError('The same alert was originated in this minute. Wait for the next one to repeat it.');
    const terms: Acceptance = {
      action: 'relay',
      reason: `originated by ${by}`,
      priority: defaultPriority(header.event),
      places: [...header.locations],
      notBeforeMs: moment.nowMs,
      expiresMs: finding.message.untilMs,
    };
    const alert = this.#triage.accept(copy, finding, terms, moment);
    this.alertAudio.supply(alert, copy, audio);
    return alert.id;
  }

  #copyOf({ header, source, recording, detail }: Heard): Copy {
    const text = describeHeader(header, this.context.clock.nowMs(), this.context.config());
    const content = { is: recording ? 'recording' : 'preparing' } as const;
    return { header, source, via: recording ? 'audio' : 'data', text, snrDb: detail?.snrDb, content };
  }

  #fileHeader({ header, source, label, validation }: Heard, related?: string[]): Finding {
    const { timekeeper } = this.context;
    const { nowMs, earliestMs } = timekeeper.moment();
    const message: Message = { ...fromHeader(header, Math.max(nowMs, earliestMs)), heardBy: [label] };
    if (validation === 'recovered') message.isUnconfirmed = true;
    this.#checkClock({ header, source }, message, false);
    return this.hazards.take({ message, related }, timekeeper.moment());
  }

  #offerHeard(copy: Copy, finding: Finding, { header, source, recording }: Heard): void {
    this.context.onMessage(finding, { source, sender: header.station.trim() });
    const alert = this.#offer(copy, finding, { header, source });
    if (recording) this.alertAudio.record(copy, recording, finding.hazard.id, alert);
    else if (alert) this.alertAudio.prepare(alert, copy);
    if (alert) this.context.askFeeds(alert);
  }

  /** An alert that was issued within minutes of what the clock says vouches for it, and one far off tells against it. */
  #checkClock(arrival: Arrival, message: Message, isFromFolder: boolean): void {
    const { timekeeper } = this.context;
    const moment = timekeeper.moment();
    const statusAt = (agoMs: number) => periodStatus(arrival, moment.nowMs - agoMs);
    const period = statusAt(0);
    // A clock that has gone back agrees with the old alerts that the station has kept.
    const isKnown = moment.clockInDoubt && this.hazards.find(message.key) !== undefined;
    const mayBeOld = isKnown || (isFromFolder && isSurelyOver(arrival, moment));
    const isFresh = period === 'current' && statusAt(HOUR_MS / 2) === 'early';
    if (isFresh && !message.isUnconfirmed && !mayBeOld) timekeeper.vouch();
    // A folder or a feed may well hold old alerts, but a monitor does not.
    const isLongExpired = !arrival.cap && period === 'expired' && statusAt(HOUR_MS) === 'expired';
    if (!moment.clockInDoubt && (period === 'early' || isLongExpired)) timekeeper.disagree(arrival.source);
  }

  #offer(copy: Copy, finding: Finding, arrival: Arrival): Alert | undefined {
    const { config, timekeeper } = this.context;
    const { alert, refusal, isMissed } = this.#triage.offer(copy, finding, arrival, config(), timekeeper.moment());
    const hazardId = finding.hazard.id;
    if (refusal) this.#log(copy, { ...refusal, hazardId });
    if (isMissed && finding.message.isUnconfirmed) this.#doubt(copy, hazardId, 'no two of its bursts were equal');
    else if (isMissed)
      this.#misses.unaired(copy, hazardId, 'the clock calls it current, but the journal says that it has expired');
    return alert;
  }

  #doubt(copy: Copy, hazardId: number, why: string): void {
    this.#misses.unconfirmed(copy, hazardId, why);
    this.context.askFeeds();
  }

  #log({ header, source }: Copy, draft: EntryDraft): void {
    this.context.log({ header: header.text, code: header.event, source, ...draft });
  }
}

function capArrival({ header, expiresMs }: AcceptedTranslation, entry: CapEntry, feed: FeedConfig): Arrival {
  const { urgency, severity } = (entry.kind === 'alert' && entry.alert.infos[0]) || {};
  return { header, source: feed.name, cap: { expiresMs, urgency, severity } };
}
