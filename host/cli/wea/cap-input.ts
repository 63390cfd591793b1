// Reads the alerts in a CAP file.

import type { CapAlert } from '../../cap/alert.js';
import { readCapFeed } from '../../cap/read.js';
import { fail, tell } from '../tell.js';
import { about, nameOf, readBytes } from './files.js';

/** A message that cannot be used is reported. Only one that could not even be read makes the exit status 1. */
export async function readAlerts(file: string): Promise<CapAlert[]> {
  const { entries, warnings } = readCapFeed(await about(file, () => readBytes(file)));
  for (const warning of warnings) tell(`${nameOf(file)}: warning: ${warning}.`);
  for (const entry of entries)
    if (entry.kind === 'fault') (entry.id ? tell : fail)(`${nameOf(file)}: ${entry.reason}.`);
  if (!entries.length) tell(`${nameOf(file)} holds no alert.`);
  return entries.flatMap((entry) => (entry.kind === 'alert' ? entry.alert : []));
}
