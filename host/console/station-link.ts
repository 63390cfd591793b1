// The server's end of the pipe to the station. However many clients ask, the station is asked only a few times a second.

import type { Config } from '../config/schema.js';
import type { Question, Answer as UnitAnswer } from '../station/share/protocol.js';
import type { WeaView } from '../station/wea/wea.js';
import type { AudioPieces } from '../store/entry.js';
import type { Answer, Call, Methods, Setup, Snapshot, ToServer } from './controls.js';
import { Refusal } from './refusal.js';

const SNAPSHOT_MS = 200;
/** Alerts leave the history with no event. */
const WEA_VIEW_MS = 10_000;
const ANSWER_WAIT_MS = 5000;

/** One answer, shared by all who ask while it is awaited and for `keepMs` after. */
class Shared<Value> {
  #held: { key: unknown; untilMs: number; value: Promise<Value> } | undefined;

  constructor(
    private readonly keepMs: number,
    private readonly ask: () => Promise<Value>,
  ) {}

  get(key: unknown): Promise<Value> {
    if (this.#held && this.#held.key === key && performance.now() < this.#held.untilMs) return this.#held.value;
    const held = { key, untilMs: Infinity, value: this.ask() };
    const settle = () => {
      held.untilMs = performance.now() + this.keepMs;
    };
    held.value.then(settle, settle);
    this.#held = held;
    return held.value;
  }
}

export class StationLink {
  /** The settings in effect. */
  config: Config;
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #lastId = 0;
  #changes = 0;
  readonly #snapshot = new Shared(SNAPSHOT_MS, () => this.#ask('snapshot'));
  readonly #weaView = new Shared(WEA_VIEW_MS, () => this.#ask('weaView'));

  constructor(readonly setup: Setup) {
    this.config = setup.config;
  }

  take(message: ToServer): void {
    if ('config' in message) this.config = message.config;
    else if ('id' in message) this.#waiting.get(message.id)?.(message);
  }

  snapshot(): Promise<Snapshot> {
    return new Promise((resolve, reject) => {
      const late = () => reject(new Refusal(503, 'The station is not answering. Check its process, and restart it.'));
      const timer = setTimeout(late, ANSWER_WAIT_MS);
      this.#snapshot
        .get(this.#changes)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  async weaView(): Promise<WeaView | null> {
    return this.#weaView.get((await this.snapshot()).weaRevision);
  }

  monitorAudio(name: string): Promise<AudioPieces> {
    return this.#ask('monitorAudio', name);
  }

  messages(question: Question): Promise<UnitAnswer> {
    return this.#ask('messages', question);
  }

  /** Whoever reads next sees its effect. The guard limits how often a client gets this far. */
  call<Name extends keyof Methods>(name: Name, ...args: Parameters<Methods[Name]>) {
    return this.#ask(name, ...args).finally(() => this.#changes++);
  }

  #ask<Name extends keyof Methods>(
    name: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, ({ result, error }) => {
        this.#waiting.delete(id);
        if (error) reject(new Refusal(error.isRefusal ? 409 : 500, error.message));
        else resolve(result as Awaited<ReturnType<Methods[Name]>>);
      });
      // If the station has gone, this process is about to end.
      process.send?.({ id, name, args } satisfies Call, () => {});
    });
  }
}
