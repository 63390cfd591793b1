// The manifest that lists an image for Raspberry Pi Imager 2, which offers its Wi-Fi, user and time zone settings only
// for an image that is listed. The fields are those of doc/schema-notes.md in Imager's repository.

import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PROJECT } from '../files.js';
import type { Arch } from '../package/architectures.js';
import { VERSION } from '../package/deb.js';
import { runTool } from '../tools.js';

export interface System {
  arch: Arch;
  /** Whether its boot partition has cloud-init's `user-data`, as Raspberry Pi OS has had since late in 2025. */
  hasCloudInit: boolean;
}

/** Imager counts the Zero 2 as a Pi 3. */
const MODELS = [
  ['Zero 2 W', 'pi3'],
  ['5', 'pi5'],
  ['4', 'pi4'],
  ['3', 'pi3'],
  ['2', 'pi2'],
] as const;

export const manifestPath = (image: string): string => `${image.replace(/\.img$/i, '')}.rpi-imager-manifest`;

/** Under the Windows Subsystem for Linux, Imager is a Windows program, and needs the path that Windows knows. */
function addressOf(file: string): string {
  if (!process.env.WSL_DISTRO_NAME) return pathToFileURL(file).href;
  const path = runTool('wslpath', ['-m', resolve(file)])
    .toString()
    .trim();
  const escaped = encodeURI(path).replace(/[#?]/g, encodeURIComponent);
  return path.startsWith('//') ? `file:${escaped}` : `file:///${escaped}`;
}

export async function imagerManifest(image: string, { arch, hasCloudInit }: System): Promise<string> {
  const hash = createHash('sha256');
  for await (const block of createReadStream(image, { highWaterMark: 1 << 20 })) hash.update(block);
  const { size } = statSync(image);
  const icon = addressOf(join(PROJECT, 'host/console/page/icon.svg'));
  // Without these, Imager's first screen is empty, and its Next button stays off.
  const devices = MODELS.filter(([, tag]) => arch === 'armhf' || tag !== 'pi2').map(([model, tag]) => ({
    name: `Raspberry Pi ${model}`,
    description: `Raspberry Pi ${model}`,
    icon,
    tags: [`${tag}-${arch === 'armhf' ? 32 : 64}bit`],
    matching_type: 'inclusive',
  }));
  const system = {
    name: `Tocsin ${VERSION}`,
    description: 'Raspberry Pi OS Lite with the Tocsin alert station',
    icon,
    url: addressOf(image),
    extract_size: size,
    extract_sha256: hash.digest('hex'),
    image_download_size: size,
    release_date: new Date().toISOString().slice(0, 10),
    init_format: hasCloudInit ? 'cloudinit-rpi' : 'systemd',
    devices: [...new Set(devices.flatMap(({ tags }) => tags))],
  };
  return `${JSON.stringify({ imager: { devices }, os_list: [system] }, null, 2)}\n`;
}
