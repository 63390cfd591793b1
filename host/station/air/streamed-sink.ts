// An output with a stream behind it. The stream gets what the output has played, and silence when it plays nothing.
// It only follows, so nothing that happens to it can hold up the output.

import { copies, FrameQueue } from '../../devices/output/frame-queue.js';
import type { Icecast } from '../../devices/output/icecast.js';
import type { AudioSink } from '../../devices/output/output.js';
import type { Clock } from '../time/clock.js';

const TICK_MS = 50;
/** How far the stream may be from the clock, and still be brought back by more silence or less. */
const MAX_OWED_SECONDS = 5;
const MAX_AHEAD_SECONDS = 1;

export class StreamedSink implements AudioSink {
  readonly sampleRateHz: number;
  readonly startDelayMs: number | undefined;
  /** Whether an alert aired does not depend on a stream that only copies the output. */
  readonly confirm: AudioSink['confirm'];
  /** The same audio as the output has queued. */
  readonly #unplayed: FrameQueue;
  readonly #timer = setInterval(() => this.#passOn(), TICK_MS);
  #owedFrames = 0;
  #lastMs: number;

  constructor(
    private readonly output: AudioSink,
    private readonly stream: Icecast,
    channelCount: number,
    private readonly clock: Clock,
    private readonly use: { isAlone: boolean; isOnAir(): boolean },
  ) {
    this.sampleRateHz = output.sampleRateHz;
    this.startDelayMs = output.startDelayMs;
    this.#unplayed = new FrameQueue(channelCount);
    this.#lastMs = clock.steadyMs();
    if (use.isAlone) {
      this.confirm = () => {
        this.#passOn();
        return stream.confirm();
      };
    }
  }

  write(...channels: [Float32Array, ...Float32Array[]]): void {
    this.output.write(...channels);
    // An output that is lost queues nothing.
    if (this.output.queuedFrames()) this.#unplayed.push(copies(channels));
  }

  queuedFrames(): number {
    return this.output.queuedFrames();
  }

  drop(): void {
    this.#passOn();
    this.output.drop();
    const kept = this.#unplayed.take(this.output.queuedFrames());
    this.#unplayed.clear();
    this.#unplayed.push(kept);
  }

  /** The output was lost, and what it had queued did not air. */
  forget(): void {
    this.#unplayed.clear();
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all([this.output.stop(), this.stream.stop()]);
  }

  #passOn(): void {
    const rateHz = this.sampleRateHz;
    const nowMs = this.clock.steadyMs();
    const queuedFrames = this.output.queuedFrames();
    const playedFrames = Math.max(0, this.#unplayed.frames - queuedFrames);
    this.stream.setOnAir(this.use.isOnAir());
    if (playedFrames) this.stream.write(this.#unplayed.take(playedFrames));
    const owedFrames = this.#owedFrames + ((nowMs - this.#lastMs) * rateHz) / 1000 - playedFrames;
    this.#owedFrames = Math.max(-MAX_AHEAD_SECONDS * rateHz, Math.min(MAX_OWED_SECONDS * rateHz, owedFrames));
    this.#lastMs = nowMs;
    if (queuedFrames || this.#owedFrames < 1) return;
    const silence = new Float32Array(Math.floor(this.#owedFrames));
    this.stream.write([silence]);
    this.#owedFrames -= silence.length;
  }
}
