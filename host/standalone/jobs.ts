// The page's long jobs, which run in a Worker.

import { NO_AUDIO, toFloat32 } from '../audio/stream.js';
import { KERNELS } from '../bench/kernels.js';
import { DEFAULT_SECONDS, measureKernel } from '../bench/measure.js';
import { joinSamples } from '../core/samples.js';
import { TocsinError } from '../errors.js';
import { analyzeRecording, MAX_SAMPLES } from '../lab/analyze.js';
import { renderLabHtml } from '../lab/html.js';
import { MultiChannelDecoder } from '../same/channels.js';
import { type Audio, blocksOf } from './audio.js';
import { addEvents, type Message } from './messages.js';

export interface Decoded {
  messages: Message[];
  seconds: number;
  sampleRateHz: number;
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
  const result: Decoded = { messages: [], seconds: 0, sampleRateHz: 0, channelCount: 0 };
  let decoder: MultiChannelDecoder | undefined;
  let startSeconds = 0;
  const flush = () => addEvents(result.messages, decoder?.flush() ?? [], startSeconds);
  try {
    for await (const { sampleRateHz, channels } of blocksOf(audio, onProgress)) {
      // Recordings that were joined end to end may differ.
      if (!decoder || sampleRateHz !== result.sampleRateHz || channels.length !== result.channelCount) {
        flush();
        decoder = new MultiChannelDecoder({ sampleRateHz, channelCount: channels.length });
        startSeconds = result.seconds;
        Object.assign(result, { sampleRateHz, channelCount: channels.length });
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

/** The lab report's page. It ends early where the audio changes its form, or at the most that can be analysed. */
async function report({ audio, name, from, to }: ReportRequest): Promise<string> {
  const kept: Float32Array[][] = [];
  let [seconds, rateHz, room] = [0, 0, MAX_SAMPLES];
  for await (const { sampleRateHz, channels } of blocksOf(audio)) {
    const [first, end] = [from, to].map((time) => Math.max(0, Math.round((time - seconds) * sampleRateHz)));
    const parts = channels.map((samples) => toFloat32(samples.slice(first, end)));
    room -= parts.length * (parts[0]?.length ?? 0);
    if (room < 0 || (rateHz && (sampleRateHz !== rateHz || parts.length !== kept[0]?.length))) break;
    if (parts[0]?.length) {
      rateHz = sampleRateHz;
      kept.push(parts);
    }
    seconds += (channels[0]?.length ?? 0) / sampleRateHz;
    if (seconds >= to) break;
  }
  if (!kept[0]) throw new TocsinError(NO_AUDIO);
  const channels = kept[0].map((_, channel) => joinSamples(kept.map((parts) => parts[channel] as Float32Array)));
  return renderLabHtml(analyzeRecording({ sampleRateHz: rateHz, channels }, { file: name, offset: from, plots: true }));
}

function time(name: string) {
  const kernel = KERNELS.find((each) => each.name === name);
  if (!kernel) throw new Error(`There is no kernel ${name}.`);
  return measureKernel(kernel, DEFAULT_SECONDS / KERNELS.length);
}

export const JOBS = { decode, report, time };
