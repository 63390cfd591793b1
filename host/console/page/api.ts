// Talks to the server.

import { toast } from './dom.js';

export class ApiError extends Error {
  /** 0 when the server could not be reached. */
  constructor(
    readonly status: number,
    readonly body: { error: string; mistakes?: unknown },
  ) {
    super(body.error);
  }
}

/** A read that hangs must show as a lost connection, and not as a quiet station. */
const READ_WAIT_MS = 10_000;

/** A Blob is sent as it is, and anything else as JSON. */
export async function api<Result = void>(method: string, path: string, body?: object): Promise<Result> {
  const isFile = body instanceof Blob;
  const response = await fetch(`/api/${path}`, {
    method,
    body: isFile ? body : body && JSON.stringify(body),
    headers: body && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' },
    signal: method === 'GET' ? AbortSignal.timeout(READ_WAIT_MS) : undefined,
  }).catch(() => {
    const more = isFile ? ' The file may be over console.upload_mb.' : '';
    throw new ApiError(0, { error: `The station cannot be reached. Check that it is running.${more}` });
  });
  if (response.ok) return response.status === 204 ? (undefined as Result) : response.json();
  throw new ApiError(
    response.status,
    await response.json().catch(() => ({ error: `The server answered ${response.status}.` })),
  );
}

export const statusOf = (error: unknown): number => (error instanceof ApiError ? error.status : 0);

/** Runs what a control does, and shows its failure. One that needs a login asks for it, and is then tried again. */
export async function attempt(work: () => Promise<unknown>, signIn: () => Promise<boolean>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (statusOf(error) !== 401) toast((error as Error).message, 'bad');
    else if (await signIn()) await attempt(work, async () => false);
  }
}

/** Runs `step` for ever, never two at once. What it returns runs the next step early. */
export function poll(step: () => Promise<void>, everyMs: number): () => void {
  let wake = (): void => {};
  let isWanted = false;
  void (async () => {
    for (;;) {
      isWanted = false;
      await step().catch(reportError);
      if (isWanted) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
        setTimeout(resolve, everyMs);
      });
    }
  })();
  return () => {
    isWanted = true;
    wake();
  };
}
