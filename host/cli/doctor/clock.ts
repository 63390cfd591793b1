// The clock. An alert is judged by its time, and a Pi has no clock battery.

import { execFile } from 'node:child_process';
import { stat } from 'node:fs/promises';
import type { Config } from '../../config/schema.js';
import type { ClockFacts } from '../../station/time/timekeeper.js';
import { journalPath } from '../../store/database.js';
import { type Finding, failed, failedWith, ok, warning } from './finding.js';
import type { Neighbor } from './station.js';

const SLACK_MS = 60_000;
const SET_IT = 'Connect the network and run sudo timedatectl set-ntp true, or set it with sudo date -s.';

/** The kernel's own flag, which chrony and ntpd set too. Undefined if there is no one to ask. */
function isSynchronized(): Promise<boolean | undefined> {
  return new Promise((resolve) => {
    execFile('timedatectl', ['show', '--property=NTPSynchronized', '--value'], { timeout: 5000 }, (error, answer) =>
      resolve(error ? undefined : answer.trim() === 'yes'),
    );
  });
}

export async function checkClock(
  facts: ClockFacts,
  config: Config | undefined,
  station: Neighbor,
  nowMs = Date.now(),
): Promise<Finding> {
  const reads = `it reads ${new Date(nowMs).toISOString().replace(/\.\d+/, '')}`;
  if (nowMs < facts.earliestMs) return failed(`${reads}, so it is not set`, SET_IT);
  const alarm = station.is === 'running' && station.status.alarms.find(({ name }) => name === 'clock');
  if (alarm) return failedWith(alarm.reason, SET_IT);
  if (facts.synchronizedMs() || (await isSynchronized())) return ok(`${reads}, set by a time service`);
  const journal = config && (await stat(journalPath(config.station.state_dir)).catch(() => undefined));
  if (journal && journal.mtimeMs > nowMs + SLACK_MS) {
    return failed(`${reads}, but the journal was written at ${journal.mtime.toISOString()}`, SET_IT);
  }
  if (config?.station.clock_has_battery) return ok(`${reads}, from a clock with a battery`);
  return warning(`${reads}, and no time service vouches for that`, `Compare it with a good clock. ${SET_IT}`);
}
