// The folders that the station writes to. Nothing is created, so a run as root leaves no file that the station cannot use.

import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Config } from '../../config/schema.js';
import { journalPath } from '../../store/database.js';
import { lockPath } from '../../store/lock.js';
import { AS_STATION_USER, about, errorCode, type Finding, failed, ok, type Verdict, warning } from './finding.js';

const MB = 2 ** 20;
/** A few alerts with their audio. */
const LEAST_FREE_MB = 50;
const TMPFS = 0x01021994;

function refusal(path: string): Verdict | undefined {
  try {
    accessSync(path, constants.W_OK);
    return undefined;
  } catch (error) {
    if (errorCode(error) !== 'EROFS') {
      return failed(
        `this user cannot write to ${path}`,
        `${AS_STATION_USER} If this is that user, mend it with chown.`,
      );
    }
    return failed(
      `${path} is on a read-only disk`,
      'Choose another path. An SD card that turns read-only is failing: replace it.',
    );
  }
}

/** `wantedMb` is what the journal may still grow by. */
export function judgeSpace(freeMb: number, wantedMb: number): Verdict {
  const free = `${Math.floor(freeMb)} MB are free`;
  if (freeMb < LEAST_FREE_MB) return failed(`only ${free}`, 'Delete files, or use a larger card.');
  if (freeMb >= wantedMb + LEAST_FREE_MB) return ok(`it can be written, and ${free}`);
  return warning(
    `${free}, and the journal may take ${Math.ceil(wantedMb)} MB more`,
    'Delete files, or lower journal.audio_mb.',
  );
}

function checkState({ station: { state_dir }, journal }: Config): Verdict[] {
  let folder = state_dir;
  while (!existsSync(folder)) folder = dirname(folder);
  const stats = statSync(folder);
  if (!stats.isDirectory()) return [failed(`${folder} is not a folder`, 'Set another station.state_dir.')];
  const files = [...['', '-wal', '-shm'].map((end) => journalPath(state_dir) + end), lockPath(state_dir)].filter(
    (path) => existsSync(path),
  );
  const refused = [folder, ...files].map(refusal).find(Boolean);
  if (refused) return [refused];
  const { type, bavail, bsize } = statfsSync(folder);
  const usedBytes = files.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
  const verdicts = [judgeSpace((bavail * bsize) / MB, Math.max(0, journal.audio_mb - usedBytes / MB))];
  if (type === TMPFS)
    verdicts.push(warning('it is in memory, so a restart erases the journal', 'Put station.state_dir on a disk.'));
  if (process.getuid?.() === 0 && folder === state_dir && stats.uid !== 0) {
    verdicts.push(warning("it is another user's, and root may do what that user cannot", AS_STATION_USER));
  }
  return verdicts;
}

function checkOutputFile(file: string): Verdict {
  if (!existsSync(dirname(file))) return failed('its folder is missing', 'Make the folder, or set another file.');
  if (existsSync(file) && statSync(file).isDirectory()) return failed('it is a folder', 'Name a WAV file.');
  return refusal(existsSync(file) ? file : dirname(file)) ?? ok('it can be written');
}

export function checkDisk(config: Config): Finding[] {
  const files = [config.output, config.speaker, config.wea?.speaker].flatMap((each) => each?.file ?? []);
  return [
    ...checkState(config).map((verdict) => about(config.station.state_dir, verdict)),
    ...files.map((file) => about(file, checkOutputFile(file))),
  ];
}
