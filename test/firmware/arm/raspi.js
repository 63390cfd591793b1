// Boots an image in qemu's Raspberry Pi 3, on Debian 13's kernel, which has the Pi's own GPIO and watchdog drivers.
// qemu does not run the Pi's firmware, so config.txt has no effect, and the kernel is given to it directly.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, createWriteStream, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../images.js';
import { cached, debianPackages } from './roots.js';

const PACKAGES = ['busybox-static', '?reverse-depends(?exact-name(linux-image-arm64))'];
const MODULES =
  'bcm2835_rng bcm2835 mmc_block crc32c_generic ext4 vfat nls_cp437 nls_ascii nls_utf8 bcm2835_wdt softdog snd_aloop';
const BOOT_LIMIT_MS = 3_600_000;

/** Two virtual cables stand for sound cards: Rx from the receiver, and Air to the transmitter. */
const INIT = `#!/busybox sh
/busybox mount -t devtmpfs none /dev
for module in /modules/*; do
  case $module in *aloop*) options='enable=1,1 id=Rx,Air pcm_substreams=1,1' ;; *) options= ;; esac
  /busybox insmod $module $options
done
/busybox date -s @$epoch
until [ -e /dev/mmcblk?p2 ]; do /busybox sleep 0.1; done
/busybox mount -t ext4 /dev/mmcblk?p2 /root
exec /busybox switch_root /root /sbin/init
`;

export async function piKernel() {
  const packages = await debianPackages('trixie', 'arm64', PACKAGES);
  return cached('pi-kernel', [packages, MODULES, INIT], (folder) => {
    const [tree, initrd] = [join(folder, 'tree'), join(folder, 'initrd')];
    for (const file of readdirSync(packages)) run('dpkg-deb', ['-x', join(packages, file), tree]);
    const [version] = readdirSync(join(tree, 'usr/lib/modules'));
    run('depmod', ['-b', join(tree, 'usr'), version]);
    const loads = run('modprobe', [
      '-d',
      join(tree, 'usr'),
      '-S',
      version,
      '-a',
      '--show-depends',
      ...MODULES.split(' '),
    ]);
    for (const name of ['modules', 'dev', 'root']) mkdirSync(join(initrd, name), { recursive: true });
    for (const [index, path] of [...new Set(loads.match(/(?<=^insmod )\S+/gm))].entries()) {
      const name = `${100 + index}-${path.split('/').at(-1).replace('.xz', '')}`;
      writeFileSync(join(initrd, 'modules', name), run('xz', ['-dcf', path], { encoding: 'buffer' }));
    }
    cpSync(join(tree, 'usr/bin/busybox'), join(initrd, 'busybox'));
    writeFileSync(join(initrd, 'init'), INIT, { mode: 0o755 });
    run('sh', ['-c', 'find . | cpio -o -H newc >../initrd.cpio'], { cwd: initrd });
    cpSync(join(tree, `boot/vmlinuz-${version}`), join(folder, 'kernel'));
    cpSync(join(tree, `usr/lib/linux-image-${version}/broadcom/bcm2837-rpi-3-b.dtb`), join(folder, 'pi.dtb'));
    run('rm', ['-r', tree, initrd]);
  });
}

/** Runs until the guest restarts, and returns its console, which also goes to `logFile`. */
export async function bootPi(image, parameters, logFile) {
  const kernel = await piKernel();
  console.log(`\nBooting. The console is in ${logFile}`);
  // qemu 7 resets the machine the moment that the Pi's watchdog is armed, so systemd is given the kernel's soft one.
  const watchdog = 'systemd.watchdog_device=/dev/watchdog1';
  const commandLine = `console=ttyS1,115200 ${watchdog} systemd.journald.forward_to_console=1 quiet panic=-1 epoch=${Math.round(Date.now() / 1000)} ${parameters}`;
  const qemu = spawn(
    'qemu-system-aarch64',
    [
      ...[
        '-machine',
        'raspi3b',
        '-display',
        'none',
        '-nic',
        'none',
        '-no-reboot',
        '-serial',
        'null',
        '-serial',
        'stdio',
      ],
      // The guest's clock counts its instructions, so its timing does not depend on this machine's speed or load.
      ...['-icount', 'shift=0,sleep=off'],
      ...['-kernel', 'kernel', '-dtb', 'pi.dtb', '-initrd', 'initrd.cpio', '-append', commandLine],
      ...['-drive', `if=sd,format=raw,cache=unsafe,file=${image}`],
    ],
    { cwd: kernel, stdio: ['ignore', 'pipe', 'inherit'], timeout: BOOT_LIMIT_MS },
  );
  await Promise.all([once(qemu, 'close'), once(qemu.stdout.pipe(createWriteStream(logFile)), 'close')]);
  return readFileSync(logFile, 'utf8').replaceAll('\r', '');
}
