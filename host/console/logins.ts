// Who is who: sessions, API tokens, the password, and the one-time link that stands in for a password on loopback.

import { statSync } from 'node:fs';
import { isLoopback } from './addresses.js';
import {
  type Credentials,
  credentialsPath,
  digest,
  isPassword,
  newSecret,
  readCredentials,
  type Scope,
} from './credentials.js';
import { LoginAttempts, RateLimit } from './limits.js';
import { Refusal } from './refusal.js';

export interface Identity {
  /** For the journal. */
  name: string;
  scope: Scope;
}

export interface LoginEvents {
  note(reason: string): void;
  /** The link that works from now on, if any, has changed. */
  linkChanged(): void;
}

export const SESSION_SECONDS = 7 * 86_400;
const MAX_SESSIONS = 100;
const NONE: Credentials = { version: 1, tokens: [] };

export class Logins {
  /** By the digest of each secret, as the tokens are, so that the time of a look-up tells nothing. */
  readonly #sessions = new Map<string, { untilMs: number }>();
  readonly #attempts = new LoginAttempts();
  /** Against guessing from many addresses. Loopback has a share of its own, so strangers cannot shut it out. */
  readonly #allAttempts = new RateLimit(20, 3000);
  #credentials = NONE;
  #stamp: string | undefined;
  #linkKey: string | undefined;
  /** Why the credentials cannot be read, while they cannot. No one can sign in then. */
  fault: string | undefined;

  /** Before there is a state folder, only the link signs in. */
  constructor(
    private readonly stateDir: string | undefined,
    private readonly mayUseLink: boolean,
    private readonly events: LoginEvents,
  ) {
    this.refresh();
  }

  get hasPassword(): boolean {
    return Boolean(this.#credentials.password);
  }

  get linkKey(): string | undefined {
    return this.#linkKey;
  }

  /** Takes in what `tocsin access` has changed. */
  refresh(): void {
    const { stateDir } = this;
    const file = stateDir ? statSync(credentialsPath(stateDir), { throwIfNoEntry: false }) : undefined;
    const stamp = `${file?.ino} ${file?.ctimeMs}`;
    if (stamp === this.#stamp) return;
    const [isFirst, old] = [this.#stamp === undefined, this.#credentials];
    this.#stamp = stamp;
    try {
      [this.#credentials, this.fault] = [stateDir ? readCredentials(stateDir) : NONE, undefined];
    } catch (error) {
      [this.#credentials, this.fault] = [NONE, (error as Error).message];
    }
    const { password, tokens } = this.#credentials;
    const hadLink = Boolean(this.#linkKey);
    this.#linkKey = this.mayUseLink && !password && !this.fault ? (this.#linkKey ?? newSecret()) : undefined;
    if (isFirst) return;
    if (hadLink !== Boolean(this.#linkKey) || this.fault) this.events.linkChanged();
    if (password?.hash !== old.password?.hash) {
      this.#sessions.clear();
      this.events.note(`the password was ${password ? 'set' : 'removed'}, and every login has ended`);
    }
    for (const [these, others, verb] of [
      [old.tokens, tokens, 'revoked'],
      [tokens, old.tokens, 'made'],
    ] as const) {
      for (const { name, scope, sha256 } of these)
        if (!others.some((other) => other.sha256 === sha256))
          this.events.note(`the ${scope} token "${name}" was ${verb}`);
    }
  }

  identify(secret: string, address: string): Identity | undefined {
    this.refresh();
    const key = digest(secret);
    const token = this.#credentials.tokens.find(({ sha256 }) => sha256 === key);
    if (token) return { name: `the token "${token.name}" at ${address}`, scope: token.scope };
    const isCurrent = performance.now() < (this.#sessions.get(key)?.untilMs ?? 0);
    return isCurrent ? { name: `the console at ${address}`, scope: 'full' } : undefined;
  }

  /** Returns a new session's secret. */
  async withPassword(given: string, address: string): Promise<string> {
    this.refresh();
    const { password } = this.#credentials;
    if (!password)
      throw new Refusal(
        403,
        'No password is set. Open the one-time link that the station printed, or run `tocsin access password`.',
      );
    const nowMs = performance.now();
    const waitMs = this.#attempts.waitMs(address, nowMs) || this.#allAttempts.take(`${isLoopback(address)}`, nowMs);
    const retryAfterSeconds = Math.ceil(waitMs / 1000);
    if (waitMs)
      throw new Refusal(429, `Too many attempts. Try again in ${retryAfterSeconds} s.`, { retryAfterSeconds });
    const isLast = this.#attempts.begin(address, nowMs);
    if (!(await isPassword(given, password)) || password.hash !== this.#credentials.password?.hash) {
      if (isLast) this.events.note(`${address} is locked out for a while, after too many wrong passwords`);
      throw new Refusal(401, 'That is not the password. Try again, or set a new one with `tocsin access password`.');
    }
    this.#attempts.succeed(address);
    return this.#open(`${address} signed in with the password`);
  }

  /** Returns a new session's secret, if this is the link's key. */
  withLink(key: string, address: string): string | undefined {
    this.refresh();
    if (!this.#linkKey || digest(key) !== digest(this.#linkKey)) return undefined;
    this.#linkKey = newSecret();
    this.events.linkChanged();
    return this.#open(`${address} signed in with the one-time link`);
  }

  end(secret: string, address: string): void {
    if (this.#sessions.delete(digest(secret))) this.events.note(`${address} signed out`);
  }

  #open(reason: string): string {
    const secret = newSecret();
    this.#sessions.set(digest(secret), { untilMs: performance.now() + SESSION_SECONDS * 1000 });
    if (this.#sessions.size > MAX_SESSIONS) this.#sessions.delete(this.#sessions.keys().next().value as string);
    this.events.note(reason);
    return secret;
  }
}
