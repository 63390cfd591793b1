// Whether a station is running, found without touching its lock: taking that, however briefly, could turn one away.

import { readFileSync, statSync } from 'node:fs';
import type { StationStatus } from '../../station/status.js';
import { askStatus } from '../../station/status-socket.js';
import { lockPath } from '../../store/lock.js';
import { AS_STATION_USER, about, errorCode, type Finding, failedWith, ok, warning } from './finding.js';

/** Devices are opened only when it is `stopped`. */
export type Neighbor =
  | { is: 'stopped' }
  | { is: 'running'; status: StationStatus; ask(): Promise<StationStatus> }
  | { is: 'unknown'; reason: string; remedy: string };

export const LEFT_ALONE = 'a station may be using it';

function isLocked(stateDir: string): boolean {
  try {
    const { ino } = statSync(lockPath(stateDir), { bigint: true });
    return new RegExp(`POSIX.* WRITE .*:${ino} `).test(readFileSync('/proc/locks', 'utf8'));
  } catch {
    return false;
  }
}

export async function findStation(stateDir: string): Promise<Neighbor> {
  const ask = () => askStatus(stateDir);
  try {
    return { is: 'running', status: await ask(), ask };
  } catch (error) {
    const code = errorCode(error);
    if (code === 'EACCES') {
      return { is: 'unknown', reason: 'this user may not ask whether a station is running', remedy: AS_STATION_USER };
    }
    if (['ENOENT', 'ENOTDIR', 'ECONNREFUSED'].includes(code) && !isLocked(stateDir)) return { is: 'stopped' };
    const remedy = 'It may be starting, or replaying. If this lasts, restart it: sudo systemctl restart tocsin.';
    return { is: 'unknown', reason: `a station holds ${stateDir}, and does not answer (${code})`, remedy };
  }
}

/** Other checks report these. */
const COVERED = /^(monitor:|output$|clock$|integrity$)/;

export function checkStation(station: Neighbor): Finding[] {
  if (station.is === 'stopped') return [ok('none is running, so its devices are tried here')];
  if (station.is === 'unknown') return [warning(station.reason, station.remedy)];
  const { id, startedAt, alarms } = station.status;
  return [
    ok(`${id} has been running since ${startedAt}, so its devices are left to it`),
    ...alarms
      .filter(({ name }) => !COVERED.test(name))
      .map(({ name, reason }) => about(name, failedWith(reason, 'See what led to it in tocsin log.'))),
  ];
}
