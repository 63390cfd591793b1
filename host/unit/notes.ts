// Notes for the status file on a unit's card. Only root can write there, so each service leaves what it knows in a
// folder in memory, and systemd runs firmware/unit/report.ts when the file `changed` appears.

import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** `ended` is left by tocsin.service itself. */
export type NoteName = 'settings' | 'sound' | 'station' | 'ended';

const CHECK_MS = 5000;

/** Never throws, since a note is worth less than the work that it is about. */
export function leaveNote(folder: string, name: NoteName, text: string): void {
  try {
    writeFileSync(join(folder, `${name}.new`), text);
    renameSync(join(folder, `${name}.new`), join(folder, name));
    writeFileSync(join(folder, 'changed'), '');
  } catch (error) {
    console.error(`tocsin: warning: the card's status may be out of date (${(error as Error).message}).`);
  }
}

/** It asks for the alarms again and again, because a reason can change with no event. Returns what stops it. */
export function noteAlarms(folder: string, list: () => { name: string; reason: string }[]): () => void {
  let last: string | undefined;
  const check = () => {
    const text = list()
      .map(({ name, reason }) => `PROBLEM with ${name}: ${reason}`)
      .join('\n\n');
    if (text !== last) leaveNote(folder, 'station', text);
    last = text;
  };
  check();
  const timer = setInterval(check, CHECK_MS).unref();
  return () => clearInterval(timer);
}
