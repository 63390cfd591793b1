// Keeps a mount's title up to date. The same requests show that the server is alive: the stream's own socket can go on
// taking audio for minutes after the server has frozen, or the link has died.

import { setTimeout as sleep } from 'node:timers/promises';
import { askStatus, hasStalled, type Mount, sendTitle } from './icecast-server.js';

/** What outlasts a connection. */
export interface WatchState {
  title: string;
  /** A proxy may let the stream through and nothing else, so silence means a fault only after an answer. */
  hasAnswered: boolean;
  /** The server takes the audio and not the title. Told once a connection. */
  onTitleRefused(status: number | undefined): void;
}

const TICK_MS = 100;
/** The server takes no title until it has started the mount, a moment after it says yes. */
const TITLE_RETRY_MS = 500;
const TITLE_TRIES = 6;
const ASK_EVERY_MS = 30_000;
/** The answers of Icecast 2.4 and 2.5 to a title for a mount that has no source. */
const NO_SOURCE = [400, 404];

export class MountWatch {
  /** Undefined until this connection has had a title taken. */
  #shown: string | undefined;

  constructor(
    private readonly mount: Mount,
    private readonly state: WatchState,
    private readonly signal: AbortSignal,
  ) {}

  /** Rejects when the server has gone. */
  async run(): Promise<never> {
    let [dueMs, failures] = [0, 0];
    for (; ; await sleep(TICK_MS, undefined, { signal: this.signal })) {
      const isNew = this.state.title !== this.#shown;
      if (performance.now() < dueMs && (!isNew || failures)) continue;
      const status = await this.#ask(isNew);
      if (status === 200 || !isNew) failures = 0;
      else if (++failures === TITLE_TRIES) this.state.onTitleRefused(status);
      dueMs = performance.now() + (failures && failures < TITLE_TRIES ? TITLE_RETRY_MS : ASK_EVERY_MS);
    }
  }

  /** Rejects unless the server answers now, and still has this source. */
  async check(): Promise<void> {
    if (this.state.hasAnswered) await this.#ask(this.#shown !== undefined);
  }

  async #ask(withTitle: boolean): Promise<number | undefined> {
    const { mount, state, signal } = this;
    const { title } = state;
    const ask = () => (withTitle ? sendTitle(mount, title, signal) : askStatus(mount, signal));
    const status = (await ask()) ?? (await ask());
    signal.throwIfAborted();
    const isDropped = withTitle && this.#shown !== undefined && NO_SOURCE.includes(status ?? 0);
    if (isDropped || (!status && state.hasAnswered)) throw hasStalled(mount.url);
    state.hasAnswered ||= Boolean(status);
    if (withTitle && status === 200) this.#shown = title;
    return status;
  }
}
