// The udev rules that keep ModemManager off the station's serial ports. It would take a modem's broadcasts for itself,
// and its probing of any other port raises RTS and DTR.

import type { Config } from '#host/config/schema.js';
import { portUses } from '#host/config/serial-ports.js';

/** Root runs these rules, and the console can edit the settings, so no other character may reach them. */
const PORT = /^\/dev\/([\w.:+@#=/-]+)$/;
const BY_ID = /^serial\/by-id\/usb-(.+)-if[\da-f]{2}(-port\d+)?$/;
const IGNORE = 'ENV{ID_MM_DEVICE_IGNORE}="1", ENV{ID_MM_PORT_IGNORE}="1"';

/** Empty if there is no such port. A modem that is named by its id is left alone whole, with all of its ports. */
export function portRules(config: Config): string {
  const rules = portUses(config).flatMap(({ port, table }) => {
    const name = PORT.exec(port)?.[1];
    if (!name) return [];
    const id = table.includes('modem') && BY_ID.exec(name)?.[1];
    const matches = [`SUBSYSTEM=="tty", KERNEL=="${name}"`, `SUBSYSTEM=="tty", SYMLINK=="${name}"`];
    return [...matches, ...(id ? [`ENV{ID_SERIAL}=="${id}"`] : [])].map((match) => `${match}, ${IGNORE}\n`);
  });
  return rules.length ? `# Rewritten at boot from Tocsin's settings.\n${[...new Set(rules)].join('')}` : '';
}
