// Feeds a script to an output, a little ahead of what is heard, and announces each phase as it really begins.

import type { AudioSink } from '../devices/output/output.js';
import type { Phase, Script } from './script.js';

/** Enough to ride out a slow disk or a long CAP feed. */
const AHEAD_SECONDS = 2;

export class Performance {
  readonly #sink: AudioSink;
  readonly #onPhase: (phase: Phase) => void;
  #script: Script | undefined;
  #writtenFrames = 0;
  #marks: { frame: number; phase: Phase }[] = [];

  constructor(sink: AudioSink, script: Script, onPhase: (phase: Phase) => void) {
    this.#sink = sink;
    this.#script = script;
    this.#onPhase = onPhase;
  }

  get playedFrames(): number {
    return this.#writtenFrames - this.#sink.queuedFrames();
  }

  /** Returns whether the last of it has been heard. */
  advance(): boolean {
    const sink = this.#sink;
    while (this.#script && sink.queuedFrames() < AHEAD_SECONDS * sink.sampleRateHz) {
      const { value: step, done } = this.#script.next();
      if (done) this.#script = undefined;
      else if (step === undefined) break;
      else if (typeof step === 'string') this.#marks.push({ frame: this.#writtenFrames, phase: step });
      else {
        sink.write(step);
        this.#writtenFrames += step.length;
      }
    }
    this.#announce();
    return !this.#script && !sink.queuedFrames();
  }

  /** Drops what has not been heard, and returns how many seconds that was. */
  retract(): number {
    const queuedFrames = this.#sink.queuedFrames();
    this.#sink.drop();
    const droppedFrames = queuedFrames - this.#sink.queuedFrames();
    this.#writtenFrames -= droppedFrames;
    return droppedFrames / this.#sink.sampleRateHz;
  }

  /** Retracts, and goes on with the script that `next` gives once the phase is up to date. */
  cut(next: () => Script): void {
    this.retract();
    // What the device already holds will still be heard, and may be the start of a header.
    for (const { frame, phase } of this.#marks.splice(0)) if (frame < this.#writtenFrames) this.#onPhase(phase);
    this.#script = next();
  }

  #announce(): void {
    for (let [mark] = this.#marks; mark && mark.frame <= this.playedFrames; [mark] = this.#marks) {
      this.#marks.shift();
      this.#onPhase(mark.phase);
    }
  }
}
