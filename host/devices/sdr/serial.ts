// IQ from a serial port.

import { ByteReader } from '../../audio/byte-reader.js';
import type { IqStream } from '../../audio/iq-raw.js';
import { bytesOf, readRaw } from '../../audio/iq-raw.js';
import { MIN_SAMPLE_RATE_HZ } from '../../core/load.js';
import { openSerialBytes } from '../serial/bytes.js';
import { openSerialAudio } from '../serial/pcm.js';
import type { SdrInput } from './sdr.js';

export async function openSerialIq(input: SdrInput & { kind: 'iq-serial' }, signal: AbortSignal): Promise<IqStream> {
  const { path, baudRate, format } = input;
  if (format === 's16') {
    // The audio reader finds which byte starts a word, and has no use for the rate.
    const words = await openSerialAudio({ kind: 'serial', path, baudRate, sampleRateHz: MIN_SAMPLE_RATE_HZ }, signal);
    return { format, blocks: bytesOf(words.blocks), progress: words.progress, close: words.close };
  }
  const source = await openSerialBytes(input, signal);
  return { format, blocks: readRaw(new ByteReader(source)), progress: () => undefined, close: source.close };
}
