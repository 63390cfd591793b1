// Finds the two partitions of a Raspberry Pi OS image in its master boot record.
//
//   446  four entries of 16 bytes:  +4 type   +8 first sector (u32le)   +12 sector count (u32le)
//   510  55 AA

import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { TocsinError } from '#host/errors.js';

const SECTOR_BYTES = 512;
const FAT_TYPES = [0x06, 0x0b, 0x0c, 0x0e];
const LINUX_TYPE = 0x83;

/** Offsets in bytes. `name` is what messages call the image. */
export function findPartitions(image: string, name: string): { bootOffset: number; rootOffset: number } {
  const record = Buffer.alloc(SECTOR_BYTES);
  const descriptor = openSync(image, 'r');
  readSync(descriptor, record);
  const { size } = fstatSync(descriptor);
  closeSync(descriptor);
  const entry = (at: number) => {
    const start = record.readUInt32LE(at + 8) * SECTOR_BYTES;
    return { type: record.readUInt8(at + 4), start, end: start + record.readUInt32LE(at + 12) * SECTOR_BYTES };
  };
  const [boot, root] = [entry(446), entry(462)];
  const isPi = FAT_TYPES.includes(boot.type) && root.type === LINUX_TYPE && boot.start > 0 && boot.end <= root.start;
  if (record.readUInt16BE(510) !== 0x55aa || !isPi) {
    throw new TocsinError(`${name} does not have a FAT partition and then a Linux one. Use Raspberry Pi OS Lite.`);
  }
  if (root.end > size) throw new TocsinError(`${name} is cut short. Download it again.`);
  return { bootOffset: boot.start, rootOffset: root.start };
}
