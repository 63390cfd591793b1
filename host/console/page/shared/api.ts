// Talks to the server.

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

/** Leaves out what is empty. */
export const queryOf = (fields: Record<string, string | number | null | undefined>): string =>
  `${new URLSearchParams(Object.entries(fields).flatMap(([name, value]) => (value ? [[name, `${value}`]] : [])))}`;
