// Finds the devices that a station can use. Each function fails by itself, with the cause and the remedy.

import { readdir, readFile, realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import { TocsinError } from '../errors.js';
import { runBriefly } from './program.js';

export interface ListedDevice {
  /** What to write in a config file or an option. */
  name: string;
  description: string;
}

const BY_ID = '/dev/serial/by-id';
/** ALSA lists these converters and bridges as if they were devices. */
const PLUGINS = ['null', 'lavrate', 'samplerate', 'speexrate', 'speex', 'upmix', 'vdownmix', 'oss'];

/** Linux names each real port here. It needs no udev, unlike the serialport package's own list. */
async function portsInSysfs(): Promise<ListedDevice[]> {
  const ports: ListedDevice[] = [];
  for (const name of await readdir('/sys/class/tty')) {
    const driver = await realpath(`/sys/class/tty/${name}/device/driver`).catch(() => undefined);
    // Type 0 is a slot with no UART behind it.
    const type = await readFile(`/sys/class/tty/${name}/type`, 'utf8').catch(() => '');
    if (driver && type.trim() !== '0') ports.push({ name: `/dev/${name}`, description: `${basename(driver)} driver` });
  }
  // A USB port's number depends on the order of plugging in, but this name does not.
  for (const id of await readdir(BY_ID).catch(() => [])) {
    const target = await realpath(`${BY_ID}/${id}`).catch(() => undefined);
    const port = ports.find(({ name }) => name === target);
    if (port) Object.assign(port, { name: `${BY_ID}/${id}`, description: `${port.description}, now ${target}` });
  }
  return ports;
}

export async function listSerialPorts(): Promise<ListedDevice[]> {
  try {
    if (process.platform === 'linux') return await portsInSysfs();
    const ports = await (await import('serialport')).SerialPort.list();
    return ports.map(({ path, manufacturer = '' }) => ({ name: path, description: manufacturer }));
  } catch (error) {
    throw new TocsinError(`${(error as Error).message}. Look for the port under /dev.`);
  }
}

export async function listSoundDevices(direction: 'capture' | 'playback'): Promise<ListedDevice[]> {
  const program = direction === 'capture' ? 'arecord' : 'aplay';
  const { status, summary, output } = await runBriefly(program, ['--list-pcms'], 'alsa-utils');
  if (status !== 0) throw new TocsinError(`${program} failed (${summary}). Check the ALSA configuration.`);
  // Each name is followed by indented lines that describe it.
  return Array.from(output.matchAll(/^(\S.*)((?:\n[ \t]+.*)*)/gm), ([, name = '', lines = '']) => ({
    name,
    description: lines.trim().replace(/\s*\n\s*/g, '; '),
  })).filter(({ name }) => !PLUGINS.includes(name));
}
