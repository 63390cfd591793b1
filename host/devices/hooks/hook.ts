// Telling another program about an event: `runHook` (run.ts) makes one attempt, and the caller retries.

export type Hook =
  /** The program and its arguments, run with no shell. The event is on standard input, as one line of JSON. */
  | { kind: 'command'; command: string[]; cwd?: string }
  /** The event is POSTed as JSON. Any 2xx answer is success. */
  | { kind: 'webhook'; url: string; headers?: Record<string, string> };

export interface HookOptions {
  /** The default is 10 s. */
  timeoutMs?: number;
  /** Added to a command's environment. */
  environment?: Record<string, string>;
  signal?: AbortSignal;
}

/** `reason` holds no part of a webhook's address but its host, since the rest is often a secret. */
export type HookResult =
  | { ok: true }
  /** `isFinal`: the same again would fail again. `restMs`: the server has asked for so long a pause. */
  | { ok: false; reason: string; isFinal?: boolean; restMs?: number };

/** Never rejects. */
export type RunHook = (hook: Hook, event: object, options?: HookOptions) => Promise<HookResult>;
