// Sets a sound card's mixer as its profile says. It makes no sound.

import { spawn } from 'node:child_process';
import { endOf } from '../devices/program.js';
import { TocsinError } from '../errors.js';
import type { AudioBoard } from './boards.js';

const AMIXER_TIMEOUT_MS = 5000;

/** Tries every setting, and returns a line for each that the card refused. */
export async function setMixer({ card, mixer }: AudioBoard): Promise<string[]> {
  const refused: string[] = [];
  for (const setting of mixer) {
    const child = spawn('amixer', ['--quiet', `--device=hw:CARD=${card}`, '--', 'sset', ...setting], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const timer = setTimeout(() => child.kill('SIGKILL'), AMIXER_TIMEOUT_MS);
    const { status, missing, summary } = await endOf(child);
    clearTimeout(timer);
    if (missing) throw new TocsinError('amixer is not installed. Install the alsa-utils package.');
    if (status !== 0) refused.push(`${setting.join(' ')} (${summary})`);
  }
  return refused;
}
