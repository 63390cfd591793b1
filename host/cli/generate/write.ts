// Writes a test signal: audio as WAV or bare samples, and IQ with its SigMF metadata beside it.

import { basename } from 'node:path';
import type { SignalGenerator, Strip } from '../../core/generator.js';
import { describeSigmf } from '../../devices/sdr/sigmf.js';
import { isStandardOutput, wavNameFault, writeBytes, writeWav } from '../../devices/write-wav.js';
import { TocsinError } from '../../errors.js';
import { FM_MODES, type IqSettings } from '../../lab/generate/radio.js';
import { hasIqName } from '../decode/input.js';

const RAW_NAME = /\.(raw|pcm|s16(le)?)$/i;

/** A name that promises another format would mislead whatever reads the file. */
export function checkOutputName(path: string, isIq: boolean): void {
  const fault = wavNameFault(path);
  if (!isIq && hasIqName(path)) throw new TocsinError('That is a name for IQ: add --iq, such as --iq s16.');
  if (isIq && (fault || /\.wave?$/i.test(path))) {
    throw new TocsinError('IQ is written as bare samples: give a name such as test.sigmf-data.');
  }
  if (fault) throw new TocsinError(fault);
}

/** Resolves with the files' names. */
export async function writeAudio(path: string, generator: SignalGenerator, audio: Strip): Promise<string[]> {
  if (RAW_NAME.test(path)) await writeBytes(path, [new Uint8Array(generator.toInt16(audio).buffer)]);
  else await writeWav(path, audio.samples, generator.sampleRateHz);
  return [path];
}

/** Any name that ends in .sigmf, .sigmf-data or .sigmf-meta stands for the last two. */
export async function writeIq(
  path: string,
  blocks: Iterable<Uint8Array>,
  about: IqSettings & { centerHz: number; label: string; description: string },
): Promise<string[]> {
  const stem = path.replace(/\.[^./\\]*$/, '');
  const isPair = /\.sigmf(-data|-meta)?$/i.test(path);
  const [data, meta] = [isPair ? `${stem}.sigmf-data` : path, `${stem}.sigmf-meta`];
  await writeBytes(data, blocks);
  if (isStandardOutput(path) || path.startsWith('/dev/')) return [data];
  const text = describeSigmf({
    ...about,
    bandHz: FM_MODES[about.mode].bandHz,
    dataset: isPair ? undefined : basename(path),
  });
  await writeBytes(meta, [Buffer.from(text)]);
  return [data, meta];
}
