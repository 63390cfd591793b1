// Many recordings at once: folders opened out, and the files shared among the cores.

import { TocsinError } from '../../errors.js';
import { fail } from '../tell.js';
import { type Listing, listRecordings } from './folder.js';
import { type BoardInput, hasIqName, type Input } from './input.js';
import type { ListenOptions, Output } from './listen.js';
import type { InputResult } from './outcome.js';
import { defaultJobs, Pool } from './pool.js';
import { tally } from './tally.js';
import { statOf } from './workload.js';

export interface Batch extends Listing {
  hasFolder: boolean;
}

/** The operands in the order given, with each folder's recordings in its place. */
export async function openFolders(operands: string[], takesBare: boolean): Promise<Batch> {
  const batch: Batch = { paths: [], faults: new Map(), otherFiles: 0, hasFolder: false };
  for (const operand of operands) {
    if (!statOf(operand)?.isDirectory()) {
      batch.paths.push(operand);
      continue;
    }
    const { paths, faults, otherFiles } = await listRecordings(operand, takesBare);
    if (!paths.length) fail(`${operand}: It holds no recordings. Check the path, or for raw audio, give --rate.`);
    batch.paths = batch.paths.concat(paths);
    for (const [path, fault] of faults) batch.faults.set(path, fault);
    batch.otherFiles += otherFiles;
    batch.hasFolder = true;
  }
  return batch;
}

export interface Sharing {
  /** 0 keeps all the work in this process, for outputs that need the audio. */
  jobs: number | undefined;
  rateHz: number | undefined;
}

type Hear = (input: Input | BoardInput) => Promise<InputResult>;

/** Adds its progress to `outputs`. What a worker cannot take, such as a pipe or IQ, is left to `hearHere`. */
export function shareOut(
  batch: Batch,
  inputs: (Input | BoardInput)[],
  { jobs = defaultJobs(), rateHz }: Sharing,
  { outputs, options, hearHere }: { outputs: Output[]; options: ListenOptions; hearHere: Hear },
): Hear {
  // A path under /dev or /proc, such as /dev/stdin, may mean another file in another process.
  const isPlainFile = (input: Input | BoardInput): input is Input =>
    !hasIqName(input.name) && !/^\/(dev|proc)\/(?!shm\/)/.test(input.name) && Boolean(statOf(input.name)?.isFile());
  const pool = new Pool(jobs ? inputs.filter(isPlainFile) : [], jobs, rateHz, options);
  const progress = tally(inputs.length, batch.hasFolder ? batch : undefined);
  pool.onProgress = progress.advance;
  outputs.unshift(progress);
  outputs.push({ close: async () => pool.close() });
  return async (input) => {
    if (pool.has(input)) return pool.hear(input, outputs);
    try {
      const fault = batch.faults.get(input.name);
      if (fault) throw new TocsinError(fault);
      return await hearHere(input);
    } finally {
      progress.advance(1);
    }
  };
}
