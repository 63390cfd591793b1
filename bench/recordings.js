// Real speech and music to decode, at 22,050 Hz.

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const RATE_HZ = 22_050;

/** Where Debian's packages put their recordings. */
export const DEBIAN_RECORDINGS = {
  'asterisk-core-sounds-en-wav': '/usr/share/asterisk/sounds/en_US_f_Allison',
  'asterisk-core-sounds-es-wav': '/usr/share/asterisk/sounds/es_MX_f_Allison',
  'codec2-examples': '/usr/share/codec2/wav',
  'asterisk-moh-opsound-wav': '/usr/share/asterisk/moh',
  'asc-music': '/usr/share/games/asc/music',
  'singularity-music': '/usr/share/games/singularity/music',
};

/** Up to `seconds` of a file, or of the files in a folder end to end, as 16-bit bytes. Empty if sox can read none. */
export function readRecordings(path, seconds) {
  if (!existsSync(path)) return Buffer.alloc(0);
  const names = statSync(path).isDirectory() ? readdirSync(path, { recursive: true }).sort() : [''];
  const output = ['-t', 'raw', '-e', 'signed', '-b', '16', '-c', '1', '-r', String(RATE_HZ), '-'];
  const parts = [];
  let left = 2 * RATE_HZ * seconds;
  for (const file of names.map((name) => join(path, name)).filter((name) => /\.(wav|ogg|mp3|flac)$/i.test(name))) {
    if (left === 0) break;
    const bytes = spawnSync('sox', ['-R', file, ...output], { maxBuffer: 1 << 30 }).stdout ?? Buffer.alloc(0);
    parts.push(bytes.subarray(0, left));
    left -= parts.at(-1).length;
  }
  return Buffer.concat(parts);
}
