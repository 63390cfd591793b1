// tocsin-status.txt on the card: how the unit is, for an owner who has no login. It is made from the services' notes.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { leaveNote, type NoteName } from '#host/unit/notes.js';
import { asStation, FOLDERS, type Folders } from './folders.js';
import { whyItEnded } from './journal.js';
import { replaceFile } from './replace-file.js';
import { invitation, setupCode } from './setup-code.js';

export const STATUS_FILE = 'tocsin-status.txt';

interface SettingsNote {
  /** Of the settings that the rest is about. */
  digest?: string;
  /** What became of the card's tocsin.toml, if it has one. */
  verdict?: string;
  remarks: string[];
}

export interface Facts extends Omit<SettingsNote, 'digest'> {
  /** Only while there are no settings. */
  code?: string;
  network?: string;
  sound?: string;
  /** Only while the station runs. */
  alarms?: string;
  /** systemd's result and invocation id, of the latest failure since the boot. */
  ended?: string[];
}

const textOf = (file: string): string | undefined => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);

function digestOf(etc: string): string | undefined {
  const text = textOf(join(etc, 'tocsin.toml'));
  return text === undefined ? text : createHash('sha256').update(text).digest('hex');
}

export function noteSettings({ etc, notes }: Folders, verdict: string | undefined, remarks: string[]): void {
  leaveNote(notes, 'settings', JSON.stringify({ digest: digestOf(etc), verdict, remarks } satisfies SettingsNote));
}

export function readFacts({ etc, notes }: Folders): Facts {
  const note = (name: NoteName) => textOf(join(notes, name));
  const digest = digestOf(etc);
  const noted: SettingsNote | undefined = JSON.parse(note('settings') ?? 'null') ?? undefined;
  const { verdict, remarks = [] } = (noted?.digest === digest && noted) || {};
  return {
    verdict: verdict ?? (digest && `OK: the station is using ${join(etc, 'tocsin.toml')}, as set on the unit itself.`),
    remarks,
    code: digest ? undefined : setupCode(etc),
    network: note('network'),
    sound: note('sound'),
    alarms: note('station'),
    ended: note('ended')?.trim().split(' '),
  };
}

/** The first word says how things stand. `failure` is the reason for `ended`. */
export function statusText(
  { verdict = '', remarks, code, network, sound, alarms }: Facts,
  failure: string | undefined,
): string {
  const isGood = verdict.startsWith('OK');
  // Without the first paragraph of a good verdict, which says that the station is using the settings.
  const caveat = isGood ? verdict.replace(/^.*?(\n\n|$)/s, '') : verdict;
  let parts: (string | false | undefined)[];
  if (code) parts = [verdict, invitation(code, hostname()), network];
  else if (alarms !== undefined) {
    const restart = failure && !verdict.includes(failure) && `It was started again, after this:\n${failure}`;
    parts = isGood ? [alarms, sound, verdict, restart] : [verdict, alarms, sound, restart];
  } else if (failure)
    parts = ['NOT RUNNING: the station has failed, and is tried again and again.', failure, caveat, sound];
  else parts = ['STARTING: the station had not started when this was written. Give it a few minutes.', caveat, sound];
  return [...parts, ...remarks].filter(Boolean).join('\n\n');
}

/** With Windows line ends and a byte-order mark, so that every Notepad shows it rightly. */
export const forNotepad = (text: string): string => `\ufeff${text}\n`.replaceAll('\n', '\r\n');

/** As root. The card is written only if the text has changed. */
export async function reportOnCard(): Promise<void> {
  if (!existsSync(FOLDERS.boot)) return;
  const facts = await asStation(() => readFacts(FOLDERS));
  replaceFile(
    join(FOLDERS.boot, STATUS_FILE),
    forNotepad(statusText(facts, facts.ended && whyItEnded(...facts.ended))),
  );
}
