// Puts alerts on the air, one at a time, and sees that every header is followed by an EOM.

import type { OutputConfig } from '../../config/output.js';
import type { Config } from '../../config/schema.js';
import type { DeviceStatus } from '../../devices/device.js';
import type { AudioSink } from '../../devices/output/output.js';
import { messageLimitSeconds } from '../../same/audio-cap.js';
import { relayHeader } from '../../same/header.js';
import type { Journal } from '../../store/journal.js';
import { type Alert, about, type Copy, eventOf } from '../alert.js';
import type { QueueView } from '../decide/decider.js';
import type { AirStep } from '../decide/events.js';
import type { Turn } from '../decide/queue.js';
import type { AlertAudio } from '../message/alert-audio.js';
import type { AirStatus, Phase } from '../on-air.js';
import type { Services } from '../services.js';
import { type AirMessage, activationSteps, closingSteps, leadSteps, type Steps, tailSteps } from './activation.js';
import { Player } from './player.js';

export interface PlayoutContext extends Services {
  journal: Journal;
  queue: QueueView;
  alertAudio: AlertAudio;
  config(): Config;
  next(): Turn | undefined;
  nameOf(alert: Alert): string;
  /** Tells the decider how an alert fares. */
  report(alert: Alert, step: AirStep): void;
  /** What is on air has changed. Resolves when the relays have followed. */
  onAir(air: AirStatus | null): Promise<void>;
  /** Gives up an output that has stopped taking audio, and opens it again. */
  reopen(): void;
}

interface Job extends Turn {
  header: string;
  name: string;
  output: OutputConfig;
  player: Player;
  phase: Phase;
  sinceMs: number;
  /** Nothing plays until the relays have closed, or this steady time has come. */
  keyedByMs: number;
  isStarted: boolean;
  /** The message is not to be finished: only an EOM is left. */
  isCut: boolean;
  messageFrames: [from?: number, to?: number];
  progress: { frames: number; atMs: number };
}

/** A relay that does not answer must not keep an alert off the air. */
const KEYING_MS = 1500;
const STUCK_MS = 8000;
const RETRY_MS = 2000;

export class Playout {
  readonly #context: PlayoutContext;
  #sink: { audio: AudioSink; output: OutputConfig; isUp: boolean } | undefined;
  #job: Job | undefined;
  /** Alerts whose header went out with no EOM after it. */
  readonly #unclosed: Alert[];
  #isHalted = false;
  #restUntilMs = 0;

  constructor(context: PlayoutContext) {
    this.#context = context;
    this.#unclosed = context.queue.all.filter(({ owesEom }) => owesEom);
  }

  get isBusy(): boolean {
    return this.#job !== undefined;
  }

  get owesEom(): boolean {
    return this.#unclosed.length > 0;
  }

  air(): AirStatus | null {
    const job = this.#job;
    if (!job) return null;
    const { event } = job.copy.header;
    const [from = Infinity, to = job.player.playedFrames] = job.messageFrames;
    return {
      alertId: job.alert.id,
      header: job.header,
      code: event,
      name: job.name,
      hazardCode: job.alert.hazard.code,
      source: job.copy.source,
      text: job.copy.text,
      texts: job.copy.texts,
      phase: job.phase,
      since: new Date(job.sinceMs).toISOString(),
      messageSeconds: Math.max(0, Math.round((10 * (to - from)) / job.output.rate_hz) / 10),
      limitSeconds: event === 'EAN' ? null : messageLimitSeconds(event),
    };
  }

  useSink(sink?: { audio: AudioSink; output: OutputConfig }): void {
    this.#abandon('the output was closed');
    this.#sink = sink && { ...sink, isUp: false };
  }

  sinkStatus(status: DeviceStatus): void {
    if (this.#sink) this.#sink.isUp = status.state === 'up';
    if (status.state !== 'up') this.#abandon('the output was lost');
  }

  tick(): void {
    try {
      if (this.#job) this.#advance(this.#job);
      if (!this.#job) this.#startNext();
    } catch (error) {
      this.#sink?.audio.drop();
      this.#abandon(`playout failed: ${(error as Error).message}`);
      throw error;
    }
  }

  /** Ends what is on air with an EOM. It does not air again. Returns whether there was anything to stop. */
  abort(by: string): boolean {
    const job = this.#job;
    if (job?.alert.state !== 'airing') return false;
    this.#cut(job, { is: 'operator-on-air', by });
    return true;
  }

  /** Closes what is on air, which airs again in the next run, and starts nothing more. */
  halt(): void {
    this.#isHalted = true;
    const job = this.#job;
    if (job?.alert.state !== 'airing') return;
    this.#cut(job, { is: 'stopped' });
  }

  #startNext(): void {
    const { clock, config, next, nameOf, report } = this.#context;
    const sink = this.#sink;
    if (!sink?.isUp || this.#isHalted || clock.steadyMs() < this.#restUntilMs) return;
    const unclosed = this.#unclosed.shift();
    const turn = unclosed ? { alert: unclosed, copy: unclosed.copies[0] } : next();
    if (!turn) return;
    const { audio, output } = sink;
    const header = relayHeader(turn.copy.header, config().station.id);
    const steps = unclosed ? lateEom(output, audio) : this.#activation(turn, header, sink);
    const job: Job = {
      ...turn,
      header,
      name: nameOf(turn.alert),
      output,
      player: new Player(audio, steps, (phase) => this.#enter(job, phase)),
      phase: 'lead',
      sinceMs: clock.nowMs(),
      keyedByMs: clock.steadyMs() + KEYING_MS,
      isStarted: false,
      isCut: Boolean(unclosed) && turn.alert.state !== 'closing',
      messageFrames: [],
      progress: { frames: 0, atMs: clock.steadyMs() },
    };
    this.#job = job;
    // The program audio that is queued is dropped, so that the alert starts at once.
    audio.drop();
    if (!unclosed) report(turn.alert, { is: 'begun', copy: turn.copy, header });
    void this.#context.onAir(this.air()).then(() => {
      job.keyedByMs = 0;
    });
  }

  /** A generator, so that the audio is not fetched until the relays have been keyed. */
  *#activation(
    { alert, copy }: Turn,
    header: string,
    { audio, output }: { audio: AudioSink; output: OutputConfig },
  ): Steps {
    const { clock, journal, queue, alertAudio, report } = this.#context;
    const { content } = copy;
    const ready = content.is === 'ready' ? content : undefined;
    const stored = (id?: number) => (id === undefined ? undefined : journal.audioPieces(id));
    const recordingOf = (each: Copy) => alertAudio.recordingOf(each);
    // A copy whose recording has already broken off can add nothing to the best one.
    const spent = ready ? alert.copies.filter((each) => recordingOf(each)?.ending) : [];
    let playing = copy;
    const message: AirMessage = {
      isLive: !ready,
      tone: ready?.tone ?? false,
      audio: stored(ready?.audioId),
      afterEom: stored(ready?.afterEomAudioId),
      isStandIn: ready !== undefined && ready.quality !== 'whole' && ready.quality !== 'own',
      live: () => alert.copies.flatMap((each) => (spent.includes(each) ? [] : (recordingOf(each) ?? []))),
      isOutranked: () =>
        queue.open.some(
          (other) =>
            other !== alert && other.priority === 0 && other.state === 'queued' && other.copies[0].via === 'audio',
        ),
      onSwitch: (recording) => {
        const next = alert.copies.find((each) => recordingOf(each) === recording) ?? playing;
        const reason = `the message goes on from ${next.source}`;
        if (next !== playing)
          this.#context.log({
            event: 'notice',
            reason,
            header,
            code: next.header.event,
            source: next.source,
            ...about(alert),
          });
        playing = next;
      },
      onFragment: () => report(alert, { is: 'fragment' }),
    };
    const air = {
      output,
      startDelayMs: audio.startDelayMs,
      queuedSeconds: () => audio.queuedFrames() / audio.sampleRateHz,
      retract: () => this.#job?.player.retract() ?? 0,
      steadyMs: clock.steadyMs,
    };
    yield* activationSteps(header, copy.header.event, message, air);
  }

  #advance(job: Job): void {
    const { clock, journal, next } = this.#context;
    const steadyMs = clock.steadyMs();
    // 47 CFR 11.33(a)(11): an EAN overrides everything.
    if (
      eventOf(job.alert) !== 'EAN' &&
      (job.alert.state === 'airing' || job.phase === 'after') &&
      next()?.alert.priority === 0
    ) {
      this.#cut(job, { is: 'pre-empted' });
    }
    if (steadyMs < job.keyedByMs) return;
    // The next run must know that a header may have gone out.
    if (!job.isStarted) journal.flush();
    job.isStarted = true;
    if (job.player.advance()) {
      this.#job = undefined;
      // The relay stays closed between alerts that follow one another.
      this.#startNext();
      if (!this.#job) void this.#context.onAir(null);
      return;
    }
    const frames = job.player.playedFrames;
    if (frames !== job.progress.frames || !this.#sink?.audio.queuedFrames()) job.progress = { frames, atMs: steadyMs };
    else if (steadyMs - job.progress.atMs > STUCK_MS) this.#context.reopen();
  }

  /** Cuts the message short. If it proves to have played whole already, the alert still counts as aired. */
  #cut(job: Job, cause: Extract<AirStep, { is: 'cut' }>['cause']): void {
    const { report } = this.#context;
    job.player.cut(() => {
      if (job.phase === 'lead') report(job.alert, { is: 'unheard' });
      if (job.alert.state === 'airing') {
        job.isCut = true;
        report(job.alert, { is: 'cut', cause });
      }
      return ['lead', 'after', 'tail'].includes(job.phase) ? tailSteps(job.output) : closingSteps(job.output);
    });
  }

  #enter(job: Job, phase: Phase): void {
    const { report } = this.#context;
    const { alert, copy, header } = job;
    job.phase = phase;
    if (phase === 'message') job.messageFrames[0] = job.player.playedFrames;
    if (phase === 'eom') job.messageFrames[1] = job.player.playedFrames;
    if (phase === 'eom' && alert.state === 'airing' && !job.isCut) report(alert, { is: 'played' });
    if (phase === 'after') report(alert, { is: 'closed', copy, header, isWhole: !job.isCut });
    void this.#context.onAir(this.air());
  }

  /** Nothing more can be played, so the relays open at once and the EOM waits for the output's return. */
  #abandon(reason: string): void {
    const job = this.#job;
    if (!job) return;
    this.#job = undefined;
    this.#restUntilMs = this.#context.clock.steadyMs() + RETRY_MS;
    void this.#context.onAir(null);
    if (job.alert.owesEom) this.#unclosed.push(job.alert);
    if (job.alert.state === 'airing')
      this.#context.report(job.alert, { is: 'cut', cause: { is: 'output', words: reason } });
  }
}

function* lateEom(output: OutputConfig, { startDelayMs }: AudioSink): Steps {
  yield* leadSteps(output, startDelayMs);
  yield* closingSteps(output);
}
