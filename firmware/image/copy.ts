// The working copy of the downloaded image. Only ordinary files are read or written: never a card or a disk.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { copyFile, open } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { TocsinError } from '#host/errors.js';
import { missingTool, toolEnvironment } from '../tools.js';

const FLASH = 'Give a file, and then flash that with Raspberry Pi Imager.';

export function checkBase(base: string) {
  if (!existsSync(base)) throw new TocsinError(`There is no ${base}. Give the Raspberry Pi OS Lite image's path.`);
  if (!statSync(base).isFile()) {
    throw new TocsinError(`${base} is a device or a folder. Give the .img or .img.xz file that you downloaded.`);
  }
}

export function checkOutput(output: string, inputs: string[], force: boolean): void {
  const folder = dirname(resolve(output));
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new TocsinError(`There is no folder ${folder}. Make it, or choose another output.`);
  }
  const target = statSync(output, { throwIfNoEntry: false });
  // The name of a card that is not plugged in would become a file in memory.
  if ((target && !target.isFile()) || /^\/dev(?!\/shm)(\/|$)/.test(realpathSync(folder))) {
    throw new TocsinError(`${output} is a device or a folder, and this command writes to neither. ${FLASH}`);
  }
  if (inputs.map((input) => statSync(input)).some(({ dev, ino }) => dev === target?.dev && ino === target.ino)) {
    throw new TocsinError(`${output} is also an input. Choose another output.`);
  }
  if (!force && lstatSync(output, { throwIfNoEntry: false })) {
    throw new TocsinError(`${output} is already there. Add --force to replace it, or choose another output.`);
  }
}

/** Copies the image, unpacking it if it is compressed. */
export async function copyImage(base: string, copy: string): Promise<void> {
  const source = await open(base);
  const magic = (await source.read(Buffer.alloc(6), 0, 6, 0)).buffer.toString('hex');
  const program = magic === 'fd377a585a00' ? 'xz' : /^(1f8b08|504b0304)/.test(magic) && 'gzip';
  try {
    if (!program) return await copyFile(base, copy, constants.COPYFILE_FICLONE);
    const target = await open(copy, 'wx');
    const child = spawn(program, ['-dc'], { stdio: [source.fd, target.fd, 'pipe'], env: toolEnvironment() });
    process.on('exit', () => child.kill());
    let complaint = '';
    child.stderr?.on('data', (text) => (complaint += text));
    const [status] = await once(child, 'close').catch(() => Promise.reject(missingTool(program)));
    await target.close();
    if (status !== 0) {
      throw new TocsinError(`Cannot unpack ${base} (${complaint.trim()}). Check the free space, or download it again.`);
    }
  } finally {
    await source.close();
  }
}
