// Tells people of hazards, alarms and the week's tests, through each [[notify]] table.

import { encodeWav } from '../../audio/encode-wav.js';
import { toFloat32 } from '../../audio/stream.js';
import { type NotifyConfig, notifyNames } from '../../config/notify.js';
import { redacted } from '../../config/redact.js';
import type { Config } from '../../config/schema.js';
import { resample } from '../../core/resampler.js';
import type { HookResult } from '../../devices/hooks/hook.js';
import {
  gapMsOf,
  MAX_AUDIO_BYTES,
  type Notice,
  type SendNotice,
  takesAudio,
  URGENCIES,
} from '../../devices/notices/notice.js';
import { eventInfo } from '../../same/events.js';
import { locationsTouch } from '../../same/match.js';
import type { Entry, StoredAudio } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import { inQuietHours } from '../../wea/quiet.js';
import { certainMs, type Finding, type Hazards, whyEnded } from '../decide/hazards.js';
import { codeOf } from '../decide/standing.js';
import type { Hazard } from '../hazard.js';
import { ALARM_OVER, type Services } from '../services.js';
import type { Moment } from '../time/clock.js';
import { DAY_MS, MINUTE_MS, weekOf } from '../time/week.js';
import { Deliveries, isAboutDelivery, type Route, routeKeys } from './deliveries.js';
import { alarmTitle } from './month-tables.js';
import { chooseNotice, endFor, placesTold, type Target, toldTo } from './notice-choice.js';
import { allClearNotice, hazardNotice, type Origin, reportNotice, titleOf } from './notice-text.js';
import { weeklyReport } from './report.js';
import { zoneOf } from './wall-clock.js';

/** A notice that is owed, as the journal stores it. */
export interface Owed extends Omit<Notice, 'audio'> {
  version: 1;
  /** After this it is no use to anyone. Absent if the clock was in doubt. */
  untilMs?: number;
  hazardId?: number;
  audioId?: number;
  /** It tells of another destination's failure. */
  isAboutDelivery?: true;
}

export interface NoticesContext extends Services {
  journal: Journal;
  hazards: Hazards;
  isReplay: boolean;
  moment(): Moment;
  /** In place of the real services. */
  sendNotice?: SendNotice;
}

const TIMEOUT_MS = 10_000;
const AUDIO_TIMEOUT_MS = 60_000;
const AUDIO_RATES_HZ = [16_000, 8000];
/** An alarm that comes and goes is told once in this time, and an end that is older is not told at all. */
const HOUR_MS = 60 * MINUTE_MS;
/** The week's report goes on Sunday morning. */
const REPORT_AFTER_MS = 9 * HOUR_MS;

const sendForReal: SendNotice = async (...args) => (await import('../../devices/notices/send.js')).sendNotice(...args);

export function sendTestNotice(target: NotifyConfig, stationId: string): Promise<HookResult> {
  const body = `This is a test from ${stationId.trim()}. Notices of hazards will arrive like this one. There is no emergency.`;
  return sendForReal(target, { title: 'Tocsin test notice', body, urgency: 'normal' }, { timeoutMs: TIMEOUT_MS });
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
  #config: Config | undefined;
  #targets: Target[] = [];
  /** Hazards that are owed an all-clear, and when each must next be looked at. */
  readonly #open = new Map<Hazard, number>();
  /** By name: when each was last told, in steady time, and whether its end is owed. */
  readonly #alarms = new Map<string, { toldMs: number; isOpen: boolean }>();
  #reportDueMs = 0;

  constructor(private readonly context: NoticesContext) {
    this.deliveries = new Deliveries(context, context.journal);
  }

  async configure(config: Config): Promise<void> {
    const { notify, station } = config;
    const keys = routeKeys(
      'notify',
      notify.map(({ service, url, user, to }) => [service, url, user, to]),
    );
    const names = notifyNames(notify);
    this.#config = config;
    this.#reportDueMs = 0;
    this.#targets = notify.map((each, index) => ({
      ...each,
      key: keys[index] as string,
      locations: each.locations ?? station.locations,
    }));
    this.deliveries.configure(this.#targets.flatMap((target, index) => this.#routes(target, names[index] as string)));
    if (this.#targets.some(({ all_clear }) => all_clear))
      for (const hazard of this.context.hazards.all()) this.#open.set(hazard, -Infinity);
    // The first notice must not wait for this to load.
    if (notify.length) await import('../../devices/notices/send.js');
  }

  take(finding: Finding, origin: Origin): void {
    if (!this.#targets.length) return;
    const { hazard, message } = finding;
    const moment = this.context.moment();
    for (const target of this.#targets) {
      const choice = chooseNotice(target, finding, moment);
      if (!choice) continue;
      message.notified = [...(message.notified ?? []), target.key];
      message.isAccepted = true;
      hazard.followUps = hazard.followUps?.filter((each) => each !== `end ${target.key}`);
      this.context.hazards.update(hazard, moment);
      const notice = hazardNotice(finding, choice, origin, { nowMs: moment.nowMs, zone: this.#zone });
      this.#add(target.key, notice, { hazardId: hazard.id }, message.untilMs);
    }
    if (this.#targets.some(({ all_clear }) => all_clear)) this.#open.set(hazard, -Infinity);
  }

  notice(entry: Entry): void {
    if (entry.event === 'recorded') this.#sendAudio(entry);
    if (entry.event === 'alarm' || entry.event === 'cleared') this.#sendAlarm(entry);
  }

  tick(moment: Moment): void {
    for (const [hazard, dueMs] of this.#open) if (certainMs(moment) > dueMs) this.#sendAllClear(hazard, moment);
    if (!moment.clockInDoubt && moment.nowMs >= this.#reportDueMs) this.#sendReport(moment.nowMs);
  }

  get #zone(): string {
    return zoneOf(this.#config ?? { station: {} });
  }

  #add(key: string, notice: Notice, more: Partial<Owed> = {}, untilMs = this.context.clock.nowMs() + DAY_MS): void {
    const body = this.context.isReplay ? `${notice.body}\n\nThis is from a replay, and is not live.` : notice.body;
    this.deliveries.add(key, {
      version: 1,
      ...notice,
      body,
      ...more,
      untilMs: this.context.moment().clockInDoubt ? undefined : untilMs,
    });
  }

  /** Audio has a lane of its own, so that a slow upload keeps no warning waiting. */
  #routes(target: Target, name: string): Route<Owed>[] {
    const { key, quiet_hours } = target;
    const timing = ({ urgency, untilMs = Infinity }: Owed) => {
      const moment = this.context.moment();
      if (certainMs(moment) > untilMs) return 'never';
      const mayWait = quiet_hours && (urgency === 'normal' || urgency === 'low') && !moment.clockInDoubt;
      return mayWait && inQuietHours({ ...quiet_hours, timeZone: this.#zone }, moment.nowMs) ? 'later' : 'now';
    };
    const route: Route<Owed> = {
      ...{ key, name: `notify ${name}`, alarm: `notify:${name}`, gapMs: gapMsOf(target), timing },
      ...{ maxOwed: 200, maxBackOffMs: MINUTE_MS, retries: DAY_MS / MINUTE_MS },
      attempt: (owed, signal) => this.#send(target, owed, signal),
      describe: ({ title }) => JSON.stringify(title),
      rank: ({ urgency }) => URGENCIES.indexOf(urgency),
      isWatched: (owed) => !owed.isAboutDelivery,
    };
    const isEarly = ({ hazardId }: Owed) => this.deliveries.owedTo(key).some((each) => each.hazardId === hazardId);
    const audio: Route<Owed> = {
      ...route,
      ...{ key: `${key}:audio`, alarm: undefined, maxOwed: 20, retries: 5 },
      timing: (owed) => (isEarly(owed) ? 'later' : timing({ ...owed, urgency: 'high' })),
    };
    return [route, audio];
  }

  async #send(
    target: Target,
    { title, body, urgency, audioId, hazardId }: Owed,
    signal: AbortSignal,
  ): Promise<HookResult> {
    const { journal, log, sendNotice = sendForReal } = this.context;
    const stored = audioId === undefined ? undefined : journal.audio(audioId);
    if (audioId !== undefined && !stored)
      return { ok: false, isFinal: true, reason: 'the recording is no longer kept' };
    const audio = stored && { name: 'message.wav', bytes: await wavOf(stored) };
    const result = await sendNotice(
      target,
      { title, body, urgency, audio },
      { timeoutMs: audio ? AUDIO_TIMEOUT_MS : TIMEOUT_MS, signal },
    );
    if (result.ok)
      log({
        event: 'notice',
        source: 'notify',
        reason: `${JSON.stringify(title)} went to ${target.name ?? target.service}`,
        hazardId,
      });
    return result;
  }

  /** Returns false if it has been sent already. */
  #followUp(hazard: Hazard, what: string): boolean {
    if (hazard.followUps?.includes(what)) return false;
    hazard.followUps = [...(hazard.followUps ?? []), what];
    this.context.hazards.update(hazard, this.context.moment());
    return true;
  }

  /** The first recording that a monitor made of the hazard. */
  #sendAudio({ hazardId, audioId, source }: Entry): void {
    const hazard = this.context.hazards.get(hazardId);
    if (!hazard || !audioId || !this.#config?.monitor.some(({ name }) => name === source)) return;
    for (const target of this.#targets.filter(
      (each) => each.audio && takesAudio(each) && toldTo(each, hazard).length,
    )) {
      if (!this.#followUp(hazard, `audio ${target.key}`)) continue;
      const title = `Audio: ${titleOf(hazard, placesTold(target, hazard))}`;
      this.#add(
        `${target.key}:audio`,
        { title, body: `The message, as heard on ${source}.`, urgency: 'low' },
        { hazardId, audioId },
      );
    }
  }

  #sendAlarm(entry: Entry): void {
    const { event, source = '', reason, header } = entry;
    const targets = this.#targets.filter(({ alarms }) => alarms);
    const steadyMs = this.context.clock.steadyMs();
    const last = this.#alarms.get(source);
    const isNews =
      event === 'alarm'
        ? Boolean(header) || !last || steadyMs - last.toldMs > HOUR_MS
        : last?.isOpen && reason === ALARM_OVER;
    if (!targets.length || !isNews) return;
    this.#alarms.set(source, { toldMs: event === 'alarm' ? steadyMs : (last?.toldMs ?? 0), isOpen: event === 'alarm' });
    const title = `${this.#config?.station.id.trim()}: ${event === 'alarm' ? 'alarm' : 'alarm over'}, ${alarmTitle(source)}`;
    const body = redacted({ reason }, this.#config ?? {}).reason;
    const names = notifyNames(this.#targets);
    for (const target of targets.filter((each) => source !== `notify:${names[this.#targets.indexOf(each)]}`))
      this.#add(
        target.key,
        { title, body, urgency: event === 'alarm' ? 'normal' : 'low' },
        isAboutDelivery(entry) ? { isAboutDelivery: true } : {},
      );
  }

  #sendAllClear(hazard: Hazard, moment: Moment): void {
    const { hazards } = this.context;
    const nowMs = certainMs(moment);
    this.#open.delete(hazard);
    if (hazards.get(hazard.id) !== hazard || eventInfo(codeOf(hazard)).significance === 'test') return;
    for (const target of this.#targets.filter((each) => each.all_clear && toldTo(each, hazard).length)) {
      const endMs = endFor(target, hazard);
      if (endMs >= nowMs) this.#open.set(hazard, Math.min(endMs, this.#open.get(hazard) ?? Infinity));
      if (endMs >= nowMs || !this.#followUp(hazard, `end ${target.key}`)) continue;
      const places = placesTold(target, hazard);
      const why = endMs > -Infinity ? 'it has expired' : whyEnded(hazard, places);
      // The warning that takes a watch's place is no all-clear.
      if (why === 'it was upgraded' || (endMs > -Infinity && nowMs - endMs > HOUR_MS)) continue;
      const others = hazards
        .inForce()
        .filter((each) => each !== hazard && each.untilMs > nowMs && locationsTouch(each.places, places));
      this.#add(target.key, allClearNotice(hazard, places, why, others), {}, moment.nowMs + HOUR_MS);
    }
  }

  #sendReport(nowMs: number): void {
    const config = this.#config;
    const targets = this.#targets.filter(({ weekly_report }) => weekly_report);
    this.#reportDueMs = Infinity;
    if (!config || !targets.length) return;
    const { journal } = this.context;
    const { date, startMs, endMs } = weekOf(nowMs - REPORT_AFTER_MS, config.station.time_zone);
    this.#reportDueMs = endMs + REPORT_AFTER_MS;
    const last = journal.setting<string>('notifiedWeek');
    if (last !== undefined && last >= date) return;
    journal.setSetting('notifiedWeek', date);
    const notice = last && reportNotice(weeklyReport(journal, config, startMs - 1, nowMs), config.station.id.trim());
    for (const { key } of targets) if (notice) this.#add(key, notice);
  }
}
