import { spawnSync } from 'node:child_process';

/** Empty if the program is missing: a unit must start without any of those that this runs. */
export const outputOf = (program: string, ...args: string[]): string =>
  spawnSync(program, args, { encoding: 'utf8' }).stdout?.trim() ?? '';
