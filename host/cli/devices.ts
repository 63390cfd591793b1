// `tocsin devices`: what this machine has for a station to use.

import type { Command } from 'commander';
import { reasonOf } from '../devices/device.js';
import { listGpioChips } from '../devices/gpio/tools.js';
import { type ListedDevice, listSerialPorts, listSoundDevices } from '../devices/list.js';
import { print } from './print.js';
import { tell } from './tell.js';

const listChips = async (): Promise<ListedDevice[]> =>
  (await listGpioChips()).map(({ name, label, lineCount }) => ({
    name: label,
    description: `${name}, ${lineCount} lines`,
  }));

const KINDS = [
  { type: 'serial', plural: 'serial ports', list: listSerialPorts },
  { type: 'capture', plural: 'sound inputs', list: () => listSoundDevices('capture') },
  { type: 'playback', plural: 'sound outputs', list: () => listSoundDevices('playback') },
  { type: 'gpio', plural: 'GPIO chips', list: listChips },
];

async function run({ json }: { json?: true }): Promise<void> {
  for (const { type, plural, list } of KINDS) {
    try {
      const devices = await list();
      const width = Math.max(...devices.map(({ name }) => name.length));
      for (const { name, description } of devices) {
        print(json, { type, name, description }, `${type.padEnd(8)}  ${name.padEnd(width)}  ${description}`.trimEnd());
      }
      if (!devices.length) tell(`no ${plural} were found.`);
    } catch (error) {
      tell(`cannot list ${plural}: ${reasonOf(error)}`);
    }
  }
}

export function define(command: Command): void {
  command
    .description('List serial ports, sound devices and GPIO chips, by the names that a station config takes.')
    .option('--json', 'print one JSON object a line')
    .action(run);
}
