// Builds and reads images with the layout of Raspberry Pi OS Lite: a FAT32 boot partition, then ext4.

import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratch } from '../support/cli.js';

const MIB = 1 << 20;
const BOOT_OFFSET = 4 * MIB;
const BOOT_MIB = 124;
export const ROOT_OFFSET = BOOT_OFFSET + BOOT_MIB * MIB;

export const DISK_ID = '70c51170';
export const CONFIG_TXT = '# For more options see the documentation\ndtparam=audio=on\n\n[cm4]\notg_mode=1\n';

process.env.PATH += ':/usr/sbin:/sbin';
process.env.MTOOLS_SKIP_CHECK = '1';

export const run = (program, args, options) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 28, ...options });

/** Runs firmware/NAME.js, as `npm run NAME -- ...args` does. */
export function firmwareCommand(name, args, { cwd = process.cwd(), env, ...options } = {}) {
  const script = fileURLToPath(new URL(`../../dist/firmware/${name}.js`, import.meta.url));
  const settings = { encoding: 'utf8', env: { ...process.env, ...env, INIT_CWD: cwd }, ...options };
  return spawnSync(process.execPath, [script, ...args], settings);
}

/** A scratch folder that holds these files. */
export function tree(files) {
  const root = scratch();
  chmodSync(root, 0o755);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(join(root, path, '..'), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return root;
}

export function bootPartition(image) {
  const drive = ['-i', `${image}@@${BOOT_OFFSET}`];
  return {
    list: () => run('mdir', [...drive, '-b', '-/', '::']).match(/(?<=::\/).*[^/\n]$/gm),
    read: (path, encoding = 'utf8') => run('mcopy', [...drive, `::/${path}`, '-'], { encoding }),
    write: (path, input) => run('mcopy', [...drive, '-o', '-', `::/${path}`], { input }),
  };
}

export const debugfs = (image, request) => run('debugfs', ['-R', request, `${image}?offset=${ROOT_OFFSET}`]);

export function makeImage(image, rootFolder, sizeMiB) {
  writeFileSync(image, '');
  truncateSync(image, sizeMiB * MIB);
  const input = `label: dos\nlabel-id: 0x${DISK_ID}\nstart=${BOOT_OFFSET / 512}, size=${BOOT_MIB}MiB, type=c\nstart=${ROOT_OFFSET / 512}, type=83\n`;
  run('sfdisk', ['--quiet', '--no-tell-kernel', image], { input });
  run('mformat', ['-i', `${image}@@${BOOT_OFFSET}`, '-F', '-c', '2', '-T', `${BOOT_MIB * 2048}`, '-v', 'bootfs']);
  const size = `${sizeMiB - ROOT_OFFSET / MIB}M`;
  const layout = ['-t', 'ext4', '-b', '4096', '-L', 'rootfs', '-E', `offset=${ROOT_OFFSET}`];
  run('mke2fs', ['-qF', ...layout, '-d', rootFolder, image, size]);
  bootPartition(image).write('config.txt', CONFIG_TXT);
  bootPartition(image).write('cmdline.txt', 'console=serial0,115200 root=/dev/mmcblk0p2 rootwait\n');
}
