// One image, from start to end. Nothing in the image is run here: its first boot installs the packages.

import { chmodSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { TocsinError } from '#host/errors.js';
import { systemFiles } from '../files.js';
import { type Arch, isArch } from '../package/architectures.js';
import { buildPackage } from '../package/build.js';
import { runTool, scratchFolder, tryTool } from '../tools.js';
import { bootFiles } from '../unit/boot-files.js';
import { CODE_FILE, invitation, newCode } from '../unit/setup-code.js';
import { forNotepad, STATUS_FILE } from '../unit/status.js';
import { BootPartition } from './boot-partition.js';
import { checkBase, checkOutput, copyImage } from './copy.js';
import { imagerManifest, manifestPath } from './imager.js';
import { findPartitions } from './partitions.js';
import { RootPartition } from './root-partition.js';
import { cardSettings } from './settings.js';

interface ImageFlags {
  output: string;
  config?: string;
  audio?: string;
  relays?: string;
  deb?: string[];
  key?: string;
  force?: boolean;
}

interface Built {
  /** The packages that the unit will have to fetch. */
  missing: string[];
  /** The path of Imager's manifest. */
  manifest: string;
  code?: string;
}

type Settings = Awaited<ReturnType<typeof cardSettings>>;

const OLDEST_DEBIAN = 12;
/** tocsin-install looks for the same ones. */
const WANTED_PACKAGES = ['alsa-utils', 'gpiod', 'espeak-ng', 'flite', 'rtl-sdr'];

const field = (paragraph: string, name: string): string => new RegExp(`^${name}: (.*)`, 'm').exec(paragraph)?.[1] ?? '';

function readPackage(file: string) {
  const { ok, stdout, complaint } = tryTool('dpkg-deb', ['--field', resolve(file)]);
  if (!ok) throw new TocsinError(`${file} is not a Debian package (${complaint}). Give a .deb file.`);
  const read = (key: string) => field(`${stdout}`, key);
  return {
    file,
    name: read('Package'),
    arch: read('Architecture'),
    installedBytes: Number(read('Installed-Size')) * 1024,
  };
}

function readSystem(root: RootPartition, base: string): { arch: Arch; installed: string[] } {
  if (!root.isSound()) {
    throw new TocsinError(`The Linux partition of ${base} is damaged or was not shut down. Use a fresh download.`);
  }
  const packages = root
    .read('/var/lib/dpkg/status')
    .split('\n\n')
    .filter((paragraph) => field(paragraph, 'Status').endsWith(' installed'));
  const arch = field(packages.find((paragraph) => field(paragraph, 'Package') === 'dpkg') ?? '', 'Architecture');
  if (!isArch(arch) || Number.parseInt(root.read('/etc/debian_version'), 10) < OLDEST_DEBIAN) {
    throw new TocsinError(
      `${base} is not Raspberry Pi OS ${OLDEST_DEBIAN} (Bookworm) or later. Download a newer image.`,
    );
  }
  return { arch, installed: packages.map((paragraph) => field(paragraph, 'Package')) };
}

function addFirstBoot(root: RootPartition) {
  for (const { path, text } of systemFiles('image/root')) {
    root.write(`/${path}`, text, path.includes('/sbin/') ? 0o755 : 0o644);
    if (path.endsWith('.service'))
      root.link(`/etc/systemd/system/multi-user.target.wants/${basename(path)}`, `/${path}`);
  }
}

/** Returns the one-time code, for a unit that has no settings. */
function addSettings(boot: BootPartition, root: RootPartition, { text, config }: Settings, isUsed: boolean) {
  for (const file of bootFiles((name) => boot.read(name)?.toString('latin1'), isUsed ? config : undefined))
    boot.write(file.name, Buffer.from(file.text, 'latin1'));
  boot.write(isUsed ? 'tocsin.toml' : 'tocsin-example.toml', text.replaceAll('\n', '\r\n'));
  if (isUsed) {
    // The last good settings, should the first edit on the card be a bad one.
    root.write('/etc/tocsin/tocsin.toml', text);
    return undefined;
  }
  // Made here, so that the card need not come back out of the Pi for it.
  const code = newCode();
  root.write(`/etc/tocsin/${CODE_FILE}`, `${code}\n`);
  boot.write(STATUS_FILE, forNotepad(invitation(code)));
  return code;
}

export async function buildImage(base: string, flags: ImageFlags): Promise<Built> {
  if (process.platform === 'win32') {
    throw new TocsinError(
      'An image cannot be made on Windows itself. Use WSL, or install the package on Raspberry Pi OS: see docs/pi.md.',
    );
  }
  checkBase(base);
  const settings = await cardSettings(flags);
  const packages = (flags.deb ?? []).map(readPackage);
  const [inputs, manifest] = [[base, flags.config ?? base, ...(flags.deb ?? [])], manifestPath(flags.output)];
  checkOutput(flags.output, inputs, Boolean(flags.force));
  // One that is left from an image that has gone is of no use.
  checkOutput(manifest, inputs, true);
  runTool('mcopy', ['--version']);
  runTool('debugfs', ['-V']);

  console.error(`Copying ${base}`);
  const image = join(scratchFolder(dirname(resolve(flags.output))), 'card.img');
  await copyImage(base, image);
  // The download may be read-only, and the settings may hold passwords.
  chmodSync(image, 0o600);
  const { bootOffset, rootOffset } = findPartitions(image, base);
  const [boot, root] = [new BootPartition(image, bootOffset), new RootPartition(image, rootOffset)];
  if (!boot.read('config.txt')) throw new TocsinError(`${base} has no config.txt. Use Raspberry Pi OS Lite.`);
  const { arch, installed } = readSystem(root, base);

  const foreign = packages.find((other) => other.arch !== arch && other.arch !== 'all');
  if (foreign) throw new TocsinError(`${foreign.file} is for ${foreign.arch}, but the image is ${arch}. Replace it.`);
  if (!packages.some(({ name }) => name === 'tocsin')) {
    packages.push(readPackage(await buildPackage({ arch, key: flags.key })));
  }
  if (root.freeBytes() < packages.reduce((sum, { installedBytes }) => sum + installedBytes, 0)) {
    console.error(
      'The Linux partition has too little room as it is: first boot must grow it, as Raspberry Pi OS does.',
    );
  }

  console.error('Adding the packages, the settings and first boot');
  for (const { file, name } of packages) boot.write(`tocsin-packages/${name}.deb`, readFileSync(file));
  const code = addSettings(boot, root, settings, (flags.config ?? flags.audio ?? flags.relays) !== undefined);
  addFirstBoot(root);
  if (!root.isSound()) throw new TocsinError('debugfs left the copy damaged. Use e2fsprogs 1.47 or later.');
  const hasCloudInit = boot.read('user-data') !== undefined;
  renameSync(image, flags.output);
  writeFileSync(manifest, await imagerManifest(flags.output, { arch, hasCloudInit }));
  const present = [...installed, ...packages.map(({ name }) => name)];
  return { missing: WANTED_PACKAGES.filter((name) => !present.includes(name)), manifest, code };
}
