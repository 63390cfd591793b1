// Reads a file that the user brought: WAV and raw audio by our own code, and all else by the browser's decoders.

import { isWav } from '../audio/read-wav.js';
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from '../core/load.js';
import { TocsinError } from '../errors.js';
import type { Audio } from './audio.js';
import type { Decoded } from './jobs.js';

/** How a file turned out to be readable. */
export type Form = { kind: 'wav' | 'decoded' } | { kind: 'raw'; sampleRateHz: number };
export type Reading = Decoded & { form: Form };
type Decode = (audio: Audio) => Promise<Decoded>;

const RAW_NAME = /\.(raw|pcm|s16|s16le|sw)$/i;
const RAW_RATES_HZ = [22_050, 24_000, 48_000, 44_100, 16_000, 11_025, 8000, 32_000];
/** A browser gives audio only at a rate that it is asked for, and does not tell the file's own. */
const BROWSER_RATE_HZ = 48_000;
/** It also holds the whole of it: 700 MB for this much stereo. */
const MAX_MINUTES = 30;
const MAX_MEGABYTES = 1000;
const FOR_MORE = 'Save it as WAV, which may be of any length, or use tocsin decode.';

/** NaN if the browser cannot tell. Nothing is played. */
function durationSeconds(file: Blob): Promise<number> {
  const player = document.createElement('audio');
  const url = URL.createObjectURL(file);
  return new Promise<number>((resolve) => {
    player.onloadedmetadata = player.onerror = () => resolve(player.duration);
    // A phone, or a tab in the background, may load no media at all.
    setTimeout(resolve, 3000, Number.NaN);
    Object.assign(player, { preload: 'metadata', src: url });
  }).finally(() => {
    player.removeAttribute('src');
    player.load();
    URL.revokeObjectURL(url);
  });
}

async function decodeInBrowser(file: Blob): Promise<Audio> {
  if (file.size > MAX_MEGABYTES * 1e6) throw new TocsinError(`It is over ${MAX_MEGABYTES} MB. ${FOR_MORE}`);
  const seconds = await durationSeconds(file);
  if (Number.isFinite(seconds) && seconds > 60 * MAX_MINUTES) {
    throw new TocsinError(`It lasts over ${MAX_MINUTES} minutes, too long for a browser to hold. ${FOR_MORE}`);
  }
  const context = new OfflineAudioContext(1, 1, BROWSER_RATE_HZ);
  const buffer = await context.decodeAudioData(await file.arrayBuffer()).catch(() => {
    throw new TocsinError(
      'It holds no audio that this browser can read. Convert it to WAV. If it is raw 16-bit audio, end its name in .raw.',
    );
  });
  const channels = Array.from({ length: buffer.numberOfChannels }, (_, channel) => buffer.getChannelData(channel));
  return { kind: 'decoded', channels, sampleRateHz: buffer.sampleRate };
}

export async function openAs(file: Blob, form: Form): Promise<Audio> {
  if (form.kind === 'raw') return { ...form, file };
  return form.kind === 'wav' ? { kind: 'wav', file } : decodeInBrowser(file);
}

/** Raw audio does not give its rate, but an alert decodes only at the right one. A rate in the name is tried first. */
async function readRaw(name: string, read: (form: Form) => Promise<Reading>): Promise<Reading> {
  const named = (name.match(/\d+/g) ?? [])
    .map(Number)
    .filter((rateHz) => rateHz >= MIN_SAMPLE_RATE_HZ && rateHz <= MAX_SAMPLE_RATE_HZ)
    .filter((rateHz) => rateHz % 1000 === 0 || rateHz % 11_025 === 0);
  const readings: Reading[] = [];
  for (const sampleRateHz of new Set([...named, ...RAW_RATES_HZ])) {
    const reading = await read({ kind: 'raw', sampleRateHz });
    if (reading.messages.some(({ header }) => header)) return reading;
    readings.push(reading);
  }
  return readings.find(({ messages }) => messages.some(({ hasEnd }) => hasEnd)) ?? (readings[0] as Reading);
}

export async function readFile(file: File, decode: Decode): Promise<Reading> {
  const head = await file
    .slice(0, 12)
    .arrayBuffer()
    .catch(() => {
      throw new TocsinError('It cannot be opened. If it is a folder, drop the files that are in it.');
    });
  if (!head.byteLength) throw new TocsinError('It is empty. If it is a folder, drop the files that are in it.');
  const read = async (form: Form): Promise<Reading> => ({ ...(await decode(await openAs(file, form))), form });
  if (!isWav(new Uint8Array(head)))
    return RAW_NAME.test(file.name) ? readRaw(file.name, read) : read({ kind: 'decoded' });
  // A WAV file may hold MP3 or ADPCM. If the browser fails too, our own reason is the better one.
  return read({ kind: 'wav' }).catch((error) => read({ kind: 'decoded' }).catch(() => Promise.reject(error)));
}
