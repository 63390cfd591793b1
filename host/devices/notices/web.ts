// Posts a notice to a web service, and reads what it says of a failure.

import type { IncomingMessage } from 'node:http';
import type { HookResult } from '../hooks/hook.js';
import { exchange, parseWebAddress } from '../http.js';
import type { NoticeTarget, SendOptions } from './notice.js';
import type { WebRequest } from './requests.js';

const MAX_ANSWER_BYTES = 4096;
/** A mistaken header must not hold back a warning for hours. */
const MAX_REST_MS = 300_000;
/** Pushover asks for this much after any failure of its own. */
const SERVER_REST_MS = 5000;
/** A time-out, a rate limit, and Apprise's "a service behind me failed". */
const PASSING = [408, 424, 429];

async function encode(body: WebRequest['body']): Promise<{ bytes: Uint8Array; type?: string }> {
  if (body instanceof Uint8Array) return { bytes: body };
  if (!(body instanceof FormData || body instanceof URLSearchParams))
    return { bytes: Buffer.from(JSON.stringify(body)), type: 'application/json' };
  const encoded = new Response(body);
  return { type: encoded.headers.get('content-type') ?? '', bytes: new Uint8Array(await encoded.arrayBuffer()) };
}

async function readAnswer(response: IncomingMessage) {
  let text = '';
  const { statusCode: status = 0, headers } = response;
  for await (const chunk of status >= 400 ? response : []) {
    text += chunk;
    if (text.length > MAX_ANSWER_BYTES) break;
  }
  return { status, headers, text };
}

/** ntfy and Apprise give `error`, Discord `message` and Pushover `errors`. Slack gives one word. */
function complaintIn(text: string): { words?: string; restSeconds?: number } {
  try {
    const { error, errors, message, retry_after } = JSON.parse(text);
    return { words: (error ?? errors ?? message)?.toString(), restSeconds: Number(retry_after) };
  } catch {
    return { words: /^\w+$/.exec(text.trim())?.[0] };
  }
}

export async function postNotice(
  { service, url: address }: NoticeTarget,
  request: WebRequest,
  options: SendOptions,
): Promise<HookResult> {
  const url = parseWebAddress(address);
  for (const [name, value] of Object.entries(request.query ?? {})) url.searchParams.set(name, value);
  const { bytes, type } = await encode(request.body);
  const headers = { 'user-agent': 'tocsin', ...(type && { 'content-type': type }), ...request.headers };
  const { status, headers: given, text } = await exchange(url, { ...options, headers, body: bytes }, readAnswer);
  if (service === 'apprise' && status === 204)
    return { ok: false, isFinal: true, reason: 'it has no services under that key' };
  if (status >= 200 && status < 300) return { ok: true };
  const { words, restSeconds } = complaintIn(text);
  const askedMs = 1000 * (restSeconds || Number(given['retry-after']) || 0);
  return {
    ok: false,
    reason: `it answered ${status}${status < 400 ? ', and redirects are not followed' : words ? `: ${words}` : ''}`,
    isFinal: status < 500 && !PASSING.includes(status),
    restMs: Math.min(askedMs || (service === 'pushover' || status === 429 ? SERVER_REST_MS : 0), MAX_REST_MS),
  };
}
