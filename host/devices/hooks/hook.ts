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
  | {
      ok: false;
      reason: string;
      /** It must not be sent again: it would fail again, or reach someone twice. */
      isFinal?: boolean;
      /** Some of those behind this destination did get it. */
      isPartial?: boolean;
      /** Nothing should be sent to this destination for so long. */
      restMs?: number;
      /** This one should not be tried again for so long, but others may be. */
      putOffMs?: number;
    };

/** Never rejects. */
export type RunHook = (hook: Hook, event: object, options?: HookOptions) => Promise<HookResult>;
