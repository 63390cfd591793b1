// A process that decodes the files that ./pool.ts sends it, one after another, and sends back what it hears.

import type { HeardEvent } from './heard.js';
import { fileInput } from './input.js';
import { type ListenOptions, listen, type Output, type Source } from './listen.js';
import type { InputResult } from './outcome.js';
import { failure } from './session.js';

export interface Job extends Pick<ListenOptions, 'build' | 'bursts'> {
  path: string;
  rateHz: number | undefined;
}

/** The calls that an output would have got, in order. Every batch ends in `progress`, or the job's last in `done`. */
export type Step =
  | { type: 'open'; format: string; shape: Omit<Source, 'input' | 'stream'> }
  | { type: 'hear'; events: HeardEvent[] }
  | { type: 'progress'; share: number }
  | { type: 'end'; seconds: number }
  | { type: 'done'; outcome: InputResult };

/** Steps go in batches, since each message wakes the other process and takes a core from the work. */
const SEND_EVERY_MS = 250;

let steps: Step[] = [];
let sentMs = 0;

function send(): void {
  process.send?.(steps, undefined, undefined, (error) => error && process.exit());
  steps = [];
  sentMs = performance.now();
}

const recorder: Output = {
  open({ input, stream, ...shape }) {
    steps.push({ type: 'open', format: stream?.format ?? '', shape });
    return {
      hear(reports) {
        if (reports.length) steps.push({ type: 'hear', events: reports.map(({ event }) => event) });
        if (performance.now() - sentMs < SEND_EVERY_MS) return;
        steps.push({ type: 'progress', share: stream?.progress() ?? 0 });
        send();
      },
      end: (seconds) => steps.push({ type: 'end', seconds }),
    };
  },
};

const stopping = new AbortController();
let queue = Promise.resolve();

async function run({ path, rateHz, ...options }: Job): Promise<void> {
  if (stopping.signal.aborted) return;
  sentMs = performance.now();
  const outcome = await listen(fileInput(path, rateHz), [recorder], { ...options, signal: stopping.signal }).catch(
    failure,
  );
  steps.push({ type: 'done', outcome });
  send();
}

process.on('message', (job: Job) => {
  queue = queue.then(() => run(job));
});
process.on('disconnect', () => stopping.abort());
// Ctrl-C reaches the whole process group. The command decides what it means, and then hangs up.
for (const name of ['SIGHUP', 'SIGINT']) process.on(name, () => {});
