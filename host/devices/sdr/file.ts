// IQ from a file or a pipe. WAV is told by its content, and SigMF by its name.

import { basename } from 'node:path';
import { ByteReader } from '../../audio/byte-reader.js';
import type { IqStream } from '../../audio/iq-raw.js';
import { readRaw } from '../../audio/iq-raw.js';
import { readIqWav } from '../../audio/iq-wav.js';
import { isWav } from '../../audio/read-wav.js';
import type { IqFormat } from '../../core/radio.js';
import { isStandardInput } from '../input/open.js';
import { openSource } from '../open-source.js';

const EXTENSIONS: Record<string, IqFormat> = { cu8: 'u8', cs8: 's8', cs16: 's16', cf32: 'f32', cfile: 'f32' };

export const isSigmf = (path: string): boolean => /\.sigmf(-meta|-data)?$/i.test(path);

/** Such a file states its own format and rate. */
export const isContainerName = (path: string): boolean => isSigmf(path) || /\.(wave?|rf64)$/i.test(path);

/** What recorders write into a name: gqrx_DATE_TIME_CENTER_RATE_fc.raw, baseband_162475000Hz_TIME.wav, NAME.cu8. */
export function hintsInName(path: string): Pick<IqStream, 'format' | 'sampleRateHz' | 'centerHz'> {
  const name = basename(path);
  const gqrx = /^gqrx_\d+_\d+_(\d+)_(\d+)_fc\.raw$/.exec(name);
  if (gqrx) return { format: 'f32', centerHz: Number(gqrx[1]), sampleRateHz: Number(gqrx[2]) };
  const [, digits, kilo] = /_(\d{7,}|\d{4,}(?=k))(k?)Hz[_.]/.exec(name) ?? [];
  const format = EXTENSIONS[/\.(c\w{2,4})$/.exec(name.toLowerCase())?.[1] ?? ''];
  return { format, centerHz: digits ? Number(digits) * (kilo ? 1000 : 1) : undefined };
}

export async function openIqFile(path: string, signal: AbortSignal): Promise<IqStream> {
  if (isSigmf(path)) return (await import('./sigmf.js')).openSigmf(path);
  const source = openSource(isStandardInput(path) ? 0 : path, signal);
  const reader = new ByteReader(source);
  const progress = () => (source.sizeBytes ? Math.min(1, reader.position / source.sizeBytes) : undefined);
  try {
    const content = isWav(await reader.peek(12)) ? await readIqWav(reader) : { blocks: readRaw(reader) };
    return { ...content, progress, close: source.close };
  } catch (error) {
    source.close();
    throw error;
  }
}
