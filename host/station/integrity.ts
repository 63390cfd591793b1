// The check of the installed files at the start. A failure raises an alarm and stops nothing: a missed alert is the
// worse fault.

import type { Config } from '../config/schema.js';
import type { VerifyInstall } from '../unit/background.js';
import { REINSTALL, type Verification } from '../unit/manifest.js';
import type { Services } from './services.js';

export interface IntegrityStatus extends Omit<Verification, 'state'> {
  state: Verification['state'] | 'checking';
  checkedAt: string | null;
}

const NAME = 'integrity';

export class Integrity {
  #status: IntegrityStatus | null = null;
  #check: { key: string | undefined; stopping: AbortController; done: Promise<void> } | undefined;

  constructor(
    private readonly verifyInstall: VerifyInstall | undefined,
    private readonly services: Services,
  ) {}

  /** Null in a replay. */
  status(): IntegrityStatus | null {
    return this.#status && { ...this.#status };
  }

  /** Returns at once. A reload checks again if the key is new, or if the last check failed and may now be mended. */
  async configure({ verify }: Config): Promise<void> {
    const { verifyInstall } = this;
    const key = verify?.key;
    if (!verifyInstall || (this.#check && this.#check.key === key && this.#status?.state !== 'failed')) return;
    this.#check?.stopping.abort();
    const blank = { key: null, pinned: Boolean(key), digest: null, files: 0, problems: [], checkedAt: null };
    this.#status = { state: 'checking', reason: 'the installed files are being checked', ...blank };
    const stopping = new AbortController();
    const done = verifyInstall(key, stopping.signal).then((result) => {
      if (!stopping.signal.aborted) this.#report(result);
    });
    this.#check = { key, stopping, done };
  }

  async stop(): Promise<void> {
    this.#check?.stopping.abort();
    await this.#check?.done;
  }

  #report(result: Verification): void {
    const { reason, ...detail } = result;
    const { time } = this.services.log({ event: 'notice', source: NAME, reason, detail });
    this.#status = { ...result, checkedAt: time };
    this.services.alarms.set(NAME, result.state === 'failed' ? `${reason}. ${REINSTALL}` : undefined);
  }
}
