// Tells systemd that the service is ready, alive or stopping (sd_notify). Outside systemd it does nothing.
// Node has no Unix datagram sockets, so systemd-notify speaks for it, and the unit needs NotifyAccess=all.

import { execFile } from 'node:child_process';

export interface Systemd {
  /** Also starts feeding the watchdog, if the unit has one. */
  ready(): Promise<void>;
  /** The line that `systemctl status` shows. */
  status(text: string): Promise<void>;
  stopping(): Promise<void>;
}

export interface SystemdOptions {
  /** The watchdog is fed only while the event loop turns and this is true. */
  isHealthy?(): boolean;
  /** Called when notifying starts to fail. */
  onError?(reason: string): void;
}

const NOTIFY_TIMEOUT_MS = 5000;
/** So that one late or failed message does not restart the service. */
const FEEDS_PER_PERIOD = 3;

export function connectSystemd({ isHealthy, onError }: SystemdOptions = {}): Systemd {
  const { NOTIFY_SOCKET, WATCHDOG_USEC, WATCHDOG_PID } = process.env;
  const periodMs = WATCHDOG_PID && Number(WATCHDOG_PID) !== process.pid ? 0 : Number(WATCHDOG_USEC) / 1000;
  let timer: NodeJS.Timeout | undefined;
  let failing = false;

  const notify = (assignment: string) =>
    new Promise<void>((resolve) => {
      if (!NOTIFY_SOCKET) return resolve();
      const done = (error: { code?: unknown } | null) => {
        const cause = error?.code ?? 'no answer';
        if (error && !failing) onError?.(`systemd-notify failed (${cause}). The unit needs it, and NotifyAccess=all.`);
        failing = Boolean(error);
        resolve();
      };
      try {
        execFile('systemd-notify', [assignment], { timeout: NOTIFY_TIMEOUT_MS }, done);
      } catch (error) {
        done(error as NodeJS.ErrnoException);
      }
    });

  return {
    ready() {
      const feed = () => (isHealthy?.() ?? true) && notify('WATCHDOG=1');
      if (NOTIFY_SOCKET && periodMs > 0) timer ??= setInterval(feed, periodMs / FEEDS_PER_PERIOD).unref();
      return notify('READY=1');
    },
    // A line break would start another assignment.
    status: (text) => notify(`STATUS=${text.replace(/\p{Cc}+/gu, ' ').slice(0, 200)}`),
    stopping() {
      clearInterval(timer);
      return notify('STOPPING=1');
    },
  };
}
