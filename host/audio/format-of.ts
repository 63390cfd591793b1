// Tells a file's format from its first bytes, or failing that from its name.

import type { ByteReader } from './byte-reader.js';
import { formatWithExtension, type OtherFormat } from './other-formats.js';
import type { PcmFormat } from './pcm.js';
import { type AudioFormat, sniff } from './sniff.js';

type FoundFormat =
  | { is: AudioFormat }
  | { is: 'other'; format: OtherFormat }
  /** Samples with no header: s16le mono of an unknown rate, unless the name is a telephone system's. */
  | { is: 'bare'; telephone?: Pick<PcmFormat, 'encoding' | 'sampleRateHz'> & { extension: string } };

/** Telephone systems, and the repeaters built on them, save bare samples and say what they are in the name. */
const TELEPHONE_PCM = new Map<string, PcmFormat['encoding']>([
  ['ul', 'mulaw'],
  ['ulaw', 'mulaw'],
  ['mulaw', 'mulaw'],
  ['al', 'alaw'],
  ['alaw', 'alaw'],
  ['sln', 's16'],
]);
const TELEPHONE_RATE_HZ = 8000;

/** Leaves `reader` past any tags. Throws for what is known not to be audio. */
export async function formatOf(reader: ByteReader, path = ''): Promise<FoundFormat> {
  const extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
  const encoding = TELEPHONE_PCM.get(extension);
  // An MP3 file may open with any amount of padding, which only its name tells from raw silence.
  const named = /^mp[23]$/.test(extension) ? 'mp3' : formatWithExtension(extension);
  const format = (await sniff(reader, encoding !== undefined)) ?? named;
  if (format) return typeof format === 'object' ? { is: 'other', format } : { is: format };
  return { is: 'bare', telephone: encoding && { encoding, sampleRateHz: TELEPHONE_RATE_HZ, extension } };
}
