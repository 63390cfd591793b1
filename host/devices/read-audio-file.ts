// Reads a whole recording of any format, from a file or from memory.

import { memorySource } from '../audio/byte-source.js';
import { type MonoAudio, type ReadAudioOptions, readMono } from '../audio/read.js';
import { TocsinError } from '../errors.js';
import { withFfmpeg } from './open-audio.js';
import { openSource } from './open-source.js';

/** Reads audio at its own rate, and tells its format by content. Rejects with a TocsinError. */
export function readAudioBytes(bytes: Uint8Array, options: ReadAudioOptions = {}): Promise<MonoAudio> {
  return readMono(memorySource(bytes), options, withFfmpeg);
}

/** As `readAudioBytes`, from a file or a named pipe. An error's message starts with the path. */
export async function readAudioFile(path: string, options: ReadAudioOptions = {}): Promise<MonoAudio> {
  try {
    return await readMono(openSource(path), options, withFfmpeg);
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(`${path}: ${error.message}`) : error;
  }
}
