// Opens what a <uri> names, as far as the operator has allowed.

import { realpath, stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ByteReader } from '../../audio/byte-reader.js';
import type { ByteSource } from '../../audio/byte-source.js';
import { sniff } from '../../audio/sniff.js';
import { quote } from '../../cap/limits.js';
import { TocsinError } from '../../errors.js';
import { openDownload } from '../download.js';
import { openSource } from '../open-source.js';
import type { CapAudioOptions } from './options.js';
import { watchForStalls } from './stalls.js';

export function isLocal(uri: string): boolean {
  return /^file:/i.test(uri) || !/^[a-z][a-z\d+.-]*:/i.test(uri);
}

/** ECIG 3.5.2(5) allows a local file. Links are followed before the check, so none leads out of the folder. */
async function openInside(folder: string, uri: string): Promise<ByteSource> {
  try {
    const root = await realpath(folder);
    const path = await realpath(resolve(root, /^file:/i.test(uri) ? fileURLToPath(uri) : decodeURIComponent(uri)));
    const within = relative(root, path);
    if (within.split(sep)[0] !== '..' && !isAbsolute(within) && (await stat(path)).isFile()) return openSource(path);
  } catch {
    // One answer for every cause, so that a log shown to a sender tells nothing of files elsewhere.
  }
  throw new TocsinError(`${quote(uri)} is not a readable file in the audio folder`);
}

export function openUri(uri: string, options: CapAudioOptions, signal: AbortSignal): Promise<ByteSource> {
  const { audioFolder, download, onStall = () => {} } = options;
  if (isLocal(uri)) {
    if (audioFolder) return openInside(audioFolder, uri);
    throw new TocsinError(`${quote(uri)} is a local file, and no audio folder is allowed`);
  }
  if (download) return watchForStalls(openDownload(uri, download, signal), onStall);
  throw new TocsinError('downloads are not turned on');
}

/** By content (ECIG 3.5.2(3)). Other formats would hand a stranger's bytes to a native decoder. */
export async function wavOrMp3(reader: ByteReader): Promise<'wav' | 'mp3'> {
  const format = await sniff(reader);
  if (format === 'wav' || format === 'mp3') return format;
  throw new TocsinError('it is neither WAV nor MP3');
}
