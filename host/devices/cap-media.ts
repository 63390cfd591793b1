// Gets a CAP resource that is a picture or a sound, for a screen.

import type { CapResource } from '../cap/alert.js';
import { TocsinError } from '../errors.js';
import type { CapAudioOptions } from './cap-audio/options.js';
import { openUri } from './cap-audio/source.js';
import { tooLarge } from './download.js';
import { readAtMost } from './read-bytes.js';

export type MediaSources = Pick<CapAudioOptions, 'download' | 'audioFolder' | 'downloadTimeoutMs' | 'streamTimeoutMs'>;

const MAX_BYTES = 16 << 20;
const TIMEOUT_MS = 60_000;
/** The first bytes in hex. SVG is left out, since it can hold a script. */
const SIGNATURES: [type: string, start: RegExp][] = [
  ['image/png', /^89504e47/],
  ['image/jpeg', /^ffd8ff/],
  ['image/gif', /^47494638/],
  ['image/webp', /^52494646.{8}57454250/],
  ['audio/wav', /^52494646.{8}57415645/],
  ['audio/mpeg', /^(494433|ff[ef])/],
  ['audio/ogg', /^4f676753/],
  ['audio/flac', /^664c6143/],
];

/** A stream has no end to wait for. */
export const isMedia = ({ mimeType = '', uri, derefUri }: CapResource): boolean =>
  Boolean(uri || derefUri) && /^\s*(image|audio)\s*\//i.test(mimeType) && !/streaming/i.test(mimeType);

export async function fetchMedia(
  { uri = '', derefUri }: CapResource,
  sources: MediaSources,
  stopping: AbortSignal,
): Promise<{ type: string; bytes: Buffer }> {
  const signal = AbortSignal.any([stopping, AbortSignal.timeout(Math.ceil(sources.downloadTimeoutMs ?? TIMEOUT_MS))]);
  const bytes = derefUri
    ? Buffer.from(derefUri, 'base64')
    : await readAtMost(await openUri(uri, { ...sources, sampleRateHz: 0 }, signal), MAX_BYTES);
  if (!bytes || bytes.length > MAX_BYTES) throw tooLarge(MAX_BYTES);
  const [type] = SIGNATURES.find(([, start]) => start.test(bytes.toString('hex', 0, 12))) ?? [];
  if (!type) throw new TocsinError('it is not PNG, JPEG, GIF, WebP, WAV, MP3, Ogg or FLAC');
  return { type, bytes };
}
