// Words and delivers what the decider says each [[notify]] table is owed. It remembers nothing of what it has sent.

import { encodeWav } from '../../audio/encode-wav.js';
import { toFloat32 } from '../../audio/stream.js';
import type { NotifyConfig } from '../../config/notify.js';
import { redacted } from '../../config/redact.js';
import type { Config } from '../../config/schema.js';
import { resample } from '../../core/resampler.js';
import type { HookResult } from '../../devices/hooks/hook.js';
import { gapMsOf, MAX_AUDIO_BYTES, type Notice, type SendNotice } from '../../devices/notices/notice.js';
import type { StoredAudio } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import { type NoticeAudience, noticeAudiences } from '../audience.js';
import { inWords } from '../causes.js';
import type { Owed } from '../decide/owed.js';
import { weeklyReport } from '../record/week.js';
import type { Services } from '../services.js';
import type { Moment } from '../time/clock.js';
import { zoneOf } from '../time/wall-clock.js';
import { MINUTE_MS } from '../time/week.js';
import type { DebtBook } from './debt-book.js';
import { Deliveries, isDeliveryAlarm, type Route } from './deliveries.js';
import { alarmNotice, allClearNotice, audioNotice, hazardNotice, reportNotice } from './notice-text.js';
import { spokenNotice } from './spoken-notice.js';

export interface NoticesContext extends Services {
  journal: Journal;
  debts: DebtBook;
  isReplay: boolean;
  moment(): Moment;
  /** Gives each feed that is down one more chance to bring what it has missed. */
  catchUp(): Promise<void> | undefined;
  /** In place of the real services. */
  sendNotice?: SendNotice;
}

const TIMEOUT_MS = 10_000;
const AUDIO_TIMEOUT_MS = 60_000;
/** A short form has no room for the sentence that ends the body. */
const REPLAY_LEAD = 'REPLAY, not live: ';
const AUDIO_RATES_HZ = [16_000, 8000];

const sendForReal: SendNotice = async (...args) => (await import('../../devices/notices/send.js')).sendNotice(...args);

export async function sendTestNotice(target: NotifyConfig, config: Config): Promise<HookResult> {
  const body = `This is a test from ${config.station.id.trim()}. Notices of hazards will arrive like this one. There is no emergency.`;
  const notice: Notice = { title: 'Tocsin test notice', body, urgency: 'normal' };
  if (target.speech) notice.speech = await spokenNotice(notice, '', { config });
  return sendForReal(target, notice, { timeoutMs: TIMEOUT_MS, folder: config.folder });
}

/** At the best rate that fits. Only an EAN is too long at the lowest, and loses its end. */
async function wavOf({ samples, sampleRateHz }: StoredAudio): Promise<Uint8Array> {
  const roomSeconds = (rateHz: number) => (MAX_AUDIO_BYTES - 100) / 2 / rateHz;
  const rates = AUDIO_RATES_HZ.filter((hz) => hz <= sampleRateHz && samples.length / sampleRateHz <= roomSeconds(hz));
  const rateHz = rates[0] ?? Math.min(...AUDIO_RATES_HZ);
  const kept = samples.subarray(0, Math.floor(roomSeconds(rateHz) * sampleRateHz));
  return encodeWav(resample(toFloat32(kept), sampleRateHz, rateHz), rateHz);
}

export class Notices {
  readonly deliveries: Deliveries<Owed>;

  constructor(private readonly context: NoticesContext) {
    this.deliveries = new Deliveries(context);
  }

  async configure(config: Config): Promise<void> {
    this.deliveries.configure(noticeAudiences(config).flatMap((audience) => this.#routes(audience, config)));
    // The first notice must not wait for this to load.
    if (config.notify.length) await import('../../devices/notices/send.js');
  }

  /** Audio has a lane of its own, so that a slow upload keeps no warning waiting. */
  #routes(audience: NoticeAudience, config: Config): Route<Owed>[] {
    const { debts, catchUp } = this.context;
    const { key, name, alarm, target } = audience;
    const route: Route<Owed> = {
      ...{ key, name: `notify ${name}`, alarm, gapMs: gapMsOf(target), maxBackOffMs: MINUTE_MS },
      owed: () => debts.of(key).now.filter(({ is }) => is !== 'audio'),
      idOf: ({ id }) => id,
      describe: (owed) => JSON.stringify(this.#word(owed, config).title),
      // The same outage may have hidden a cancellation, so the feeds are polled before a notice is tried again.
      beforeRetry: catchUp,
      attempt: (owed, signal) => this.#send(audience, owed, config, signal),
      givesUp: ({ isPartial }) => Boolean(isPartial),
      settle: (owed) => debts.settle(key, owed),
      isWatched: (owed) => !(owed.is === 'alarm' && isDeliveryAlarm(owed.name)),
    };
    const audio: Route<Owed> = {
      ...route,
      ...{ key: `${key}:audio`, alarm: undefined },
      owed: () => debts.of(key).now.filter(({ is }) => is === 'audio'),
      givesUp: ({ isFinal }) => Boolean(isFinal),
    };
    return [route, audio];
  }

  #word(owed: Owed, config: Config): Notice {
    const { journal, moment, isReplay } = this.context;
    const lead = isReplay ? REPLAY_LEAD : '';
    const station = config.station.id.trim();
    if (owed.is === 'hazard') return hazardNotice(owed, moment(), zoneOf(config), lead);
    if (owed.is === 'all-clear') return allClearNotice(owed, moment(), zoneOf(config), lead);
    if (owed.is === 'audio') return audioNotice(owed);
    if (owed.is === 'alarm') return alarmNotice(redacted(owed, config), station);
    return reportNotice(weeklyReport(journal, config, owed.endMs - 1, moment().nowMs), station);
  }

  async #send({ name, target }: NoticeAudience, owed: Owed, config: Config, signal: AbortSignal): Promise<HookResult> {
    const { journal, log, alarms, isReplay, sendNotice = sendForReal } = this.context;
    const stored = owed.is === 'audio' ? journal.audio(owed.message.audioId ?? 0) : undefined;
    if (owed.is === 'audio' && !stored) return { ok: false, isFinal: true, reason: 'the recording is no longer kept' };
    const notice = this.#word(owed, config);
    if (stored) notice.audio = { name: 'message.wav', bytes: await wavOf(stored) };
    if (target.speech)
      notice.speech = await spokenNotice(notice, isReplay ? REPLAY_LEAD : '', { config, alarms, signal });
    if (isReplay) notice.short ??= `${REPLAY_LEAD}${notice.title}. ${notice.body}`;
    if (isReplay) notice.body += '\n\nThis is from a replay, and is not live.';
    const timeoutMs = stored ? AUDIO_TIMEOUT_MS : TIMEOUT_MS;
    const result = await sendNotice(target, notice, { timeoutMs, signal, folder: config.folder });
    const hazardId = owed.is === 'all-clear' ? owed.last.hazard.id : 'hazard' in owed ? owed.hazard.id : undefined;
    if (result.ok)
      log({
        event: 'notice',
        source: 'notify',
        hazardId,
        ...inWords({ is: 'delivered', title: notice.title, to: name }),
      });
    return result;
  }
}
