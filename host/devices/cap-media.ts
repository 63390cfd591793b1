// Gets a CAP resource that is a picture, a sound or a video, for a screen.

import type { CapResource } from '../cap/alert.js';
import { TocsinError } from '../errors.js';
import type { CapAudioOptions } from './cap-audio/options.js';
import { openUri } from './cap-audio/source.js';
import { DEFAULT_MAX_BYTES, tooLarge } from './download.js';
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
  ['video/mp4', /^.{8}66747970/],
  ['video/webm', /^1a45dfa3/],
  ['audio/ogg', /^4f676753/],
  ['audio/flac', /^664c6143/],
];

export const isVideo = ({ mimeType = '' }: CapResource): boolean => /^\s*video\s*\//i.test(mimeType);

/** A stream has no end to wait for. */
export const isMedia = ({ mimeType = '', uri, derefUri }: CapResource): boolean =>
  Boolean(uri || derefUri) && /^\s*(image|audio|video)\s*\//i.test(mimeType) && !/streaming/i.test(mimeType);

export async function fetchMedia(
  resource: CapResource,
  sources: MediaSources,
  stopping: AbortSignal,
): Promise<{ type: string; bytes: Buffer }> {
  const { uri = '', derefUri } = resource;
  const maxBytes = isVideo(resource) ? DEFAULT_MAX_BYTES : MAX_BYTES;
  const signal = AbortSignal.any([stopping, AbortSignal.timeout(Math.ceil(sources.downloadTimeoutMs ?? TIMEOUT_MS))]);
  const bytes = derefUri
    ? Buffer.from(derefUri, 'base64')
    : await readAtMost(await openUri(uri, { ...sources, sampleRateHz: 0 }, signal), maxBytes);
  if (!bytes || bytes.length > maxBytes) throw tooLarge(maxBytes);
  const [type] = SIGNATURES.find(([, start]) => start.test(bytes.toString('hex', 0, 12))) ?? [];
  if (!type) throw new TocsinError('it is not PNG, JPEG, GIF, WebP, WAV, MP3, Ogg, FLAC, MP4 or WebM');
  // MP4 and WebM may hold sound alone, which their first bytes do not tell.
  return { type: /^\s*audio/i.test(resource.mimeType ?? '') ? type.replace('video', 'audio') : type, bytes };
}
