// The page's long jobs, which run in a Worker.

import { Excerpt } from '../audio/excerpt.js';
import { NO_AUDIO } from '../audio/stream.js';
import { KERNELS } from '../bench/kernels.js';
import { DEFAULT_SECONDS, measureKernel } from '../bench/measure.js';
import { TocsinError } from '../errors.js';
import { analyzeRecording, MAX_SAMPLES } from '../lab/analyze.js';
import { renderLabHtml } from '../lab/html.js';
import { MultiChannelDecoder } from '../same/channels.js';
import { type Audio, blocksOf } from './audio.js';
import { addEvents, type HeardMessage } from './messages.js';

export interface Decoded {
  messages: HeardMessage[];
  seconds: number;
  /** More than one where recordings were joined end to end. */
  sampleRatesHz: number[];
  /** The most at any time. */
  channelCount: number;
  /** A fault that ended the reading early. What came before it is kept. */
  problem?: string;
}

export interface ReportRequest {
  audio: Audio;
  name: string;
  from: number;
  to: number;
}

async function decode(audio: Audio, onProgress: (share: number) => void): Promise<Decoded> {
  const result: Decoded = { messages: [], seconds: 0, sampleRatesHz: [], channelCount: 0 };
  let decoder: MultiChannelDecoder | undefined;
  let [startSeconds, form] = [0, ''];
  const flush = () => addEvents(result.messages, decoder?.flush() ?? [], startSeconds);
  try {
    for await (const { sampleRateHz, channels } of blocksOf(audio, onProgress)) {
      // Recordings that were joined end to end may differ.
      if (!decoder || form !== `${sampleRateHz} ${channels.length}`) {
        flush();
        decoder = new MultiChannelDecoder({ sampleRateHz, channelCount: channels.length });
        [startSeconds, form] = [result.seconds, `${sampleRateHz} ${channels.length}`];
        result.sampleRatesHz = [...new Set([...result.sampleRatesHz, sampleRateHz])];
        result.channelCount = Math.max(result.channelCount, channels.length);
      }
      addEvents(result.messages, decoder.push(channels), startSeconds);
      result.seconds += (channels[0]?.length ?? 0) / sampleRateHz;
    }
  } catch (error) {
    if (!decoder) throw error;
    result.problem = (error as Error).message;
  }
  if (!decoder) throw new TocsinError(NO_AUDIO);
  flush();
  return result;
}

/** The lab report's page, which says if the audio was converted, or is not all that was asked for. */
async function report({ audio, name, from, to }: ReportRequest): Promise<string> {
  const excerpt = new Excerpt(from, to);
  const notes: string[] = [];
  try {
    for await (const block of blocksOf(audio)) {
      if (excerpt.sampleCount + block.channels.length * (block.channels[0]?.length ?? 0) > MAX_SAMPLES)
        throw new TocsinError('No more can be analyzed at once.');
      excerpt.add(block);
      if (excerpt.seconds >= to) break;
    }
  } catch (error) {
    if (!excerpt.sampleCount) throw error;
    notes.push(`The report covers only part of it. ${(error as Error).message}`);
  }
  if (!excerpt.sampleCount) throw new TocsinError(NO_AUDIO);
  const recording = excerpt.join();
  if (recording.note) notes.push(recording.note);
  if (audio.kind === 'raw') notes.push(`It was read as raw audio at ${audio.sampleRateHz} Hz.`);
  if (audio.kind === 'decoded' && audio.isConverted)
    notes.push(
      `The browser converted it to ${recording.sampleRateHz} Hz, so figures may differ from those of tocsin analyze.`,
    );
  const options = { file: name, offset: from, plots: true };
  return renderLabHtml(analyzeRecording({ ...recording, note: notes.join(' ') || undefined }, options));
}

function time(name: string) {
  const kernel = KERNELS.find((each) => each.name === name);
  if (!kernel) throw new Error(`There is no kernel ${name}.`);
  return measureKernel(kernel, DEFAULT_SECONDS / KERNELS.length);
}

export const JOBS = { decode, report, time };
