// Makes a sound card ALSA's default, for this process alone. Web Audio finds any other device by listing them all, and
// keeps each open as it goes, so a card that takes one stream at a time is busy before its own name comes up.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Such as `hw:1` and `plughw:CARD=Device,DEV=0`. */
export const namesCard = (device: string): boolean => /^(?!default:)\w+:[\w=,.-]+$/.test(device);

/** `open` must open the default device before it returns. */
export function withAlsaDefault<Result>(device: string, open: () => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), 'tocsin-alsa-'));
  const [hook, choice] = [join(folder, 'hook.conf'), join(folder, 'default.conf')];
  try {
    // Through a hook, so that it is read after .asoundrc, which often sets the default too.
    writeFileSync(hook, `@hooks [ { func load files [ ${JSON.stringify(choice)} ] } ]\n`);
    writeFileSync(choice, `pcm.!default { type empty slave.pcm ${JSON.stringify(device)} }\n`);
    process.env.ALSA_CONFIG_PATH = `${process.env.ALSA_CONFIG_PATH ?? '/usr/share/alsa/alsa.conf'}:${hook}`;
    return open();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
