// Decodes files on several cores, and tells the outputs about each in its turn, as if there were one.
//
// The workers are processes. Threads would share the lock on one address space, which every new decoder takes, and a
// codec that crashed on one file would end them all.

import { type ChildProcess, fork } from 'node:child_process';
import { availableParallelism, totalmem } from 'node:os';
import type { AudioStream } from '../../audio/stream.js';
import type { Input } from './input.js';
import { type ListenOptions, type Output, openOutputs } from './listen.js';
import type { InputResult } from './outcome.js';
import type { Job, Step } from './worker.js';

/** What a worker needs for FLAC, the costliest format. */
const WORKER_BYTES = 260e6;
/** Files that may be finished and waiting behind a long one. It bounds the memory that their results take. */
const MAX_AHEAD = 2000;

export function defaultJobs(): number {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memoryBytes / WORKER_BYTES)));
}

interface Task {
  input: Input;
  /** Those that the outputs have not yet had. */
  steps: Step[];
  /** How much of the file has been read, 0 to 1. */
  share: number;
}

/** The audio stays in the worker. */
const withoutAudio = (format: string): AudioStream => ({
  format,
  blocks: (async function* () {})(),
  progress: () => 1,
  close() {},
});

export class Pool {
  readonly #jobs: number;
  readonly #rateHz: number | undefined;
  readonly #options: ListenOptions;
  readonly #inputs: Input[];
  readonly #own: Set<object>;
  /** Started, and not yet told. */
  readonly #tasks = new Map<Input, Task>();
  /** What each is doing, if anything. */
  readonly #workers = new Map<ChildProcess, Task | undefined>();
  #started = 0;
  #wake = () => {};
  /** Called with how much more of a file has been read, in whatever order the files go. */
  onProgress = (_share: number) => {};

  /** `inputs` are files, which `hear` must be given in the same order. */
  constructor(inputs: Input[], jobs: number, rateHz: number | undefined, options: ListenOptions) {
    this.#inputs = inputs;
    this.#own = new Set(inputs);
    this.#jobs = jobs;
    this.#rateHz = rateHz;
    this.#options = options;
    options.signal.addEventListener('abort', () => this.#wake());
  }

  has(input: object): input is Input {
    return this.#own.has(input);
  }

  async hear(input: Input, outputs: Output[]): Promise<InputResult> {
    this.#assign();
    const task = this.#tasks.get(input) as Task;
    let listeners: ReturnType<typeof openOutputs> | undefined;
    for (;;) {
      for (const step of task.steps.splice(0)) {
        if (step.type === 'open') {
          const source = { ...step.shape, input, stream: withoutAudio(step.format) };
          listeners = openOutputs(source, outputs, this.#options.filter);
        } else if (step.type === 'hear') listeners?.hear(step.events, []);
        else if (step.type === 'end') listeners?.end(step.seconds);
        else if (step.type === 'done') {
          this.#tasks.delete(input);
          return step.outcome;
        }
      }
      if (this.#options.signal.aborted) return { status: 'failed', reason: 'Decoding was stopped.' };
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  close(): void {
    this.#started = this.#inputs.length;
    for (const worker of this.#workers.keys()) if (worker.connected) worker.disconnect();
  }

  #assign(): void {
    const { build, bursts, signal } = this.#options;
    while (this.#started < this.#inputs.length && this.#tasks.size < MAX_AHEAD) {
      const idle = [...this.#workers].find(([, task]) => !task)?.[0];
      if (signal.aborted || (!idle && this.#workers.size >= this.#jobs)) return;
      const worker = idle ?? this.#startWorker();
      const input = this.#inputs[this.#started++] as Input;
      const task: Task = { input, steps: [], share: 0 };
      this.#tasks.set(input, task);
      this.#workers.set(worker, task);
      worker.send?.({ path: input.name, rateHz: this.#rateHz, build, bursts } satisfies Job);
    }
  }

  #startWorker(): ChildProcess {
    const worker = fork(new URL('./worker.js', import.meta.url), { stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
    const lost = (cause: string | number | null) => {
      const reason = `The decoder stopped on it (${cause}). It may be damaged, or memory short: try --jobs 1.`;
      const task = this.#workers.get(worker);
      this.#workers.delete(worker);
      if (task) this.#receive(task, [{ type: 'done', outcome: { status: 'failed', reason } }]);
    };
    return worker
      .on('message', (steps: Step[]) => {
        const task = this.#workers.get(worker);
        if (!task) return;
        if (steps.at(-1)?.type === 'done') this.#workers.set(worker, undefined);
        this.#receive(task, steps);
      })
      .on('error', ({ message }) => lost(message))
      .on('close', (status, signal) => lost(signal ?? `status ${status}`));
  }

  #receive(task: Task, steps: Step[]): void {
    const last = steps.at(-1);
    const share = last?.type === 'progress' ? last.share : 1;
    this.onProgress(share - task.share);
    task.share = share;
    task.steps.push(...steps.filter(({ type }) => type !== 'progress'));
    this.#assign();
    this.#wake();
  }
}
