// A Quectel modem prints its unasked reports, and so every broadcast, on just one of its ports, whichever set it up.

import { readFile, realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import type { AtChannel } from './at-channel.js';

const QUECTEL_VENDOR = '2c7c';

/** Quectel's likely name for a port. On the EC25 and its kin, USB interface 2 is the AT port and 3 the modem port. */
async function nameOf(path: string): Promise<string> {
  const tty = basename(await realpath(path).catch(() => path));
  if (/^tty(AMA|S)\d/.test(tty)) return 'uart1';
  const read = (file: string) => readFile(`/sys/class/tty/${tty}/device/${file}`, 'utf8').catch(() => '');
  const vendor = (await read('../../idVendor')).trim();
  // Another maker's USB port is an adapter, wired to the modem's own serial port.
  if (vendor && vendor !== QUECTEL_VENDOR) return 'uart1';
  return Number(await read('../bInterfaceNumber')) === 3 ? 'usbmodem' : 'usbat';
}

/** Other makes refuse the question. */
export async function directReports(channel: AtChannel, path: string): Promise<void> {
  const { lines, refusal } = await channel.send('AT+QURCCFG="urcport"');
  const now = lines.map((line) => /^\+QURCCFG:.*"(\w+)"$/.exec(line)?.[1]).find(Boolean);
  if (refusal || now === 'all') return;
  // "all" cannot be the wrong port, but old firmware lacks it. Each change is a write to the modem's flash.
  for (const port of [await nameOf(path), 'all'])
    if (port !== now) await channel.send(`AT+QURCCFG="urcport","${port}"`);
}
