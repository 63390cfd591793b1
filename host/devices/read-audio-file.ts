// Reads a whole recording from a file.

import { type MonoAudio, type ReadAudioOptions, readMono } from '../audio/read.js';
import { TocsinError } from '../errors.js';
import { openSource } from './open-source.js';

/** As `readAudioBytes`, from a file or a named pipe. An error's message starts with the path. */
export async function readAudioFile(path: string, options: ReadAudioOptions = {}): Promise<MonoAudio> {
  try {
    return await readMono(openSource(path), options);
  } catch (error) {
    throw error instanceof TocsinError ? new TocsinError(`${path}: ${error.message}`) : error;
  }
}
