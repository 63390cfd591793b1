// Takes every alert from its arrival to the queue: logs it, applies the rules, and keeps the journal's copy current.

import type { CapId } from '../cap/alert.js';
import { isSuperseded } from '../cap/duplicates.js';
import type { CapEntry } from '../cap/read.js';
import { type AcceptedTranslation, type Translation, translateCap } from '../cap/translate.js';
import type { FeedConfig } from '../config/feed.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import { formatStation, type SameHeader } from '../same/header.js';
import { headerTimes } from '../same/time.js';
import type { EntryDraft, StoredAudio } from '../store/entry.js';
import type { Journal } from '../store/journal.js';
import { type Alert, type Copy, isOnAir, isWaiting } from './alert.js';
import { signatureFault } from './decide/feed-policy.js';
import { Queue } from './decide/queue.js';
import { type Arrival, decide, defaultPriority, periodStatus } from './decide/rules.js';
import type { Heard } from './hear/monitor.js';
import { AlertAudio } from './message/alert-audio.js';
import { describeHeader } from './message/text.js';
import type { Services } from './services.js';
import type { Timekeeper } from './time/timekeeper.js';

const MAX_WITHDRAWN = 500;
const HOUR_MS = 3_600_000;

export class Dispatcher {
  readonly queue: Queue;
  readonly alertAudio: AlertAudio;
  /** What Updates and Cancels have named. Feeds are not in order, so an alert can come after its own Cancel. */
  #withdrawn: CapId[];

  constructor(
    private readonly services: Services,
    private readonly journal: Journal,
    private readonly timekeeper: Timekeeper,
    private readonly config: () => Config,
    onChange: () => void,
  ) {
    const save = (alert: Alert): void => {
      journal.putAlert(alert.id, alert);
      onChange();
    };
    this.#withdrawn = journal.setting('withdrawn') ?? [];
    this.alertAudio = new AlertAudio(services, journal, config, save);
    const isSameBoot = timekeeper.bootId !== undefined && journal.setting('bootId') === timekeeper.bootId;
    this.queue = new Queue(
      journal.savedAlerts(),
      {
        changed: (alert, event, reason = '', copy = alert.copies[0]) => {
          save(alert);
          if (event) this.#log(copy, { event, reason, alertId: alert.id });
          if (!isWaiting(alert) && !isOnAir(alert)) this.alertAudio.abandon(alert);
        },
        forgotten: (alert) => journal.putAlert(alert.id),
      },
      isSameBoot,
    );
  }

  /** Picks up what the last run left unfinished. */
  recover(): void {
    let isUndated = false;
    for (const alert of [...this.queue.open]) {
      if (alert.state === 'airing')
        this.queue.interrupt(alert, 'the station went down while it was on air', this.services.clock.nowMs());
      if (!isWaiting(alert)) continue;
      for (const copy of alert.copies) {
        const { content } = copy;
        const isKept =
          content.is === 'ready' && (content.audioId === undefined || this.journal.hasAudio(content.audioId));
        if (!isKept) this.alertAudio.prepare(alert, copy);
      }
      if (!this.queue.awaitsClock(alert, this.timekeeper.isInDoubt)) continue;
      isUndated = true;
      const reason = 'it is from before the reboot, and waits until the clock is set or it is forwarded';
      this.#log(alert.copies[0], { event: 'notice', reason, alertId: alert.id });
    }
    // A restart within this boot must not take such an alert for its own.
    if (!isUndated) this.journal.setSetting('bootId', this.timekeeper.bootId ?? null);
  }

  hear({ header, source, validation, recording, isEcho, board, detail }: Heard): void {
    const text = describeHeader(header, this.services.clock.nowMs(), this.config());
    const copy: Copy = {
      header,
      source,
      via: recording ? 'audio' : 'data',
      text,
      content: { is: recording ? 'recording' : 'preparing' },
    };
    const bursts = validation === 'matched' ? 'two bursts matched' : 'recovered from unequal bursts';
    const reason = board ? `reported by the decoder board${board.status ? ` as ${board.status}` : ''}` : bursts;
    this.#log(copy, { event: 'received', reason, detail: { via: copy.via, validation, ...detail, text } });
    if (isEcho) {
      this.#log(copy, { event: 'duplicate', reason: 'duplicate: the header came again inside its own message' });
      return;
    }
    // Whatever else a Sage unit reports, its filters and its memory are not this station's.
    if (board?.status === 'local' && header.station.trim() === formatStation(this.config().station.id).trim()) {
      this.#log(copy, { event: 'ignored', reason: "the board is itself sending it, under this station's ID" });
      return;
    }
    const alert = this.#offer(copy, { header, source, recovered: validation === 'recovered' });
    if (recording) this.alertAudio.record(copy, recording, alert);
    else if (alert) this.alertAudio.prepare(alert, copy);
  }

  takeCap(entry: CapEntry, feed: FeedConfig, origin: string): void {
    const { id: station, languages, time_zone: timeZone } = this.config().station;
    const translation = translateCap(entry, { station, languages, timeZone, strictIpaws: feed.strict_ipaws });
    const { id: capId, msgType, test, signature } = translation;
    const accepted = translation.result === 'accepted' ? translation : undefined;
    const about = { source: feed.name, header: accepted?.header.text, code: accepted?.header.event };
    const log = (draft: EntryDraft) => this.services.log({ ...about, ...draft });
    // ECIG 3.9: a CAP test must be marked as one.
    const reason = `CAP ${test ? 'TEST ' : ''}${msgType ?? 'message'}${capId ? ` ${capId.identifier.slice(0, 200)}` : ''}`;
    log({
      event: 'received',
      reason,
      detail: { via: 'cap', capId, msgType, test, signature, origin, text: accepted?.text },
    });

    const refusal = this.#screen(translation, feed);
    if (refusal) log(refusal);
    if (refusal || !accepted) return;
    const { header, text } = accepted;
    const copy: Copy = {
      header,
      source: feed.name,
      via: 'cap',
      capId,
      text,
      content: { is: 'preparing', translation: accepted },
    };
    const alert = this.#offer(copy, capArrival(accepted, entry, feed));
    if (alert) this.alertAudio.prepare(alert, copy);
  }

  /** The station's own alert, which no rule filters. Returns its id. */
  originate(header: SameHeader, text: string, audio: StoredAudio | undefined, by: string): number {
    const { nowMs } = this.timekeeper.moment();
    const copy: Copy = { header, source: 'station', via: 'operator', text, content: { is: 'preparing' } };
    const expiresMs = headerTimes(header, new Date(nowMs))?.expiresAt.getTime() ?? nowMs;
    const terms = {
      reason: `originated by ${by}`,
      priority: defaultPriority(header.event),
      notBeforeMs: nowMs,
      expiresMs,
    };
    const alert =
      !this.queue.isDuplicate(copy) && this.queue.offer(copy, { action: 'relay', ...terms }, nowMs, this.#newId);
    // 47 CFR 11.44: a repeat is issued at least a minute later.
    if (!alert)
      throw new TocsinError('The same alert was originated in this minute. Wait for the next one to repeat it.');
    this.alertAudio.supply(alert, copy, audio);
    return alert.id;
  }

  readonly #newId = (): number => this.journal.newAlertId();

  /** Applies a feed's policy, and any Update or Cancel. Returns why the message goes no further, if it does not. */
  #screen(translation: Translation, feed: FeedConfig): EntryDraft | undefined {
    const { result, supersedes } = translation;
    const verdict = `${translation.reason} (${translation.clause})`;
    const fault = result === 'rejected' ? verdict : signatureFault(translation, feed);
    if (fault) return { event: 'rejected', reason: fault };
    // An Update that is kept from EAS must not take its original with it, or the public would hear neither.
    if (result === 'accepted' && translation.blocked && feed.block_channel === 'obey') {
      return { event: 'ignored', reason: 'its sender blocked it from EAS (BLOCKCHANNEL)' };
    }
    if (supersedes.length) {
      this.queue.withdraw(translation);
      const fresh = supersedes.slice(0, MAX_WITHDRAWN / 5).filter((id) => !isSuperseded(id, this.#withdrawn));
      this.#withdrawn = [...this.#withdrawn, ...fresh].slice(-MAX_WITHDRAWN);
      this.journal.setSetting('withdrawn', this.#withdrawn);
    }
    if (result !== 'accepted') return { event: 'ignored', reason: verdict };
    if (!isSuperseded(translation.id, this.#withdrawn)) return undefined;
    return { event: 'ignored', reason: 'it has already been cancelled or updated (ECIG 3.8)' };
  }

  #offer(copy: Copy, arrival: Arrival): Alert | undefined {
    const { nowMs } = this.timekeeper.moment();
    const period = periodStatus(arrival, nowMs);
    if (period === 'current' && !arrival.recovered && periodStatus(arrival, nowMs - HOUR_MS / 2) === 'early') {
      // It was issued within minutes of what the clock says.
      this.timekeeper.confirm();
    }
    const moment = this.timekeeper.moment();
    // A folder or a feed may well hold old alerts, but a monitor does not.
    const isLongExpired = !arrival.cap && period === 'expired' && periodStatus(arrival, nowMs - HOUR_MS) === 'expired';
    if (!moment.clockInDoubt && (period === 'early' || isLongExpired)) this.timekeeper.disagree(copy.source);
    const decision = decide(arrival, this.config(), moment);
    if (decision.action !== 'log') return this.queue.offer(copy, decision, nowMs, this.#newId);
    this.#log(copy, { event: 'ignored', reason: decision.reason });
    return undefined;
  }

  #log({ header, source }: Copy, draft: EntryDraft): void {
    this.services.log({ header: header.text, code: header.event, source, ...draft });
  }
}

function capArrival({ header, expiresMs }: AcceptedTranslation, entry: CapEntry, feed: FeedConfig): Arrival {
  const { urgency, severity } = (entry.kind === 'alert' && entry.alert.infos[0]) || {};
  return { header, source: feed.name, cap: { expiresMs, urgency, severity } };
}
