// Feeds an activation's steps to an output, a little ahead of what is heard, and announces each phase as it really begins.

import type { AudioSink } from '../../devices/output/output.js';
import type { Phase } from '../on-air.js';
import type { Steps } from './activation.js';

/** Enough to ride out a slow disk or a long CAP feed. */
const AHEAD_SECONDS = 2;

export class Player {
  readonly #sink: AudioSink;
  readonly #onPhase: (phase: Phase) => void;
  #steps: Steps | undefined;
  #writtenFrames = 0;
  #marks: { frame: number; phase: Phase }[] = [];

  constructor(sink: AudioSink, steps: Steps, onPhase: (phase: Phase) => void) {
    this.#sink = sink;
    this.#steps = steps;
    this.#onPhase = onPhase;
  }

  get playedFrames(): number {
    return this.#writtenFrames - this.#sink.queuedFrames();
  }

  /** Returns whether the last of it has been heard. */
  advance(): boolean {
    const sink = this.#sink;
    while (this.#steps && sink.queuedFrames() < AHEAD_SECONDS * sink.sampleRateHz) {
      const { value: step, done } = this.#steps.next();
      if (done) this.#steps = undefined;
      else if (step === undefined) break;
      else if (typeof step === 'string') this.#marks.push({ frame: this.#writtenFrames, phase: step });
      else {
        sink.write(step);
        this.#writtenFrames += step.length;
      }
    }
    this.#announce();
    return !this.#steps && !sink.queuedFrames();
  }

  /** Drops what has not been heard, and returns how many seconds that was. */
  retract(): number {
    const queuedFrames = this.#sink.queuedFrames();
    this.#sink.drop();
    const droppedFrames = queuedFrames - this.#sink.queuedFrames();
    this.#writtenFrames -= droppedFrames;
    return droppedFrames / this.#sink.sampleRateHz;
  }

  /** Retracts, and goes on with the steps that `next` gives once the phase is up to date. */
  cut(next: () => Steps): void {
    this.retract();
    // What the device already holds will still be heard, and may be the start of a header.
    for (const { frame, phase } of this.#marks.splice(0)) if (frame < this.#writtenFrames) this.#onPhase(phase);
    this.#steps = next();
  }

  #announce(): void {
    for (let [mark] = this.#marks; mark && mark.frame <= this.playedFrames; [mark] = this.#marks) {
      this.#marks.shift();
      this.#onPhase(mark.phase);
    }
  }
}
