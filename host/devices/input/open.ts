// Opens any audio input once, as a stream to pull.

import { TocsinError } from '../../errors.js';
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
  // The downloader would quote the address, and it may hold a password.
  if (!URL.canParse(input.url)) throw new TocsinError('Its address is not a URL. Write it as http://HOST/PATH.');
  const { openDownload } = await import('../download.js');
  // The operator chose this address, and a receiver on the studio's own network is the usual case.
  const source = await openDownload(input.url, { allowPrivate: true, maxBytes: Infinity }, signal).catch((error) => {
    throw new TocsinError(`Cannot open the stream: ${error.message}. Check its address and the network.`);
  });
  // No default rate: a stream in an unknown format would pass for raw noise, and the monitor would seem to work.
  return openAnyAudio(source, { rawRateHz: input.rawRateHz });
};
