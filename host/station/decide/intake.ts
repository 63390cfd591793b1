// Takes each header and CAP message from its arrival to the queue: logs it, files it under its hazard, and offers it
// to the rules. No I/O and no clock.

import type { CapAlert } from '../../cap/alert.js';
import { baseLanguage, chooseBlocks } from '../../cap/languages.js';
import type { CapEntry } from '../../cap/read.js';
import type { AcceptedTranslation } from '../../cap/translate.js';
import type { FeedConfig } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import { explainHeader } from '../../same/explain.js';
import { formatStation, type SameHeader } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import { type Copy, isWaiting } from '../alert.js';
import type { Cause } from '../causes.js';
import type { Hazard, Message } from '../hazard.js';
import type { Heard } from '../hear/monitor.js';
import type { Moment } from '../time/clock.js';
import { zoneOf } from '../time/wall-clock.js';
import { weighClock } from './clock-evidence.js';
import { whyMatchStands } from './correction.js';
import { type Decisions, subjectOf } from './events.js';
import {
  isBlocked,
  isOutsidePolygon,
  shapesToKeep,
  signatureCause,
  tellsOfHazard,
  translateForStation,
} from './feed-policy.js';
import type { Finding, Hazards } from './hazards.js';
import { fromCap, fromHeader, isTrialProduct, keyOf, type Statement } from './messages.js';
import type { Misses } from './misses.js';
import type { Queue } from './queue.js';
import { type Arrival, watchedPlaces } from './rules.js';
import { sendersWords } from './senders-words.js';
import { factsOf, nameOf, ruleCodeOf } from './standing.js';
import { describeHeaderless } from './summary.js';
import { tiesOf } from './ties.js';
import type { Triage } from './triage.js';

/** The words for an alert that has only a header. */
export const describeHeader = (header: SameHeader, nowMs: number, config: Config): string =>
  explainHeader(header, { now: new Date(nowMs), timeZone: zoneOf(config) }).text;

export class Intake {
  /** When each message last came in this run, in steady time. */
  readonly arrivals = new WeakMap<Message, number>();
  /** The hazards that have had an end. The same product may continue one in another zone, in the next message. */
  readonly ended: Finding[] = [];

  constructor(
    private readonly hazards: Hazards,
    private readonly queue: Queue,
    private readonly triage: Triage,
    private readonly misses: Misses,
    private readonly out: Decisions,
  ) {}

  hear(heard: Heard, config: Config, now: Moment): void {
    const { header, validation, isEcho, board, detail } = heard;
    const copy = copyOf(heard, config, now);
    const received = (hazardId?: number) =>
      this.out.log(
        {
          event: 'received',
          ...subjectOf(copy),
          hazardId,
          detail: { via: copy.via, validation, ...detail, text: copy.text },
        },
        board ? { is: 'board', status: board.status } : { is: validation },
      );
    // A Sage unit's other verdicts come from its own filters and memory, so the station judges for itself.
    if (board?.status === 'local' && header.station.trim() === formatStation(config.station.id).trim()) {
      received();
      this.out.log({ event: 'ignored', ...subjectOf(copy) }, { is: 'own-header' });
      return;
    }
    const { finding, moment } = this.#fileHeader(heard, now);
    const hazardId = finding.hazard.id;
    received(hazardId);
    if (isEcho) this.out.log({ event: 'duplicate', ...subjectOf(copy), hazardId }, { is: 'echo' });
    else this.#offerHeard(copy, finding, heard, config, moment);
  }

  /** A clear third burst differs from the two that matched. */
  contradict(heard: Heard, third: SameHeader, config: Config, now: Moment): void {
    const matched = this.hazards.find(keyOf(heard));
    if (!matched) return;
    const { hazard, message } = matched;
    const alerts = this.queue.about(hazard.id).filter(({ copies }) => keyOf(copies[0]) === message.key);
    const isVouchedFor = (message.heardBy ?? []).length > 1 || factsOf(message, hazard) !== message;
    const result = hazard.told.air[message.key] ?? 'accepted';
    const hasAired = (result !== 'accepted' && result !== 'logged') || !alerts.every(isWaiting);
    const objection =
      whyMatchStands(heard.header, third) ?? (isVouchedFor ? 'vouched-for' : hasAired ? 'aired' : undefined);
    const corrected: Heard = { ...heard, header: third, validation: 'matched' };
    const copy = copyOf(corrected, config, now);
    const cause: Cause = { is: 'third-burst', header: heard.header.text, objection };
    if (objection) {
      // Other monitors will bring the right header, which must not air as a second alert.
      if (hasAired && !isVouchedFor) this.#fileHeader(corrected, now, [message.key]);
      this.out.log({ event: 'notice', ...subjectOf(copy), hazardId: hazard.id }, cause);
      return;
    }
    message.isUnconfirmed = true;
    this.hazards.save(hazard);
    const { finding, moment } = this.#fileHeader(corrected, now);
    const detail = { via: copy.via, validation: 'corrected', ...heard.detail, text: copy.text } as const;
    this.out.log({ event: 'received', ...subjectOf(copy), hazardId: finding.hazard.id, detail }, cause);
    const wanted = alerts.find(({ state }) => state === 'queued');
    for (const alert of alerts) this.queue.end(alert, 'updated', { is: 'corrected' });
    this.#offerHeard(copy, finding, corrected, config, moment);
    if (wanted && !this.triage.isTold(finding)) this.misses.unconfirmed(wanted.copies[0], hazard.id, 'third-burst');
  }

  takeCap(entry: CapEntry, feed: FeedConfig, origin: string, config: Config, now: Moment): void {
    const { translation, added } = translateForStation(entry, feed, config);
    const { id: capId, msgType, test, signature } = translation;
    const accepted = translation.result === 'accepted' ? translation : undefined;
    const words = `${translation.reason} (${translation.clause})`;
    const fault =
      translation.result === 'rejected' ? ({ is: 'ecig', words } as const) : signatureCause(translation, feed);
    const alert = entry.kind === 'alert' && !fault ? entry.alert : undefined;
    const isKeptOff = alert !== undefined && isBlocked(translation, alert, feed);
    const statements = alert && tellsOfHazard(alert) ? statementsOf(alert, !!accepted && !isKeptOff, feed, config) : [];
    const arrival = accepted && capArrival(accepted, entry, feed);
    const [first] = statements;
    const moment = arrival && first ? this.#weighClock(arrival, first.message, feed.kind === 'folder', now) : now;
    const findings = statements.map((statement) => this.#file(statement, moment));
    const [finding] = findings;
    const subject = { source: feed.name, header: accepted?.header.text, code: accepted?.header.event };
    const log = (event: 'notice' | 'rejected' | 'ignored', cause: Cause) =>
      this.out.log({ event, ...subject, hazardId: finding?.hazard.id }, cause);
    const area = watchedPlaces(config);
    const isWatched = finding && locationsTouch(finding.message.locations, area);
    const hazardName = (finding && nameOf(finding.hazard)) || undefined;
    // If the hazard was never seen, only its cancellation can give it a name.
    const isLone = hazardName && finding?.hazard.messages.length === 1;
    const isHeaderless = finding && !accepted && (finding.message.action !== 'end' || isLone);
    const detail = {
      ...{ via: 'cap' as const, capId, msgType, test, signature, origin, text: accepted?.text },
      geometries: alert && isWatched ? shapesToKeep(alert) : undefined,
      ...(isHeaderless && { hazard: describeHeaderless(finding.message, finding.hazard, area) }),
      hazardName,
      ties: first && tiesOf(first, accepted?.header),
      ...(fault && { rejected: true }),
    };
    this.out.log(
      { event: 'received', ...subject, hazardId: finding?.hazard.id, detail },
      { is: 'cap', test, msgType, identifier: capId?.identifier },
    );
    for (const each of findings) {
      if (each.message.action === 'end') this.ended.push(each);
      else this.triage.reconsider(each.hazard, Boolean(each.mergedIds?.length));
    }
    if (!fault && signature.status === 'valid-untrusted' && signature.lapse)
      log('notice', { is: 'signer', lapse: signature.lapse });
    if (fault) log('rejected', fault);
    else if (!accepted || !arrival) {
      const isForOthers = test || (finding?.message.event === '' && msgType !== 'Cancel');
      log('ignored', { is: isForOthers ? 'not-for-eas' : 'ecig', words });
    } else if (isKeptOff) log('ignored', { is: 'blocked' });
    else if (!finding) log('ignored', { is: alert && isTrialProduct(alert) ? 'trial' : 'no-alert' });
    else {
      if (added.length) log('notice', { is: 'county-added', codes: added });
      const copy = capCopy(accepted, feed);
      const queued = this.triage.offer(copy, finding, arrival, config, moment);
      if (queued) this.out.add({ type: 'prepare', alert: queued, copy });
    }
  }

  /** Logs that what had passed for another hazard is this one, and moves that one's alerts here. */
  merged(formerId: number, hazard: Hazard): void {
    this.queue.moveAlerts(formerId, { id: hazard.id, code: ruleCodeOf(hazard) });
    this.out.log({ event: 'merged', hazardId: hazard.id, detail: { formerId } }, { is: 'merged', formerId });
  }

  #file(statement: Statement, { steadyMs }: Moment): Finding {
    const finding = this.hazards.take(statement);
    this.arrivals.set(finding.message, steadyMs);
    for (const id of finding.mergedIds ?? []) this.merged(id, finding.hazard);
    return finding;
  }

  #fileHeader({ header, source, label, validation }: Heard, now: Moment, related?: string[]) {
    const facts = { source, heardBy: [label], ...(validation === 'recovered' && { isUnconfirmed: true as const }) };
    const moment = this.#weighClock({ header, source }, { key: keyOf({ header }), ...facts }, false, now);
    return { finding: this.#file({ message: { ...fromHeader(header, moment), ...facts }, related }, moment), moment };
  }

  #offerHeard(
    copy: Copy,
    finding: Finding,
    { header, source, recording }: Heard,
    config: Config,
    moment: Moment,
  ): void {
    const alert = this.triage.offer(copy, finding, { header, source }, config, moment);
    if (recording) this.out.add({ type: 'record', recording, copy, hazardId: finding.hazard.id, alert });
    else if (alert) this.out.add({ type: 'prepare', alert, copy });
    if (alert) this.out.add({ type: 'poll', alert });
  }

  /** Returns the moment as it stands after what the alert says of the clock. */
  #weighClock(arrival: Arrival, { key, isUnconfirmed }: Partial<Message>, isFromFolder: boolean, now: Moment): Moment {
    const isKnown = this.hazards.find(key ?? '') !== undefined;
    const { agrees, moment } = weighClock(arrival, { isKnown, isFromFolder, isUnconfirmed }, now);
    if (agrees !== undefined) this.out.add({ type: 'clock', agrees, source: arrival.source });
    return moment;
  }
}

function copyOf({ header, source, recording, detail }: Heard, config: Config, { nowMs }: Moment): Copy {
  const text = describeHeader(header, nowMs, config);
  const content = { is: recording ? 'recording' : 'preparing' } as const;
  return { header, source, via: recording ? 'audio' : 'data', text, snrDb: detail?.snrDb, content };
}

function statementsOf(alert: CapAlert, canAir: boolean, feed: FeedConfig, config: Config): Statement[] {
  const [info] = chooseBlocks(alert.infos, config.station.languages);
  const statements = fromCap(alert, canAir);
  const missesPosition = (statements.length > 0 && isOutsidePolygon(alert, config)) || undefined;
  for (const { message } of statements)
    Object.assign(
      message,
      { source: feed.name, missesPosition },
      info && message.action !== 'end' && sendersWords(info),
    );
  return statements;
}

function capArrival({ header, expiresMs }: AcceptedTranslation, entry: CapEntry, feed: FeedConfig): Arrival {
  const { urgency, severity } = (entry.kind === 'alert' && entry.alert.infos[0]) || {};
  return { header, source: feed.name, cap: { expiresMs, urgency, severity } };
}

function capCopy(translation: AcceptedTranslation, feed: FeedConfig): Copy {
  const { id: capId, header, text, renditions } = translation;
  const isEnglish = renditions.every(({ language }) => baseLanguage(language) === 'en');
  return {
    ...{ header, source: feed.name, via: 'cap', capId, text },
    ...(!isEnglish && { texts: renditions.map(({ language, text }) => ({ language, text })) }),
    content: { is: 'preparing', translation },
  };
}
