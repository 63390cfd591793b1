// What a Raspberry Pi needs before the serial port on its header can be used. It ships with that port off, or with a
// login on it.

import { isOnHeader } from './hardware.js';
import type { Config } from './schema.js';
import { portUses } from './serial-ports.js';

const PINS = [14, 15];
/** By the port's name. On a Pi 5 serial0 is otherwise the debug socket, and on older ones ttyAMA0 is Bluetooth's. */
const BOOT_LINES: Record<string, string[]> = {
  '/dev/serial0': ['enable_uart=1', '[pi5]', 'dtparam=uart0=on', 'dtparam=uart0_console=on', '[all]'],
  '/dev/ttyAMA0': ['enable_uart=1', '[pi5]', 'dtparam=uart0=on', '[all]', 'dtoverlay=disable-bt'],
  '/dev/ttyS0': ['enable_uart=1'],
};
const CONSOLE = /(?<!\S)console=(serial0|ttyAMA0|ttyS0)(,\S*)?(?!\S) ?/g;

export interface HeaderUart {
  port: string;
  /** For config.txt. */
  bootLines: string[];
  /** A relay's line that the port would drive. The port is then not switched on. */
  relayLine?: number;
}

/** Undefined if the settings do not use it. */
export function headerUart(config: Config): HeaderUart | undefined {
  const port = portUses(config).find((use) => Object.hasOwn(BOOT_LINES, use.port))?.port;
  if (!port) return undefined;
  const relayLine = config.relay.filter(isOnHeader).find(({ line = 0 }) => PINS.includes(line))?.line;
  return { port, relayLine, bootLines: (relayLine === undefined && BOOT_LINES[port]) || [] };
}

/** cmdline.txt with neither the kernel's messages nor a login on that port. */
export const withoutSerialConsole = (cmdline: string): string => cmdline.replace(CONSOLE, '');
