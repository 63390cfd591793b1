// The user's own recordings, as sound in which a decoder should find nothing.

import { type AudioStream, type Samples, toFloat32 } from '../../audio/stream.js';
import { Resampler } from '../../core/resampler.js';
import { joinSamples } from '../../core/samples.js';
import { TocsinError } from '../../errors.js';
import { listRecordings } from '../decode/folder.js';
import { fileInput } from '../decode/input.js';

/** Checks at once that each path has something to read, since the suite may not come for an hour. */
export async function findRecordings(roots: string[]): Promise<string[]> {
  const found: string[] = [];
  for (const root of roots) {
    const { paths, faults } = await listRecordings(root, false);
    for (const [path, fault] of faults)
      throw new TocsinError(`${path}: ${path === root ? 'It cannot be read.' : fault}`);
    if (!paths.length) throw new TocsinError(`${root} holds no recording. Give --audio a file or folder of sound.`);
    found.push(...paths);
  }
  return found;
}

async function* readRecording(path: string, sampleRateHz: number): AsyncGenerator<Float32Array> {
  let stream: AudioStream | undefined;
  let resampling: { fromHz: number; resampler: Resampler } | undefined;
  try {
    stream = await fileInput(path, undefined).open(new AbortController().signal);
    for await (const { sampleRateHz: fromHz, channels } of stream.blocks) {
      if (resampling?.fromHz !== fromHz) resampling = { fromHz, resampler: new Resampler(fromHz, sampleRateHz) };
      yield resampling.resampler.push(toFloat32(channels[0] as Samples));
    }
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(`${path}: ${error.message}`) : error;
  } finally {
    stream?.close();
  }
}

/** The first channel of each, end to end at `sampleRateHz`, in pieces of about a minute. */
export async function* readRecordings(paths: string[], sampleRateHz: number): AsyncGenerator<Float32Array> {
  const blocks: Float32Array[] = [];
  let length = 0;
  for (const path of paths) {
    for await (const block of readRecording(path, sampleRateHz)) {
      blocks.push(block);
      length += block.length;
      if (length < 60 * sampleRateHz) continue;
      yield joinSamples(blocks.splice(0));
      length = 0;
    }
  }
  if (length) yield joinSamples(blocks);
}
