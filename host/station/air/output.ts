// The air output and its health, with the stream that carries it and the program that passes through it.

import type { OutputConfig } from '../../config/output.js';
import type { Config } from '../../config/schema.js';
import type { DeviceStatus, Running, StatusListener } from '../../devices/device.js';
import type { Icecast } from '../../devices/output/icecast.js';
import type { AudioSink } from '../../devices/output/output.js';
import { eventInfo } from '../../same/events.js';
import { parseHeader } from '../../same/header.js';
import { describePlace } from '../../same/places.js';
import type { Devices } from '../devices.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';
import { ClockedSink } from './clocked-sink.js';
import type { Hearing } from './monitor-tap.js';
import type { Playout } from './playout.js';
import { type ProgramSettings, startProgram } from './program.js';
import { StreamedSink } from './streamed-sink.js';

export interface OutputStatus {
  state: 'none' | 'starting' | DeviceStatus['state'];
  reason: string | null;
}

const KBPS_PER_CHANNEL = 64;

/** A change to any other setting must not interrupt the program or disconnect the stream's listeners. */
const sinkKey = ({ device, file, rate_hz, channels, icecast }: OutputConfig): string =>
  JSON.stringify([device, file, rate_hz, channels, icecast]);

/** A player shows one short line. */
function titleOf(text: string): string {
  const { event = '', locations: [first = '', ...others] = [] } = parseHeader(text) ?? {};
  return `${eventInfo(event).name} for ${describePlace(first).name}${others.length ? ` and ${others.length} more` : ''}`;
}

export class Output {
  readonly #program: RunningSet<ProgramSettings, Running>;
  #wanted: OutputConfig | undefined;
  #open: { audio: AudioSink; output: OutputConfig } | undefined;
  /** `shown` is the header or the words that its title was made from. */
  #stream: { stream: Icecast; name: string; shown?: string } | undefined;
  #programTitle = '';
  #stationId = '';
  #status: DeviceStatus | undefined;
  #changing: Promise<void> | undefined;

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
    private readonly playout: Playout,
    hearing: Hearing,
  ) {
    this.#program = new RunningSet((settings) =>
      startProgram(settings, devices, services.alarms, {
        hearing,
        freeSink: () => (playout.isBusy ? undefined : this.#open?.audio),
        onTitle: (title) => (this.#programTitle = title),
      }),
    );
  }

  status(): OutputStatus {
    const status = this.#status;
    return {
      state: this.#wanted ? (status?.state ?? 'starting') : 'none',
      reason: status?.state === 'lost' ? status.reason : null,
    };
  }

  async configure({ station, output, program }: Config): Promise<void> {
    this.#stationId = station.id.trim();
    if (JSON.stringify(output) !== JSON.stringify(this.#wanted)) this.#wanted = output;
    this.tick();
    await this.#changing;
    await this.#program.update(
      program ? [{ ...program, isStereo: output?.channels === 2, wantsTitles: Boolean(output?.icecast) }] : [],
    );
  }

  /** New settings wait until nothing is on air. */
  tick(): void {
    const [wanted, open] = [this.#wanted, this.#open];
    if (wanted !== open?.output && !this.playout.isBusy) {
      if (wanted && open && sinkKey(wanted) === sinkKey(open.output)) this.#use(open.audio, wanted);
      else this.#change();
    }
    this.#showTitle();
  }

  reopen(): void {
    this.#setStatus({ state: 'lost', reason: 'it has stopped taking audio. Check the device' });
    this.#change();
  }

  async stop(): Promise<void> {
    this.#wanted = undefined;
    await this.#program.stop();
    await this.#changing;
    this.#change();
    await this.#changing;
  }

  #change(): void {
    this.#changing ??= (async () => {
      this.playout.useSink();
      const closing = this.#open?.audio.stop();
      this.#open = this.#stream = this.#status = undefined;
      this.services.alarms.drop('icecast');
      await closing;
      this.#changing = undefined;
      const output = this.#wanted;
      if (!output) return this.services.alarms.drop('output');
      this.#use(this.#openSink(output), output);
    })();
  }

  #use(audio: AudioSink, output: OutputConfig): void {
    this.#open = { audio, output };
    this.playout.useSink(this.#open);
    if (this.#status) this.playout.sinkStatus(this.#status);
  }

  #setStatus(status: DeviceStatus): void {
    this.#status = status;
    this.services.alarms.follow('output')(status);
    this.playout.sinkStatus(status);
  }

  /** With no device or file, the stream is the output: the clock sets its pace, and alerts wait while it is lost. */
  #openSink(output: OutputConfig): AudioSink {
    const { alarms, clock } = this.services;
    const onStatus: StatusListener = (status) => this.#setStatus(status);
    const isAlone = !(output.device ?? output.file);
    const stream = this.#openStream(output, isAlone ? onStatus : alarms.follow('icecast'));
    if (!stream) return this.devices.openSink(output, onStatus);
    const lead = isAlone
      ? new ClockedSink({ sampleRateHz: output.rate_hz, write() {}, async stop() {} }, clock)
      : this.devices.openSink(output, (status) => {
          if (status.state !== 'up') sink.forget();
          onStatus(status);
        });
    const sink = new StreamedSink(lead, stream, output.channels, clock, {
      isAlone,
      isOnAir: () => this.playout.isBusy,
    });
    return sink;
  }

  #openStream({ icecast, rate_hz, channels }: OutputConfig, onStatus: StatusListener): Icecast | undefined {
    if (!icecast) return undefined;
    const { url, username, password, password_file: passwordFile, name = this.#stationId, connect } = icecast;
    const stream = this.devices.openIcecast?.({
      ...{ url, username, password, passwordFile, name, connect, onStatus },
      sampleRateHz: rate_hz,
      channelCount: channels,
      bitrateKbps: icecast.bitrate_kbps ?? KBPS_PER_CHANNEL * channels,
      onTitleRefused: (status = 0) => {
        const reason = `it takes no title (${status || 'no answer'}). Let the source reach /admin/metadata`;
        this.services.log({ event: 'notice', source: 'icecast', reason });
      },
    });
    stream?.setTitle(name);
    this.#stream = stream && { stream, name };
    return stream;
  }

  #showTitle(): void {
    const open = this.#stream;
    if (!open) return;
    const header = this.playout.air()?.header;
    const shown = header ?? (this.#programTitle || open.name);
    if (shown !== open.shown) open.stream.setTitle(header ? titleOf(header) : shown);
    open.shown = shown;
  }
}
