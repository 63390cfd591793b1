// Writes mono 16-bit WAV files. A file appears whole or not at all.

import { encodeWav } from '../audio/encode-wav.js';
import { TocsinError } from '../errors.js';
import { replaceFile } from './replace-file.js';

export const REMEDIES: Record<string, string> = {
  ENOENT: 'its folder does not exist. Create the folder, or choose another',
  ENOTDIR: 'part of its path is a file, not a folder. Choose another path',
  EISDIR: 'it is a folder. Give a file name, such as alert.wav',
  EACCES: 'permission is denied. Choose a place that you may write to',
  EPERM: 'permission is denied. Choose a place that you may write to',
  EROFS: 'the file system is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space, or choose another place',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
};

/** Whether `writeWav` sends this path to standard output, where nothing else may then be printed. */
export function isStandardOutput(path: string): boolean {
  return path === '-' || path === '/dev/stdout';
}

/** Writes a WAV file, replacing any that is there. The path `-` is standard output. */
export async function writeWav(path: string, samples: Float32Array, sampleRateHz: number): Promise<void> {
  if (!path) throw new TocsinError('The output has no name: give one, such as alert.wav.');
  if (isStandardOutput(path) && process.stdout.isTTY) {
    throw new TocsinError('Audio cannot go to a terminal: name a file, or pipe it to another program.');
  }
  const bytes = await encodeWav(samples, sampleRateHz);
  if (isStandardOutput(path)) return new Promise((resolve) => process.stdout.write(bytes, () => resolve()));
  try {
    await replaceFile(path, bytes);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new TocsinError(`Cannot write ${path}: ${REMEDIES[code] ?? message}.`, { cause: error });
  }
}
