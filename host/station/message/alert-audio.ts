// Gets each copy of an alert its audio: recorded, attached, fetched or spoken. No failure here stops an alert.

import { setTimeout as sleep } from 'node:timers/promises';
import { toInt16 } from '../../audio/stream.js';
import { joinLanguages } from '../../cap/arrange.js';
import type { AcceptedTranslation } from '../../cap/translate.js';
import { mediaSourcesOf } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import type { LiveAudio } from '../../devices/cap-audio/stream.js';
import type { Speech } from '../../devices/speech.js';
import { framesIn, inPieces } from '../../store/audio.js';
import type { AudioPieces, StoredAudio } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import { type Alert, type Content, type Copy, isOnAir, isWaiting, type Quality } from '../alert.js';
import type { Services } from '../services.js';
import { RECORDING_RATE_HZ, Recording } from './recording.js';
import { silenceCodes, watchForCodes } from './stray-codes.js';

interface Job {
  alert: Alert;
  copy: Copy;
  stopping: AbortController;
  isDownload: boolean;
}

/** A feed can list hundreds of alerts at once, and each voice is a process. Downloads have as many places again. */
const MAX_JOBS = 3;
const STREAM_AHEAD_SECONDS = 30;

export async function speechOf({ speech }: Config): Promise<Speech | false> {
  return speech.enabled && (await import('../../devices/speech.js')).commandSpeech({ command: speech.command });
}

export class AlertAudio {
  readonly #growing = new WeakMap<Copy, Recording>();
  readonly #running = new Map<Job, Promise<void>>();
  #waiting: Job[] = [];

  constructor(
    private readonly services: Services,
    private readonly journal: Journal,
    private readonly config: () => Config,
    private readonly onChange: (alert: Alert) => void,
  ) {}

  /** Resolves when some job ends. Undefined if there is none. */
  get pending(): Promise<void> | undefined {
    return this.#running.size ? Promise.race(this.#running.values()) : undefined;
  }

  /** The audio of a copy that is still arriving. */
  growing(copy: Copy): Recording | undefined {
    return this.#growing.get(copy);
  }

  /** Keeps the audio when it ends, whether or not an `alert` has a use for it. */
  record(copy: Copy, recording: Recording, alert?: Alert): void {
    this.#growing.set(copy, recording);
    recording.onEnd = () => {
      this.#growing.delete(copy);
      const audio = recording.message();
      const isWhole = recording.ending === 'eom';
      const cause = {
        eom: 'its EOM',
        header: 'the next header',
        lost: 'the end of its input',
        'time-out': 'the time limit, with no EOM',
      };
      const audioId = this.#keep(alert, copy, audio, `ended by ${cause[recording.ending ?? 'lost']}`);
      if (!alert || !(isWaiting(alert) || isOnAir(alert))) return;
      if (audio || isWhole) {
        // Another source may have the words that this one left out, but a weekly test needs none.
        const quality = !isWhole ? 'partial' : audio || copy.header.event === 'RWT' ? 'whole' : 'codes';
        this.#set(alert, copy, { is: 'ready', quality, tone: recording.hadTone || Boolean(audio), audioId });
      } else this.prepare(alert, copy);
    };
  }

  /** Audio that an operator has supplied. */
  supply(alert: Alert, copy: Copy, audio: StoredAudio | undefined): void {
    this.#ready(alert, copy, 'own', audio, 'from the operator');
  }

  /** Also for a copy whose audio was lost with the last run. */
  prepare(alert: Alert, copy: Copy): void {
    if (copy.content.is !== 'preparing') this.#set(alert, copy, { is: 'preparing' });
    const translation = copy.content.is === 'preparing' ? copy.content.translation : undefined;
    // 47 CFR 11.61(a)(2): a weekly test is a header and an EOM.
    if (copy.header.event === 'RWT' && !translation?.renditions.some(({ audio }) => audio)) {
      this.#set(alert, copy, { is: 'ready', quality: 'codes', tone: false });
      return;
    }
    const isDownload = translation?.renditions.some(({ audio }) => audio?.uri && !audio.base64) ?? false;
    this.#waiting.push({ alert, copy, stopping: new AbortController(), isDownload });
    this.#startJobs();
  }

  /** Drops the work for one alert, or for all. */
  abandon(alert?: Alert): void {
    this.#waiting = this.#waiting.filter((job) => alert && job.alert !== alert);
    for (const job of this.#running.keys()) if (!alert || job.alert === alert) job.stopping.abort();
    for (const copy of alert?.copies ?? []) if (copy.via === 'cap') this.#growing.get(copy)?.finish(0, 'lost');
  }

  #startJobs(): void {
    for (const job of this.#waiting.toSorted((a, b) => a.alert.priority - b.alert.priority)) {
      const busy = [...this.#running.keys()].filter(({ isDownload }) => isDownload === job.isDownload).length;
      if (busy >= MAX_JOBS && job.alert.priority > 0) continue;
      this.#waiting = this.#waiting.filter((each) => each !== job);
      const { alert, copy, stopping } = job;
      const translation = copy.content.is === 'preparing' ? copy.content.translation : undefined;
      const work = (translation ? this.#gather(job, translation) : this.#speak(job))
        .catch((error: Error) => {
          if (stopping.signal.aborted) return;
          this.#note(alert, copy, `there is no audio, so it goes out as codes only: ${error.message}`);
          this.#set(alert, copy, { is: 'ready', quality: 'codes', tone: false });
        })
        .finally(() => {
          this.#running.delete(job);
          this.#startJobs();
        });
      this.#running.set(job, work);
    }
  }

  async #speak({ alert, copy, stopping: { signal } }: Job): Promise<void> {
    const speech = await speechOf(this.config());
    if (!speech) throw new Error('speech is turned off');
    const { samples, sampleRateHz } = await speech.speak(copy.text, 'en-US', { signal });
    signal.throwIfAborted();
    this.#ready(alert, copy, 'spoken', { samples: toInt16(samples), sampleRateHz }, 'spoken from its text');
  }

  async #gather({ alert, copy, stopping: { signal } }: Job, translation: AcceptedTranslation): Promise<void> {
    const { gatherCapAudio } = await import('../../devices/cap-audio/gather.js');
    const config = this.config();
    const feed = config.feed.find(({ name }) => name === copy.source);
    const sampleRateHz = RECORDING_RATE_HZ;
    const audio = await gatherCapAudio(translation, {
      sampleRateHz,
      speech: await speechOf(config),
      ...mediaSourcesOf(feed),
      live: copy.header.event === 'EAN',
      signal,
    });
    for (const note of audio.notes) this.#note(alert, copy, note);
    if (audio.live) {
      void this.#stream(alert, copy, audio.live);
      return;
    }
    const stored = (samples?: Float32Array) => {
      if (!samples?.length) return undefined;
      if (silenceCodes(samples, sampleRateHz)) this.#note(alert, copy, 'codes or tones in its audio were silenced');
      return { samples: toInt16(samples), sampleRateHz };
    };
    const quality = !audio.message ? 'codes' : audio.audioFailed ? 'spoken' : 'own';
    const how = audio.parts.map(({ language, source }) => `${language} ${source}`).join(', ');
    this.#ready(alert, copy, quality, stored(audio.message), how, stored(joinLanguages(audio.afterEom, sampleRateHz)));
  }

  async #stream(alert: Alert, copy: Copy, live: LiveAudio): Promise<void> {
    const recording = new Recording(RECORDING_RATE_HZ);
    recording.hadTone = true;
    this.record(copy, recording, alert);
    const keep = recording.onEnd;
    recording.onEnd = () => {
      live.close();
      keep?.();
    };
    this.#set(alert, copy, { is: 'streaming' });
    const codes = watchForCodes(recording.sampleRateHz, (from, to) => recording.mute(from, to));
    for await (const block of live.blocks) {
      recording.append(block);
      codes.push(block);
      while (!recording.ending && recording.length - recording.played > recording.frames(STREAM_AHEAD_SECONDS)) {
        await sleep(100, undefined, { ref: false });
      }
    }
    codes.end();
    if (live.failure) this.#note(alert, copy, `the stream ended early: ${live.failure}`);
    if (!recording.ending) recording.finish(recording.length, live.failure ? 'lost' : 'eom');
  }

  #ready(
    alert: Alert,
    copy: Copy,
    quality: Quality,
    audio: StoredAudio | undefined,
    how: string,
    afterEom?: StoredAudio,
  ): void {
    const audioId = audio && this.#keep(alert, copy, inPieces(audio), how);
    const afterEomAudioId =
      afterEom && this.#keep(alert, copy, inPieces(afterEom), 'further languages, to follow the EOM');
    // ECIG 3.2: the attention signal is sent if and only if a message follows it.
    this.#set(alert, copy, { is: 'ready', quality, tone: Boolean(audio), audioId, afterEomAudioId });
  }

  #keep(
    alert: Alert | undefined,
    { header, source }: Copy,
    audio: AudioPieces | undefined,
    how: string,
  ): number | undefined {
    const audioId = audio && this.journal.putAudio(audio, this.services.clock.nowMs());
    const seconds = audio ? Number((framesIn(audio) / audio.sampleRateHz).toFixed(2)) : 0;
    const reason = `${audio ? `${seconds.toFixed(1)} s of audio` : 'no audio'}, ${how}`;
    const about = { header: header.text, code: header.event, source, alertId: alert?.id };
    this.services.log({ event: 'recorded', reason, ...about, audioId, detail: { seconds } });
    return audioId;
  }

  #note(alert: Alert, { header, source }: Copy, reason: string): void {
    this.services.log({ event: 'notice', reason, header: header.text, code: header.event, source, alertId: alert.id });
  }

  #set(alert: Alert, copy: Copy, content: Content): void {
    copy.content = content;
    this.onChange(alert);
  }
}
