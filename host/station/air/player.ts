// Feeds an activation's steps to an output, a little ahead of what is heard, and announces each phase as it really begins.

import type { AudioSink } from '../../devices/output/output.js';
import type { Phase } from '../on-air.js';
import type { Steps } from './activation.js';

/** Enough to ride out a slow disk or a long CAP feed. */
const AHEAD_SECONDS = 2;
/** Reaching these phases means that the message, and then its EOM, have aired. */
const AFTER_ARRIVAL: readonly Phase[] = ['eom', 'after'];

interface Mark {
  frame: number;
  phase: Phase;
  /** Whether what came before it has reached the far end of the output. */
  arrival: 'unasked' | 'asked' | 'known';
}

export class Player {
  readonly #sink: AudioSink;
  readonly #onPhase: (phase: Phase) => void;
  #steps: Steps | undefined;
  #writtenFrames = 0;
  #marks: Mark[] = [];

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
      else if (typeof step === 'string') {
        const arrival = sink.confirm && AFTER_ARRIVAL.includes(step) ? 'unasked' : 'known';
        this.#marks.push({ frame: this.#writtenFrames, phase: step, arrival });
      } else {
        sink.write(step);
        this.#writtenFrames += step.length;
      }
    }
    this.#announce();
    return !this.#steps && !sink.queuedFrames() && !this.#marks.length;
  }

  /** Drops what has not been heard, and returns how many seconds that was. */
  retract(): number {
    const queuedFrames = this.#sink.queuedFrames();
    this.#sink.drop();
    const droppedFrames = queuedFrames - this.#sink.queuedFrames();
    this.#writtenFrames -= droppedFrames;
    return droppedFrames / this.#sink.sampleRateHz;
  }

  /** Drops what has not been heard, and goes on with the steps that `next` gives once the phase is up to date. */
  cut(next: () => Steps): void {
    this.retract();
    // What the device already holds will still be heard, and may be the start of a header.
    for (const { frame, phase, arrival } of this.#marks.splice(0)) {
      if (frame >= this.#writtenFrames || arrival !== 'known') break;
      this.#onPhase(phase);
    }
    this.#steps = next();
  }

  /** If the audio did not arrive, the sink reports itself lost, and that ends the airing. */
  #confirm(mark: Mark): void {
    mark.arrival = 'asked';
    void this.#sink.confirm?.().then((hasArrived) => (mark.arrival = hasArrived ? 'known' : 'unasked'));
  }

  #announce(): void {
    for (let [mark] = this.#marks; mark && mark.frame <= this.playedFrames; [mark] = this.#marks) {
      if (mark.arrival === 'unasked') this.#confirm(mark);
      if (mark.arrival !== 'known') return;
      this.#marks.shift();
      this.#onPhase(mark.phase);
    }
  }
}
