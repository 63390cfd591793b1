// Sounds a WEA alert's signal, and speaks it, on an output of its own. Nothing here can reach the air.

import type { WeaConfig } from '../../config/wea.js';
import { resample } from '../../core/resampler.js';
import { generateTone } from '../../core/tones.js';
import type { Running } from '../../devices/device.js';
import type { AudioSink } from '../../devices/output/output.js';
import type { Speech } from '../../devices/speech.js';
import type { WeaAlert } from '../../wea/events.js';
import type { WeaSignal } from '../../wea/settings.js';
import { weaTimeline } from '../../wea/signals.js';
import type { Devices } from '../devices.js';
import type { Services } from '../services.js';

/** A burst of alerts must not leave the speaker minutes behind. */
const MAX_QUEUED_SECONDS = 60;

export class WeaSpeaker implements Running {
  /** Speech that is being made. */
  pending: Promise<void> | undefined;
  readonly #sink: AudioSink;
  #silencing = new AbortController();

  constructor(
    private readonly config: NonNullable<WeaConfig['speaker']>,
    devices: Pick<Devices, 'openSink'>,
    private readonly services: Services,
  ) {
    this.#sink = devices.openSink(config, services.alarms.follow('wea-speaker'));
  }

  get isSounding(): boolean {
    return this.#sink.queuedFrames() > 0;
  }

  signal(sound: WeaSignal): void {
    const options = { sampleRateHz: this.config.rate_hz, levelDbfs: this.config.level_dbfs };
    if (sound === 'wea') this.#write(generateTone('wea', options));
    if (sound !== 'notify') return;
    const samples = new Float32Array(options.sampleRateHz);
    for (const { atMs, durationMs } of weaTimeline(sound)) {
      const beep = generateTone('eas-960', { ...options, durationSeconds: durationMs / 1000 });
      samples.set(beep, Math.round((atMs * options.sampleRateHz) / 1000));
    }
    this.#write(samples);
  }

  speak(alerts: readonly WeaAlert[], voice: Promise<Speech | false>): void {
    const { signal } = this.#silencing;
    const speaking = (this.pending ?? Promise.resolve())
      .then(async () => {
        const speech = await voice;
        for (const { name, text, language } of alerts) {
          if (!speech) return;
          const said = await speech.speak(`${name[language === 'es' ? 'es' : 'en']}. ${text}`, language ?? 'en', {
            signal,
          });
          if (!signal.aborted) this.#write(resample(said.samples, said.sampleRateHz, this.config.rate_hz));
        }
      })
      .catch((error: Error) => {
        if (!signal.aborted)
          this.services.log({ event: 'notice', source: 'wea', reason: `it was not spoken: ${error.message}` });
      })
      .finally(() => {
        if (this.pending === speaking) this.pending = undefined;
      });
    this.pending = speaking;
  }

  silence(): void {
    this.#silencing.abort();
    this.#silencing = new AbortController();
    this.#sink.drop();
  }

  stop(): Promise<void> {
    this.silence();
    this.services.alarms.drop('wea-speaker');
    return this.#sink.stop();
  }

  #write(samples: Float32Array): void {
    if (this.#sink.queuedFrames() < MAX_QUEUED_SECONDS * this.config.rate_hz) this.#sink.write(samples);
  }
}
