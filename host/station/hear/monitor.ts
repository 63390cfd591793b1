// One source of SAME alerts: its decoder, recorder, level and health. Whatever feeds it calls `setStatus`, and then
// `audio` with samples, or `report` with what a board has decoded.

import { deEmphasis } from '../../audio/de-emphasis.js';
import type { Samples } from '../../audio/stream.js';
import { easKey } from '../../cap/duplicates.js';
import { SameDecoder } from '../../core/decoder.js';
import type { DecoderEvent, HeaderEvent } from '../../core/events.js';
import type { ChannelLevel } from '../../core/radio.js';
import type { DeviceStatus } from '../../devices/device.js';
import { LoopWatch, PaceWatch } from '../../devices/input/stuck.js';
import type { DecoderStatus, InputProtocol, SerialEvent } from '../../devices/serial/serial.js';
import { parseHeader, type SameHeader } from '../../same/header.js';
import type { Bus } from '../bus.js';
import { Recorder } from '../message/recorder.js';
import type { Recording } from '../message/recording.js';
import type { Services } from '../services.js';

import { ThirdBurst } from './third-burst.js';

export interface MonitorSettings {
  name: string;
  /** For one channel of a radio. The seven weather channels share a `name`, and so an alarm, but each has a `label`. */
  radio?: { label: string; frequencyHz: number };
  /** It is narrow FM as demodulated, which is how it decodes best. Listeners get it with de-emphasis. */
  isEmphasized?: boolean;
}

export interface Reception {
  level: ChannelLevel | undefined;
  /** Whether this channel, or any other that shares its name, has a carrier. */
  hasCarrier: boolean;
}

export interface Heard {
  header: SameHeader;
  source: string;
  /** Differs from `source` for one of a radio's several channels. */
  label: string;
  validation: HeaderEvent['validation'];
  /** Absent when the source has no audio, and the alert is then spoken. */
  recording?: Recording;
  /** The header came again inside its own EAN, which goes on. */
  isEcho?: boolean;
  /** A decoder board has compared the bursts itself. */
  board?: { status?: DecoderStatus };
  detail?: { snrDb?: number } & Record<string, unknown>;
}

export interface MonitorContext extends Services {
  bus: Bus;
  isReplay: boolean;
  hear(heard: Heard): void;
  /** A clear third burst differs from the two that gave `heard`. */
  contradict(heard: Heard, third: SameHeader): void;
  /** Whether an alert depends on what this monitor is recording. */
  isNeeded(name: string): boolean;
  /** Its present settings, which can change with no break in the audio. A `silence_s` of 0 turns the alarm off. */
  silenceOf(name: string): { silence_s: number; silence_dbfs: number };
}

export interface MonitorStatus {
  name: string;
  state: 'starting' | 'up' | 'silent' | 'lost' | 'ended';
  reason: string | null;
  /** RMS and peak of the latest block, down to -100. Null with no audio. */
  levelDbfs: number | null;
  peakDbfs: number | null;
  /** Only on a radio that is being received. */
  radio?: ChannelLevel & { frequencyHz: number };
  /** How often its sound card has dropped audio that was not read in time. */
  overruns: number;
  /** Between a header and its EOM. */
  receiving: boolean;
  lastHeader: { time: string; header: string } | null;
}

/** A meter needs no more than one sample in so many. It is prime, so that no common tone hides between them. */
const METER_STRIDE = 7;
/** A burst outside this range of RMS levels is clipped, or so low that raising it brings up the hum. */
const BURST_DBFS = { least: -30, most: -2.5 };
/**
 * Audio that loops raises an alarm as soon as silence would, but not before this, since bursts and tones repeat too.
 */
const MIN_LOOP_SECONDS = 40;
const toDbfs = (level: number): number => Math.max(-100, Math.round(200 * Math.log10(level)) / 10);

export class Monitor {
  readonly #settings: MonitorSettings;
  readonly #context: MonitorContext;
  readonly #thirdBurst = new ThirdBurst<Heard>();
  #status: DeviceStatus | undefined;
  #chain:
    | { decoder: SameDecoder; recorder: Recorder; loop: LoopWatch; pace: PaceWatch; soften?(block: Samples): Samples }
    | undefined;
  #level: { rms: number; peak: number } | undefined;
  #reception: Reception | undefined;
  #silentSeconds = 0;
  #overruns = 0;
  /** Why its audio is of no use, though it is coming. */
  #fault: { isSilent: boolean; reason: string } | undefined;
  #lastAudioMs: number | undefined;
  #hasHadAudio = false;
  #last: { time: string; header: SameHeader } | undefined;
  /** The header that began the latest recording. */
  #opening: { key: string; validation: Heard['validation'] } | undefined;

  constructor(settings: MonitorSettings, context: MonitorContext) {
    this.#settings = settings;
    this.#context = context;
  }

  status(): MonitorStatus {
    const status = this.#status;
    const { name, radio } = this.#settings;
    const level = this.#reception?.level;
    return {
      name: radio?.label ?? name,
      state: this.#fault?.isSilent ? 'silent' : (status?.state ?? 'starting'),
      reason: status?.state === 'lost' ? status.reason : null,
      levelDbfs: this.#level ? toDbfs(this.#level.rms) : null,
      peakDbfs: this.#level ? toDbfs(this.#level.peak) : null,
      ...(radio && level && { radio: { frequencyHz: radio.frequencyHz, ...level } }),
      overruns: this.#overruns,
      receiving: this.#chain?.recorder.isRecording ?? false,
      lastHeader: this.#last ? { time: this.#last.time, header: this.#last.header.text } : null,
    };
  }

  /** How long since its last audio, while it ought to be getting some. */
  starvedMs(): number {
    return this.#lastAudioMs === undefined ? 0 : this.#context.clock.steadyMs() - this.#lastAudioMs;
  }

  get name(): string {
    return this.#settings.name;
  }

  get isUp(): boolean {
    return this.#status?.state === 'up';
  }

  get hasLostAudio(): boolean {
    return this.#hasHadAudio && this.#status?.state === 'lost';
  }

  setStatus(status: DeviceStatus): void {
    if (status.state === 'up' && this.#status?.state === 'up') return;
    this.#closeChain();
    this.#status = status;
    const isFault = status.state === 'ended' && !this.#context.isReplay;
    this.#alarm(status.state === 'lost' ? status.reason : isFault ? 'its input has ended' : undefined);
  }

  /** The 1st, the 10th, the 100th and so on are logged, so that a card that keeps doing it cannot fill the journal. */
  overrun(): void {
    if (!/^10*$/.test(`${++this.#overruns}`)) return;
    const reason = `its sound card dropped audio that was not read in time (overrun ${this.#overruns}). Lighten the machine's load`;
    this.#context.log({ event: 'notice', source: this.#settings.name, reason });
  }

  /** Mono, in blocks of any size. */
  audio(samples: Samples, sampleRateHz: number, reception?: Reception): void {
    if (this.#chain?.decoder.sampleRateHz !== sampleRateHz) this.#closeChain();
    this.#chain ??= {
      decoder: new SameDecoder({ sampleRateHz, bursts: true }),
      recorder: new Recorder(sampleRateHz),
      loop: new LoopWatch(),
      pace: new PaceWatch(),
      soften: this.#settings.isEmphasized ? deEmphasis(sampleRateHz) : undefined,
    };
    const { decoder, recorder, loop, pace, soften } = this.#chain;
    this.#reception = reception;
    this.#lastAudioMs = this.#context.clock.steadyMs();
    this.#hasHadAudio = true;
    this.#context.bus.emit('audio', {
      name: this.#settings.radio?.label ?? this.#settings.name,
      samples: soften?.(samples) ?? samples,
      sampleRateHz,
    });
    const speed = this.#context.isReplay ? undefined : pace.push(samples.length / sampleRateHz, this.#lastAudioMs);
    for (let at = 0; at < samples.length; at += sampleRateHz) {
      const block = samples.subarray(at, at + sampleRateHz);
      const isSilent = this.#measure(block, sampleRateHz);
      this.#judge(loop.push(block, sampleRateHz, isSilent), speed);
      recorder.append(block, isSilent);
      for (const event of decoder.push(block)) this.#handle(event, recorder);
    }
  }

  /** A board gives no audio, so its alerts need no EOM, and wait for none. */
  report(event: SerialEvent, protocol: InputProtocol): void {
    const source = this.#settings.name;
    if (event.type === 'eom') this.#endOfMessage();
    if (event.type === 'tone') this.#context.log({ event: 'tone', source, reason: 'the 1050 Hz attention signal' });
    if (event.type !== 'header') return;
    const { status, text: boardText, validation } = event;
    const header = this.#parse(event.header);
    const board = protocol === 'raw' ? undefined : { status };
    if (header) this.#hear(header, validation, { board, detail: { boardStatus: status, boardText } });
  }

  close(): void {
    this.#closeChain();
    for (const kind of ['monitor', 'level']) this.#context.alarms.drop(`${kind}:${this.#settings.name}`);
  }

  #parse(text: string): SameHeader | undefined {
    const header = parseHeader(text);
    if (header) return header;
    const reason = 'the header cannot be read';
    this.#context.log({ event: 'rejected', source: this.#settings.name, header: text, reason });
    return undefined;
  }

  #hear(header: SameHeader, validation: Heard['validation'], more: Partial<Heard>): Heard {
    this.#last = { time: new Date(this.#context.clock.nowMs()).toISOString(), header };
    const { name, radio } = this.#settings;
    const heard = { header, source: name, label: radio?.label ?? name, validation, ...more };
    this.#context.hear(heard);
    return heard;
  }

  #endOfMessage(): void {
    this.#context.log({ event: 'eom', source: this.#settings.name, reason: 'an end of message was heard' });
  }

  #alarm(reason: string | undefined, lateS = 0): void {
    this.#context.alarms.set(`monitor:${this.#settings.name}`, reason, lateS);
  }

  #closeChain(): void {
    const chain = this.#chain;
    this.#chain = this.#level = this.#reception = this.#lastAudioMs = undefined;
    this.#silentSeconds = 0;
    this.#fault = undefined;
    if (!chain) return;
    for (const event of chain.decoder.flush()) this.#handle(event, chain.recorder);
    chain.recorder.finish('lost');
    this.#thirdBurst.reset();
  }

  /** Returns whether it is silence. */
  #measure(block: Samples, sampleRateHz: number): boolean {
    let [sum, energy, peak] = [0, 0, 0];
    for (let i = 0; i < block.length; i += METER_STRIDE) {
      const sample = block[i] as number;
      sum += sample;
      energy += sample * sample;
      peak = Math.max(peak, Math.abs(sample));
    }
    const count = Math.ceil(block.length / METER_STRIDE);
    const fullScale = block instanceof Int16Array ? 32768 : 1;
    // Without the mean, since a dead input may sit at a steady offset.
    const rms = Math.sqrt(Math.max(0, energy / count - (sum / count) ** 2)) / fullScale || 0;
    this.#level = { rms, peak: peak / fullScale || 0 };
    const { name, radio } = this.#settings;
    const { silence_dbfs } = this.#context.silenceOf(name);
    // FM with no carrier is loud noise. Of seven channels most are empty, so there only the carriers count.
    const hasCarrier = this.#reception?.hasCarrier ?? true;
    const isLow = rms < 10 ** (silence_dbfs / 20);
    const isQuiet = !hasCarrier || ((radio?.label ?? name) === name && isLow);
    this.#silentSeconds = isQuiet ? this.#silentSeconds + block.length / sampleRateHz : 0;
    return isQuiet || isLow;
  }

  #judge(loopedSeconds: number, speed: number | undefined): void {
    const { silence_s } = this.#context.silenceOf(this.#settings.name);
    const limitSeconds = silence_s || Infinity;
    const loopSeconds = silence_s ? Math.max(silence_s, MIN_LOOP_SECONDS) : Infinity;
    let reason: string | undefined;
    if (this.#silentSeconds >= limitSeconds) {
      reason =
        this.#reception?.hasCarrier === false
          ? `no carrier for ${silence_s} s. Check the antenna, the frequency and the gain`
          : `silent for ${silence_s} s. Check the receiver, its cable and its level`;
    } else if (loopedSeconds >= loopSeconds && !this.#settings.radio)
      reason = `the same sound has repeated for ${loopSeconds} s. Restart the receiver or its sound card`;
    const isSilent = reason !== undefined;
    if (speed)
      reason ??= `its audio comes ${speed.toFixed(1)} times as fast as real time. Check its source and rate_hz`;
    if (reason === this.#fault?.reason) return;
    this.#fault = reason ? { isSilent, reason } : undefined;
    this.#alarm(reason, isSilent ? Math.round(Math.max(this.#silentSeconds, loopedSeconds)) : 0);
  }

  #handle(event: DecoderEvent, recorder: Recorder): void {
    const source = this.#settings.name;
    if (event.type === 'header') {
      this.#takeHeader(event, recorder);
      return;
    }
    if (event.type === 'burst') {
      this.#context.bus.emit('burst', { ...event, source });
      const contradiction = this.#thirdBurst.take(event);
      if (contradiction) this.#context.contradict(contradiction.heard, contradiction.third);
    } else if (event.type === 'eom') this.#endOfMessage();
    else {
      const reason = `${event.tone === 'eas' ? 'the two-tone' : 'the 1050 Hz'} attention signal`;
      this.#context.log({
        event: 'tone',
        source,
        reason: `${reason}, ${(event.endOffset - event.offset).toFixed(1)} s`,
      });
    }
    recorder.notice(event);
  }

  #takeHeader(event: HeaderEvent, recorder: Recorder): void {
    const header = this.#parse(event.header);
    if (!header) return;
    const detail = { snrDb: event.snrDb, confidence: event.confidence, frequencyHz: this.#settings.radio?.frequencyHz };
    const opening = recorder.isRecording ? this.#opening : undefined;
    // A recovered header may only have been logged, so the first matched one that follows is not dropped as a repeat.
    const isEcho =
      header.event === 'EAN' &&
      opening?.key === easKey(header) &&
      (opening.validation === 'matched' || event.validation === 'recovered');
    if (!isEcho) this.#opening = { key: easKey(header), validation: event.validation };
    const recording = isEcho ? undefined : recorder.begin(event, header.event);
    if (recording && event.noisyAudio) recording.isNoisy = true;
    if (recording && this.#settings.isEmphasized) recording.isEmphasized = true;
    const heard = this.#hear(header, event.validation, { recording, isEcho, detail });
    if (!recording) return;
    this.#thirdBurst.expect(event, heard);
    this.#checkLevel(toDbfs(recording.burstLevel));
  }

  /** Senders keep their bursts near full modulation, so these show how the input is set. */
  #checkLevel(burstDbfs: number): void {
    const { name, radio } = this.#settings;
    const fault =
      burstDbfs < BURST_DBFS.least ? 'too low. Turn it up' : burstDbfs > BURST_DBFS.most && 'clipped. Turn it down';
    // A radio has no level to set.
    const reason = fault && !radio ? `its last header came at ${burstDbfs} dBFS, which is ${fault}` : undefined;
    this.#context.alarms.set(`level:${name}`, reason);
  }
}
