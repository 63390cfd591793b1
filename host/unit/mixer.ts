// Sets a sound card's mixer as its profile says. It makes no sound.

import { runBriefly } from '../devices/program.js';
import type { AudioBoard } from './boards.js';

/** Tries every setting, and returns a line for each that the card refused. */
export async function setMixer({ card, mixer }: AudioBoard): Promise<string[]> {
  const refused: string[] = [];
  for (const setting of mixer) {
    const args = ['--quiet', `--device=hw:CARD=${card}`, '--', 'sset', ...setting];
    const { status, summary } = await runBriefly('amixer', args, 'alsa-utils');
    if (status !== 0) refused.push(`${setting.join(' ')} (${summary})`);
  }
  return refused;
}
