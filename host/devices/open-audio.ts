// Opens audio of any format: those read here, and the rest through ffmpeg, whose code is loaded only when needed.

import type { ByteSource } from '../audio/byte-source.js';
import { type Convert, type OpenOptions, openAudio } from '../audio/open.js';
import type { AudioStream } from '../audio/stream.js';

export const withFfmpeg: Convert = async (...given) => (await import('./ffmpeg.js')).convertWithFfmpeg(...given);

export function openAnyAudio(source: ByteSource, options: OpenOptions = {}): Promise<AudioStream> {
  return openAudio(source, { ...options, convert: withFfmpeg });
}
