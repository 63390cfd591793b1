// An attached recording, embedded or fetched whole (ECIG 3.5.2).

import { ByteReader } from '../../audio/byte-reader.js';
import { memorySource } from '../../audio/byte-source.js';
import { readMono } from '../../audio/read.js';
import { resample } from '../../core/resampler.js';
import { DEFAULT_MAX_BYTES, tooLarge } from '../download.js';
import { readAtMost } from '../read-bytes.js';
import { Deadline } from './deadline.js';
import { type CapAudioOptions, DOWNLOAD_TIMEOUT_MS, secondsToRead } from './options.js';
import { openUri, wavOrMp3 } from './source.js';

/** A resource's <size> and <digest> are not checked: real alerts get them wrong. */
export async function decodeRecording(bytes: Uint8Array, event: string, toHz: number): Promise<Float32Array> {
  await wavOrMp3(new ByteReader(memorySource(bytes)));
  const { samples, sampleRateHz } = await readMono(memorySource(bytes), { maxSeconds: secondsToRead(event) });
  return resample(samples, sampleRateHz, toHz);
}

export async function fetchRecording(uri: string, event: string, options: CapAudioOptions): Promise<Float32Array> {
  const { downloadTimeoutMs = DOWNLOAD_TIMEOUT_MS, download: { maxBytes = DEFAULT_MAX_BYTES } = {} } = options;
  const deadline = new Deadline(options.signal);
  deadline.set(downloadTimeoutMs, `it did not arrive within ${downloadTimeoutMs / 1000} s`);
  try {
    const bytes = await readAtMost(await openUri(uri, options, deadline.signal), maxBytes);
    if (!bytes) throw tooLarge(maxBytes);
    return await decodeRecording(bytes, event, options.sampleRateHz);
  } finally {
    deadline.close();
  }
}
