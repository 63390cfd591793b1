// The decoder board in qemu. Its clock counts instructions, so its times are the same on any machine under any load.

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const EMULATE = fileURLToPath(new URL('../../firmware/board/emulate', import.meta.url));

/** Plays it 16-bit audio. `sent` is when each of `lines` had left the UART, and `pin` when that rose and fell. */
export function runBoard(input, rateHz) {
  const { status, stdout, stderr } = spawnSync(EMULATE, ['--rate', rateHz], { input, encoding: 'utf8' });
  if (status !== 0) throw new Error(`The board failed: ${stderr}`);
  const before = (words) => [...stderr.matchAll(RegExp(`([\\d.]+)${words}`, 'g'))].map(([, number]) => Number(number));
  return {
    lines: stdout.split('\r\n').slice(0, -1),
    sent: before(' s: line sent'),
    pin: before(' s: pin'),
    busyPercent: before('% busy')[0],
    lostSamples: before(' samples lost')[0],
    waitingMs: before(' ms of audio waiting')[0],
  };
}
