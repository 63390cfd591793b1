// Who may share a serial port: one reader, one writer and a relay on each line, all at one speed.

import type { z } from 'zod';
import { DEFAULT_BAUD_RATES } from '../devices/serial/serial.js';
import { complain } from './fields.js';
import type { RelayConfig } from './gpio.js';
import type { MonitorConfig } from './monitor.js';
import { groupMonitors, sourceOf } from './monitor-source.js';
import type { SerialOutputConfig } from './serial-output.js';
import type { WeaConfig } from './wea.js';

interface Sections {
  monitor: MonitorConfig[];
  serial_output: SerialOutputConfig[];
  relay: RelayConfig[];
  wea?: WeaConfig;
}

interface PortUse {
  table: PropertyKey[];
  title: string;
  port: string;
  wires: ('receive' | 'send' | 'rts' | 'dtr')[];
  baudRate?: number;
}

export function portUses({ monitor, serial_output, relay, wea }: Sections): PortUse[] {
  const uses: PortUse[] = [];
  for (const group of groupMonitors(monitor)) {
    const [first] = group;
    const { input } = sourceOf(group);
    if (!first?.serial || !('baudRate' in input)) continue;
    const [table, title] = [['monitor', monitor.indexOf(first)], `the monitor ${first.name}`];
    uses.push({ table, title, port: first.serial, wires: ['receive'], baudRate: input.baudRate });
  }
  for (const [index, { serial: port, protocol, baud }] of serial_output.entries()) {
    const baudRate = baud ?? DEFAULT_BAUD_RATES[protocol];
    uses.push({ table: ['serial_output', index], title: 'a serial output', port, wires: ['send'], baudRate });
  }
  for (const [index, { serial: port, signal = 'rts' }] of relay.entries())
    if (port)
      uses.push({ table: ['relay', index], title: `a relay, on ${signal.toUpperCase()}`, port, wires: [signal] });
  for (const [index, { serial: port }] of wea?.modem.entries() ?? [])
    uses.push({ table: ['wea', 'modem', index], title: 'a modem', port, wires: ['receive', 'send'] });
  const { serial: port, baud: baudRate = 9600 } = wea?.gnss ?? {};
  if (port) uses.push({ table: ['wea', 'gnss'], title: 'the GNSS receiver', port, wires: ['receive'], baudRate });
  return uses;
}

/** `resolve` gives one name for all the links to a port. */
export function checkSerialPorts(
  config: Sections,
  resolve: (path: string) => string | undefined,
  context: z.RefinementCtx,
): void {
  const uses = portUses(config);
  for (const [index, { table, port, wires, baudRate }] of uses.entries()) {
    const others = uses.slice(0, index).filter((other) => resolve(other.port) === resolve(port));
    const rival = others.find((other) => other.wires.some((wire) => wires.includes(wire)));
    const unequal = others.find((other) => baudRate && other.baudRate && other.baudRate !== baudRate);
    if (rival) complain(context, [...table, 'serial'], `is already used by ${rival.title}. Choose another port.`);
    else if (unequal) {
      const clash = `is ${baudRate}, but ${unequal.title} has this port at ${unequal.baudRate}.`;
      complain(context, [...table, 'baud'], `${clash} Give both the same baud.`);
    }
  }
}
