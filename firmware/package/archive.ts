// Writes a .deb (see deb(5)) with no outside tool, so that Windows and macOS can build one. The tar libraries on npm
// give a long name a pax header, which dpkg refuses.
//
//   ar:   "!<arch>\n", then for each member, padded to an even size:
//         name[16] time[12] uid[6] gid[6] mode[8] size[10] "`\n"                     in decimal, but for the mode
//   tar:  for each entry, padded to 512 bytes:
//         0 name[100]  100 mode[8]  108 uid[8]  116 gid[8]  124 size[12]  136 time[12]  148 checksum[8]
//         156 type  257 "ustar  \0"  265 user[32]  297 group[32]                     in octal

import { gzipSync } from 'node:zlib';

export interface Entry {
  /** From the root, with forward slashes. */
  path: string;
  mode: number;
  /** A folder has none. */
  bytes?: Buffer;
}

const BLOCK_BYTES = 512;
const NAME_BYTES = 100;
const TYPES = { file: '0', folder: '5', longName: 'L' };

const padding = (length: number, unit: number, fill = 0): Buffer => Buffer.alloc((unit - (length % unit)) % unit, fill);

function tarRecord(name: string, type: string, mode: number, bytes: Buffer, seconds: number): Buffer[] {
  const header = Buffer.alloc(BLOCK_BYTES);
  const octal = (at: number, width: number, value: number) => header.write(value.toString(8).padStart(width, '0'), at);
  header.write(name, 0, NAME_BYTES);
  octal(100, 7, mode);
  for (const at of [108, 116]) octal(at, 7, 0);
  octal(124, 11, bytes.length);
  octal(136, 11, seconds);
  header.write(`        ${type}`, 148);
  header.write('ustar  ', 257);
  for (const at of [265, 297]) header.write('root', at);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  octal(148, 7, checksum);
  return [header, bytes, padding(bytes.length, BLOCK_BYTES)];
}

/** gzip, because a small Pi unpacks it several times faster than xz. */
function tarGz(entries: Entry[], seconds: number): Buffer {
  const records = [{ path: '', mode: 0o755 }, ...entries].flatMap(({ path, mode, bytes }: Entry) => {
    const name = `./${path}${path && !bytes ? '/' : ''}`;
    const isLong = Buffer.byteLength(name) >= NAME_BYTES;
    return [
      ...(isLong ? tarRecord('././@LongLink', TYPES.longName, 0, Buffer.from(`${name}\0`), 0) : []),
      ...tarRecord(name, bytes ? TYPES.file : TYPES.folder, mode, bytes ?? Buffer.alloc(0), seconds),
    ];
  });
  return gzipSync(Buffer.concat([...records, Buffer.alloc(2 * BLOCK_BYTES)]));
}

/** In each list, a folder comes before what it holds. */
export function debArchive(control: Entry[], data: Entry[]): Buffer {
  const seconds = Math.floor(Date.now() / 1000);
  const members = Object.entries({
    'debian-binary': Buffer.from('2.0\n'),
    'control.tar.gz': tarGz(control, seconds),
    'data.tar.gz': tarGz(data, seconds),
  }).flatMap(([name, bytes]) => {
    const header = `${name.padEnd(16)}${`${seconds}`.padEnd(12)}0     0     100644  ${`${bytes.length}`.padEnd(10)}\`\n`;
    return [Buffer.from(header), bytes, padding(bytes.length, 2, 0x0a)];
  });
  return Buffer.concat([Buffer.from('!<arch>\n'), ...members]);
}
