// Opens any audio input once, as a stream to pull.

import { openAnyAudio } from '../open-audio.js';
import { openSource } from '../open-source.js';
import type { OpenAudioInput } from './input.js';

const RAW_RATE_HZ = 22_050;

export const isStandardInput = (path: string): boolean => path === '-' || path === '/dev/stdin';

export const openAudioInput: OpenAudioInput = async (input, signal) => {
  signal.throwIfAborted();
  if (input.kind === 'device') return (await import('./alsa.js')).openAlsa(input, signal);
  if (input.kind === 'serial') return (await import('../serial/pcm.js')).openSerialAudio(input, signal);
  if (input.kind === 'file') {
    const source = openSource(isStandardInput(input.path) ? 0 : input.path, signal);
    return openAnyAudio(source, { rawRateHz: input.rawRateHz, usualRateHz: RAW_RATE_HZ });
  }
  return (await import('./stream.js')).openStream(input.url, input, signal);
};
