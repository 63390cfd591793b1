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

/** Writes blocks of samples as one file, replacing any that is there. The path `-` is standard output. */
export async function writeBytes(path: string, blocks: Iterable<Uint8Array>): Promise<void> {
  if (!path) throw new TocsinError('The output has no name: give one, such as alert.wav.');
  if (isStandardOutput(path)) {
    if (process.stdout.isTTY) {
      throw new TocsinError('Audio cannot go to a terminal: name a file, or pipe it to another program.');
    }
    for (const block of blocks) await new Promise((resolve) => process.stdout.write(block, resolve));
    return;
  }
  try {
    await replaceFile(path, blocks);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new TocsinError(`Cannot write ${path}: ${REMEDIES[code] ?? message}.`, { cause: error });
  }
}

/** Why a WAV file should not have this name, if it would pass for another format. */
export function wavNameFault(path: string): string | undefined {
  const [, other] = /\.(mp[234]|m4a|aac|og[ga]|opus|flac|webm|wma|aiff?|au)$/i.exec(path) ?? [];
  return other && `Only WAV is written. Name it .wav, and then convert it: ffmpeg -i out.wav out.${other}`;
}

export async function writeWav(path: string, samples: Float32Array, sampleRateHz: number): Promise<void> {
  const fault = wavNameFault(path);
  if (fault) throw new TocsinError(`Cannot write ${path}. ${fault}`);
  await writeBytes(path, [await encodeWav(samples, sampleRateHz)]);
}
