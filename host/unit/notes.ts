// Notes for the status file on a unit's card. Only root can write there, so each service leaves what it knows in a
// folder in memory, and systemd runs firmware/unit/report.ts when the file `changed` appears.

import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** `ended` is left by tocsin.service itself. */
export type NoteName = 'settings' | 'sound' | 'network' | 'station' | 'ended';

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

/** For what can change with no event, such as an alarm's reason. Returns what stops it. */
export function keepNote(folder: string, name: NoteName, read: () => string): () => void {
  let last: string | undefined;
  const check = () => {
    const text = read();
    if (text !== last) leaveNote(folder, name, text);
    last = text;
  };
  check();
  const timer = setInterval(check, CHECK_MS).unref();
  return () => clearInterval(timer);
}

export const noteAlarms = (folder: string, list: () => { name: string; reason: string }[]): (() => void) =>
  keepNote(folder, 'station', () =>
    list()
      .map(({ name, reason }) => `PROBLEM with ${name}: ${reason}`)
      .join('\n\n'),
  );
