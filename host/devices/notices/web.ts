// What the web services share: one request, and what HTTP itself says of a failure.

import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import type { HookResult } from '../hooks/hook.js';
import type { Notice, SendOptions } from './service.js';

export interface WebRequest {
  headers?: OutgoingHttpHeaders;
  /** An object goes as JSON. With no body, it is a GET. */
  body?: Uint8Array | FormData | URLSearchParams | object;
}

export interface WebAnswer {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  /** The fields of an answer in JSON. Empty for any other. */
  fields: Record<string, unknown>;
}

/** An http or https address with a path. */
export const WEB_ADDRESS = /^https?:\/\/[^/]+\/[^?#]/i;

const MAX_ANSWER_BYTES = 65_536;
/** A mistaken header must not hold back a warning for hours. */
const MAX_REST_MS = 300_000;
const RATE_LIMIT_REST_MS = 5000;
/** A time-out and a rate limit. */
const PASSING = [408, 429];

export function formOf(
  fields: Record<string, string>,
  fileField: string,
  { name, bytes }: NonNullable<Notice['audio']>,
): FormData {
  const form = new FormData();
  for (const [key, value] of Object.entries(fields)) form.set(key, value);
  form.set(fileField, new Blob([new Uint8Array(bytes)], { type: 'audio/wav' }), name);
  return form;
}

async function encode(body: WebRequest['body']): Promise<{ bytes?: Uint8Array; type?: string }> {
  if (!body || body instanceof Uint8Array) return { bytes: body };
  if (!(body instanceof FormData || body instanceof URLSearchParams))
    return { bytes: Buffer.from(JSON.stringify(body)), type: 'application/json' };
  const encoded = new Response(body);
  return { type: encoded.headers.get('content-type') ?? '', bytes: new Uint8Array(await encoded.arrayBuffer()) };
}

/** The status says whether a notice was taken, so a body that breaks off or never ends is no failure. */
async function readAnswer(response: IncomingMessage): Promise<WebAnswer> {
  const { statusCode: status = 0, headers } = response;
  const { readStart } = await import('../http.js');
  const text = await readStart(response, MAX_ANSWER_BYTES);
  try {
    return { status, headers, text, fields: { ...JSON.parse(text) } };
  } catch {
    return { status, headers, text, fields: {} };
  }
}

export async function ask(url: URL, request: WebRequest, options: SendOptions): Promise<WebAnswer> {
  const { exchange } = await import('../http.js');
  const { bytes, type } = await encode(request.body);
  const headers = { 'user-agent': 'tocsin', ...(type && { 'content-type': type }), ...request.headers };
  return exchange(url, { ...options, headers, body: bytes }, readAnswer);
}

/** `words` are the service's own for a failure, and `restMs` the pause that it asks for outside the headers. */
export function resultOf({ status, headers }: WebAnswer, words: unknown, restMs = 0): HookResult {
  if (status >= 200 && status < 300) return { ok: true };
  const askedMs = restMs || 1000 * Number(headers['retry-after']) || (status === 429 ? RATE_LIMIT_REST_MS : 0);
  return {
    ok: false,
    reason: `it answered ${status}${status < 400 ? ', and redirects are not followed' : words ? `: ${words}` : ''}`,
    isFinal: status < 500 && !PASSING.includes(status),
    restMs: Math.max(0, Math.min(askedMs, MAX_REST_MS)),
  };
}
