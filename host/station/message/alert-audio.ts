// Gets each copy of an alert its audio: recorded, attached, fetched or spoken. No failure here stops an alert.

import { setTimeout as sleep } from 'node:timers/promises';
import { toInt16InPlace } from '../../audio/stream.js';
import { joinLanguages } from '../../cap/arrange.js';
import { DEFAULT_LANGUAGE } from '../../cap/languages.js';
import { scriptOf } from '../../cap/script.js';
import type { AcceptedTranslation } from '../../cap/translate.js';
import { mediaSourcesOf } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import type { Spoken } from '../../devices/cap-audio/spoken.js';
import type { LiveAudio } from '../../devices/cap-audio/stream.js';
import type { Speech } from '../../devices/speech.js';
import { framesIn, inPieces } from '../../store/audio.js';
import type { AudioPieces, StoredAudio } from '../../store/entry.js';
import type { Journal } from '../../store/journal.js';
import {
  type Alert,
  about,
  type Content,
  type Copy,
  isImmediate,
  isOnAir,
  isPreparing,
  isWaiting,
  type Quality,
} from '../alert.js';
import type { Alarms, Services } from '../services.js';
import { hasHole } from './measure.js';
import { RECORDING_RATE_HZ, Recording, type RecordingEnd } from './recording.js';
import { silenceCodes, watchForCodes } from './stray-codes.js';
import { type Line, needsDownload, upcoming } from './upcoming.js';

interface Job {
  alert: Alert;
  copy: Copy;
  stopping: AbortController;
  isDownload: boolean;
  /** By the steady clock. */
  startMs: number;
}

/** A feed can list hundreds of alerts at once, and each voice is a process. Downloads have as many places again. */
const MAX_JOBS = 3;
/** One voice at a time is the quickest for the first alert, and takes least memory. A slow one does not hold up the next. */
const HEAD_START_MS = 3000;
/** A delay or a hold-off ends with no change to the queue. */
const LOOK_AGAIN_MS = 250;
const STREAM_AHEAD_SECONDS = 30;
const ENDINGS: Record<RecordingEnd, string> = {
  eom: 'its EOM',
  header: 'the next header',
  lost: 'the end of its input',
  'time-out': 'the time limit, with no EOM',
  aired: 'the end of the alert',
};

async function voiceOf({ speech }: Config, alarms?: Alarms): Promise<Speech | false> {
  if (!speech.enabled) return false;
  const { stationSpeech } = await import('../../devices/speech.js');
  return stationSpeech(speech.command, (fault) =>
    alarms?.set('speech', fault && `${fault}. Try it with tocsin doctor`),
  );
}

/** The station's voice for written text that has no limit of time. */
export async function speechOf(config: Config, alarms?: Alarms): Promise<Speech | false> {
  const voice = await voiceOf(config, alarms);
  if (!voice) return false;
  const { spokenForm } = await import('../../spoken/form.js');
  return {
    speak: (text, language, options) =>
      voice.speak(spokenForm(text, language, config.speech.dictionary), language, options),
  };
}

/** A message from its header's sentence and any more words, at the recording rate. Undefined if speech is off. */
export async function speakMessage(
  event: string,
  [opening, more = '']: [string, string?],
  config: Config,
  signal?: AbortSignal,
  alarms?: Alarms,
): Promise<Spoken | undefined> {
  const voice = await voiceOf(config, alarms);
  if (!voice) return undefined;
  const { speakScript } = await import('../../devices/cap-audio/spoken.js');
  const script = scriptOf([
    { language: DEFAULT_LANGUAGE, text: opening, part: 'opening' },
    { language: DEFAULT_LANGUAGE, text: more, part: 'instruction' },
  ]);
  return speakScript(script, event, voice, {
    sampleRateHz: RECORDING_RATE_HZ,
    dictionary: config.speech.dictionary,
    signal,
  });
}

export class AlertAudio {
  /** A national message's are kept after they end, since it may still need them. */
  readonly #recordings = new WeakMap<Copy, Recording>();
  /** Those that an alert waits for. */
  readonly #growing = new Map<Recording, { alert: Alert; copy: Copy }>();
  readonly #running = new Map<Job, Promise<void>>();
  readonly #waiting = new Map<Alert, Job[]>();
  #line: Line = { open: [], mayAir: () => false };
  #lookedMs = -Infinity;
  #isStale = false;

  constructor(
    private readonly services: Services,
    private readonly journal: Journal,
    private readonly config: () => Config,
    private readonly setContent: (alert: Alert, copy: Copy, content: Content) => void,
  ) {}

  /** Resolves when some job ends. Undefined if there is none. */
  get pending(): Promise<void> | undefined {
    return this.#running.size ? Promise.race(this.#running.values()) : undefined;
  }

  recordingOf(copy: Copy): Recording | undefined {
    return this.#recordings.get(copy);
  }

  isRecordingFrom(source: string): boolean {
    return [...this.#growing.values()].some(({ copy }) => copy.source === source);
  }

  /** Keeps the audio when it ends, whether or not an `alert` has a use for it. */
  record(copy: Copy, recording: Recording, hazardId: number, alert?: Alert): void {
    const { event } = copy.header;
    if (alert) this.#growing.set(recording, { alert, copy });
    if (isImmediate(event)) this.#recordings.set(copy, recording);
    recording.onEnd = () => {
      this.#growing.delete(recording);
      const hasEom = recording.ending === 'eom';
      const audio = recording.message();
      const audioId = this.#keep(
        { hazardId, ...(alert && about(alert)) },
        copy,
        audio,
        `ended by ${ENDINGS[recording.ending ?? 'lost']}`,
      );
      if (!alert || !(isWaiting(alert) || isOnAir(alert))) return;
      const readyMs = this.services.clock.nowMs();
      if (recording.isNoisy && !isImmediate(event) && event !== 'RWT' && this.config().speech.enabled) {
        this.#note(alert, copy, 'its audio is mostly noise, so it is spoken from its header');
        this.prepare(alert, copy);
        return;
      }
      // A weekly test seldom has a message, so what follows one whose EOM was lost is the other station's program.
      if (!hasEom && (!audio || event === 'RWT')) this.prepare(alert, copy);
      else {
        // Another source may have the words that this one left out, but a weekly test needs none.
        const quality = !hasEom || hasHole(recording) ? 'partial' : audio || event === 'RWT' ? 'whole' : 'codes';
        this.setContent(alert, copy, {
          is: 'ready',
          quality,
          tone: recording.hadTone || Boolean(audio),
          audioId,
          readyMs,
        });
      }
    };
  }

  /** Audio that an operator has supplied. */
  supply(alert: Alert, copy: Copy, audio: StoredAudio | undefined): void {
    this.#ready(alert, copy, 'own', audio, 'from the operator');
  }

  /** Also for a copy whose audio was lost with the last run. */
  prepare(alert: Alert, copy: Copy): void {
    const translation = copy.content.is === 'preparing' ? copy.content.translation : undefined;
    this.setContent(alert, copy, { is: 'preparing', translation });
    // 47 CFR 11.61(a)(2): a weekly test is a header and an EOM.
    if (copy.header.event === 'RWT' && !translation?.renditions.some(({ audio }) => audio)) {
      this.setContent(alert, copy, { is: 'ready', quality: 'codes', tone: false });
      return;
    }
    if (!this.config().speech.enabled) this.services.alarms.drop('speech');
    const job = { alert, copy, stopping: new AbortController(), isDownload: needsDownload(copy), startMs: Infinity };
    // With no voice and nothing to fetch, there is no work to put off.
    if (
      !this.config().speech.enabled &&
      !translation?.renditions.some(({ audio }) => audio) &&
      !translation?.fallback?.audio
    ) {
      this.#giveUp(job, 'speech is turned off');
      return;
    }
    this.#waiting.set(alert, [...(this.#waiting.get(alert) ?? []), job]);
    this.#isStale = true;
  }

  /** The queue has changed. */
  reorder(): void {
    this.#isStale = true;
  }

  /** Starts the work for the alerts whose turn is near. */
  tick(line: Line): void {
    const steadyMs = this.services.clock.steadyMs();
    if (!this.#waiting.size || (!this.#isStale && steadyMs - this.#lookedMs < LOOK_AGAIN_MS)) return;
    [this.#isStale, this.#lookedMs, this.#line] = [false, steadyMs, line];
    const voices = () => [...this.#running.keys()].filter(({ isDownload }) => !isDownload);
    const ahead = new Set<Alert>();
    for (const [alert, need] of upcoming(line)) {
      for (const job of this.#waiting.get(alert) ?? []) {
        const isNext = !voices().some((other) => ahead.has(other.alert) && steadyMs - other.startMs < HEAD_START_MS);
        if (job.isDownload || (need === 'soon' && isNext) || (need === 'stopped' && !voices().length)) this.#start(job);
      }
      if (need === 'soon' && !isOnAir(alert)) ahead.add(alert);
    }
  }

  /** Drops the work for one alert, or for all. */
  abandon(alert?: Alert): void {
    if (alert) this.#waiting.delete(alert);
    else this.#waiting.clear();
    for (const job of this.#running.keys()) if (!alert || job.alert === alert) job.stopping.abort();
    for (const copy of alert?.copies ?? []) this.#recordings.delete(copy);
    for (const [recording, use] of this.#growing) {
      if (use.alert !== alert) continue;
      this.#growing.delete(recording);
      // Nothing else would end the recording of an EAN whose own EOM was lost.
      const hasAired = use.copy.header.event === 'EAN' && (alert.state === 'sent' || alert.state === 'aborted');
      if (hasAired || use.copy.via === 'cap') recording.finish(recording.length, 'aired');
    }
  }

  #start(job: Job): void {
    const { alert, copy, stopping } = job;
    // Warnings have places of their own, so that none waits for a flood of statements, or for a server that is silent.
    const takesPlace = (other: Job) =>
      other.isDownload === job.isDownload && (alert.priority > 1 || isPreparing(other.copy));
    const busy = [...this.#running.keys()].filter(takesPlace).length;
    if (busy >= (alert.priority > 1 ? MAX_JOBS : 2 * MAX_JOBS) && alert.priority > 0) return;
    job.startMs = this.services.clock.steadyMs();
    const left = this.#waiting.get(alert)?.filter((each) => each !== job) ?? [];
    if (left.length) this.#waiting.set(alert, left);
    else this.#waiting.delete(alert);
    const translation = copy.content.is === 'preparing' ? copy.content.translation : undefined;
    const work = (translation ? this.#gather(job, translation) : this.#speak(job))
      .catch((error: Error) => {
        if (!stopping.signal.aborted) this.#giveUp(job, error.message);
      })
      .finally(() => {
        this.#running.delete(job);
        this.reorder();
        this.tick(this.#line);
      });
    this.#running.set(job, work);
  }

  #giveUp({ alert, copy }: Job, cause: string): void {
    this.#note(alert, copy, `there is no audio, so it goes out as codes only: ${cause}`);
    this.setContent(alert, copy, { is: 'ready', quality: 'codes', tone: false });
  }

  async #speak({ alert, copy, stopping: { signal } }: Job): Promise<void> {
    const spoken = await speakMessage(copy.header.event, [copy.text], this.config(), signal, this.services.alarms);
    if (!spoken) throw new Error('speech is turned off');
    signal.throwIfAborted();
    if (spoken.cut) this.#note(alert, copy, 'speech was cut to fit the time limit');
    const audio = { samples: toInt16InPlace(spoken.samples), sampleRateHz: RECORDING_RATE_HZ };
    this.#ready(alert, copy, 'spoken', audio, 'spoken from its text');
  }

  async #gather({ alert, copy, stopping: { signal } }: Job, translation: AcceptedTranslation): Promise<void> {
    const { gatherCapAudio } = await import('../../devices/cap-audio/gather.js');
    const config = this.config();
    const feed = config.feed.find(({ name }) => name === copy.source);
    const sampleRateHz = RECORDING_RATE_HZ;
    let stalls = 0;
    const onStall = (isStalled: boolean) => {
      stalls += isStalled ? 1 : -1;
      if (copy.content.is === 'preparing') this.setContent(alert, copy, { ...copy.content, isStalled: stalls > 0 });
    };
    const audio = await gatherCapAudio(translation, {
      sampleRateHz,
      speech: await voiceOf(config, this.services.alarms),
      dictionary: config.speech.dictionary,
      ...mediaSourcesOf(feed),
      live: copy.header.event === 'EAN',
      onStall,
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
      return { samples: toInt16InPlace(samples), sampleRateHz };
    };
    // An alert's text is as good as its sender's voice, but a national message's is not.
    const isStandIn =
      audio.audioFailed || (copy.header.event === 'EAN' && audio.parts.every(({ source }) => source === 'speech'));
    const quality = !audio.message ? 'codes' : isStandIn ? 'spoken' : 'own';
    const how = audio.parts.map(({ language, source }) => `${language} ${source}`).join(', ');
    this.#ready(alert, copy, quality, stored(audio.message), how, stored(joinLanguages(audio.afterEom, sampleRateHz)));
  }

  async #stream(alert: Alert, copy: Copy, live: LiveAudio): Promise<void> {
    const recording = new Recording(RECORDING_RATE_HZ);
    recording.hadTone = true;
    this.record(copy, recording, alert.hazard.id, alert);
    const keep = recording.onEnd;
    recording.onEnd = () => {
      live.close();
      keep?.();
    };
    this.setContent(alert, copy, { is: 'streaming' });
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
    recording.eomFrame = recording.length;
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
    const audioId = audio && this.#keep(about(alert), copy, inPieces(audio), how);
    const afterEomAudioId =
      afterEom && this.#keep(about(alert), copy, inPieces(afterEom), 'further languages, to follow the EOM');
    // ECIG 3.2: the attention signal is sent if and only if a message follows it.
    this.setContent(alert, copy, { is: 'ready', quality, tone: Boolean(audio), audioId, afterEomAudioId });
  }

  #keep(
    { alertId, hazardId }: { alertId?: number; hazardId: number },
    { header, source }: Copy,
    audio: AudioPieces | undefined,
    how: string,
  ): number | undefined {
    const audioId = audio && this.journal.putAudio(audio, this.services.clock.nowMs());
    const seconds = audio ? Number((framesIn(audio) / audio.sampleRateHz).toFixed(2)) : 0;
    const reason = `${audio ? `${seconds.toFixed(1)} s of audio` : 'no audio'}, ${how}`;
    const subject = { header: header.text, code: header.event, source, alertId, hazardId };
    this.services.log({ event: 'recorded', reason, ...subject, audioId, detail: { seconds } });
    return audioId;
  }

  #note(alert: Alert, { header, source }: Copy, reason: string): void {
    this.services.log({ event: 'notice', reason, header: header.text, code: header.event, source, ...about(alert) });
  }
}
