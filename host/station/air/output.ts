// The air output and its health, and the programme that passes through it between alerts.

import { pickChannel } from '../../audio/mixdown.js';
import { toFloat32 } from '../../audio/stream.js';
import { audioInputOf } from '../../config/audio-input.js';
import type { AudioInputConfig } from '../../config/monitor.js';
import type { OutputConfig } from '../../config/output.js';
import type { Config } from '../../config/schema.js';
import { Resampler } from '../../core/resampler.js';
import type { DeviceStatus, Running } from '../../devices/device.js';
import type { AudioSink } from '../../devices/output/output.js';
import type { Devices } from '../devices.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';
import type { Playout } from './playout.js';

export interface OutputStatus {
  state: 'none' | 'starting' | DeviceStatus['state'];
  reason: string | null;
}

/** Two sound cards drift apart, so programme beyond this is dropped. A stream comes in lumps, and needs more. */
const PROGRAMME_QUEUE_SECONDS: Record<string, number> = { device: 0.6, url: 10 };
/** Silence put ahead of a programme that starts, against the jitter between its blocks. */
const CUSHION_SECONDS = 0.1;

export class Output {
  readonly #programme: RunningSet<AudioInputConfig, Running>;
  #wanted: OutputConfig | undefined;
  #open: { audio: AudioSink; output: OutputConfig } | undefined;
  #status: DeviceStatus | undefined;
  #changing: Promise<void> | undefined;

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
    private readonly playout: Playout,
  ) {
    this.#programme = new RunningSet((config) => this.#startProgramme(config));
  }

  status(): OutputStatus {
    const status = this.#status;
    return {
      state: this.#wanted ? (status?.state ?? 'starting') : 'none',
      reason: status?.state === 'lost' ? status.reason : null,
    };
  }

  async configure({ output, programme }: Config): Promise<void> {
    if (JSON.stringify(output) !== JSON.stringify(this.#wanted)) this.#wanted = output;
    this.tick();
    await this.#changing;
    await this.#programme.update(programme ? [programme] : []);
  }

  /** New settings wait until nothing is on air. */
  tick(): void {
    if (this.#wanted !== this.#open?.output && !this.playout.isBusy) this.#change();
  }

  reopen(): void {
    this.#setStatus({ state: 'lost', reason: 'it has stopped taking audio. Check the device' });
    this.#change();
  }

  async stop(): Promise<void> {
    this.#wanted = undefined;
    await this.#programme.stop();
    await this.#changing;
    this.#change();
    await this.#changing;
  }

  #change(): void {
    this.#changing ??= (async () => {
      this.playout.useSink();
      const closing = this.#open?.audio.stop();
      this.#open = this.#status = undefined;
      await closing;
      this.#changing = undefined;
      const output = this.#wanted;
      if (!output) return this.services.alarms.drop('output');
      this.#open = { audio: this.devices.openSink(output, (status) => this.#setStatus(status)), output };
      this.playout.useSink(this.#open);
      if (this.#status) this.playout.sinkStatus(this.#status);
    })();
  }

  #setStatus(status: DeviceStatus): void {
    this.#status = status;
    this.services.alarms.follow('output')(status);
    this.playout.sinkStatus(status);
  }

  #startProgramme(config: AudioInputConfig): Running {
    const input = audioInputOf([config]);
    const onStatus = this.services.alarms.follow('programme');
    let chain: { fromHz: number; sink: AudioSink; resampler: Resampler } | undefined;
    const running = this.devices.startAudioInput(input, {
      onStatus,
      onAudio: (block) => {
        const sink = this.#open?.audio;
        if (
          !sink ||
          this.playout.isBusy ||
          sink.queuedFrames() > (PROGRAMME_QUEUE_SECONDS[input.kind] ?? 2) * sink.sampleRateHz
        )
          return;
        const samples = pickChannel(block, config.channel);
        if (!samples)
          return onStatus({ state: 'lost', reason: `its input has no channel ${config.channel}. Set another` });
        const fromHz = block.sampleRateHz;
        if (chain?.fromHz !== fromHz || chain.sink !== sink)
          chain = { fromHz, sink, resampler: new Resampler(fromHz, sink.sampleRateHz) };
        if (!sink.queuedFrames()) sink.write(new Float32Array(Math.round(CUSHION_SECONDS * sink.sampleRateHz)));
        sink.write(chain.resampler.push(toFloat32(samples)));
      },
    });
    return {
      stop: () => {
        this.services.alarms.drop('programme');
        return running.stop();
      },
    };
  }
}
