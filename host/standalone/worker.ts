// Both ends of the line between the page and a Worker that runs its long jobs.

import { JOBS } from './jobs.js';

type Jobs = typeof JOBS;
type Input<Name extends keyof Jobs> = Parameters<Jobs[Name]>[0];
type Reply = { progress: number } | { result: unknown } | { failure: string };

export function serveJobs(): void {
  const reply: (reply: Reply) => void = postMessage.bind(self);
  self.onmessage = async ({ data: { name, input } }: MessageEvent<{ name: keyof Jobs; input: never }>) => {
    try {
      reply({ result: await JOBS[name](input, (progress) => reply({ progress })) });
    } catch (error) {
      reply({ failure: (error as Error).message });
    }
  };
}

/** Known only while the script first runs. */
const ownSource = globalThis.document?.currentScript?.textContent ?? '';
let scriptUrl: string | undefined;

/** It runs one job at a time: wait for each before giving the next. */
export class JobWorker {
  #worker?: Worker;
  #reject?: (error: Error) => void;

  run<Name extends keyof Jobs>(name: Name, input: Input<Name>, onProgress?: (share: number) => void) {
    // A page on disk may not start a Worker from a file, but it may from a Blob.
    scriptUrl ??= URL.createObjectURL(new Blob([ownSource], { type: 'text/javascript' }));
    this.#worker ??= new Worker(scriptUrl);
    const worker = this.#worker;
    return new Promise<Awaited<ReturnType<Jobs[Name]>>>((resolve, reject) => {
      this.#reject = reject;
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ('progress' in data) onProgress?.(data.progress);
        else if ('failure' in data) reject(new Error(data.failure));
        else resolve(data.result as Awaited<ReturnType<Jobs[Name]>>);
      };
      worker.onerror = () =>
        this.stop('The browser could not run the decoder. Reload the page, or try another browser.');
      worker.postMessage({ name, input });
    });
  }

  /** Ends the job under way, and frees the worker's memory. A later job starts another. */
  stop(reason = 'It was stopped.'): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#reject?.(new Error(reason));
  }
}
