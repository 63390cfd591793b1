// One HTTP request to an address that the operator chose. No error names more of it than its host, because paths and
// queries hold PINs and tokens.

import {
  type ClientRequest,
  request as httpRequest,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type RequestOptions,
} from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Socket } from 'node:net';
import { TocsinError } from '../errors.js';
import { connectToServer, usualPortOf } from './connect.js';
import { untilAborted } from './input/keep-open.js';

export interface HttpRequest {
  headers: OutgoingHttpHeaders;
  /** With a body it is a POST. */
  body?: string | Uint8Array;
  /** For the whole exchange, the reading of the answer included. */
  timeoutMs: number;
  signal?: AbortSignal;
}

export function parseWebAddress(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new TocsinError('the address does not start with http:// or https://, or is not well formed');
}

const HINTS: [RegExp, string][] = [
  [/CERT_NOT_YET_VALID|CERT_HAS_EXPIRED/, "check this machine's clock"],
  [
    /self.signed|unable.to.(verify|get.issuer)/i,
    'to trust a certificate of your own, set NODE_EXTRA_CA_CERTS to its file',
  ],
  [/ALTNAME/, 'its certificate is for another name'],
  [/^EPROTO$|WRONG_VERSION_NUMBER/, 'the port may be for http, not https'],
];

/** A failed connection's code, and what to do about those that mean nothing to most people. */
export function withHint(code: string): string {
  const hint = HINTS.find(([pattern]) => pattern.test(code))?.[1];
  return hint ? `${code}; ${hint}` : code;
}

/** The start of an answer's body, as far as it comes within two seconds. Never rejects. */
export async function readStart(response: IncomingMessage, maxLength: number): Promise<string> {
  let text = '';
  const timer = setTimeout(() => response.destroy(), 2000);
  try {
    for await (const chunk of response.setEncoding('utf8')) {
      text += chunk;
      if (text.length > maxLength) break;
    }
  } catch {
    // What came before the break is all there is.
  }
  clearTimeout(timer);
  return text;
}

/** A request on a connection of its own, from `connectToServer`. */
export const requestOver = (socket: Socket, url: URL, options: RequestOptions): ClientRequest =>
  (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
    ...options,
    defaultPort: usualPortOf(url),
    createConnection: () => socket,
  });

/** Runs `work` with a signal that aborts at the time limit, at the caller's signal, and once the work has settled. */
export async function withinLimit<Result>(
  { timeoutMs, signal }: { timeoutMs: number; signal?: AbortSignal },
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const own = new AbortController();
  const cancel = () => own.abort(new TocsinError('it was cancelled'));
  const timer = setTimeout(
    () => own.abort(new TocsinError(`no whole answer came within ${timeoutMs / 1000} s`)),
    timeoutMs,
  );
  signal?.addEventListener('abort', cancel);
  if (signal?.aborted) cancel();
  try {
    return await Promise.race([untilAborted(own.signal), work(own.signal)]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', cancel);
    own.abort();
  }
}

/** Resolves with what `read` makes of the answer, and then closes the connection. Fails with a TocsinError. */
export async function exchange<Result>(
  url: URL,
  { headers, body, ...limit }: HttpRequest,
  read: (response: IncomingMessage) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await withinLimit(limit, async (signal) => {
      const socket = await connectToServer(url, signal);
      signal.addEventListener('abort', () => socket.destroy());
      return new Promise((resolve, reject) => {
        const request = requestOver(socket, url, { method: body === undefined ? 'GET' : 'POST', headers });
        request.on('response', (response) => Promise.resolve(response).then(read).then(resolve, reject));
        request.on('error', reject).end(body);
      });
    });
  } catch (error) {
    if (error instanceof TocsinError) throw error;
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    throw new TocsinError(`the request failed (${withHint(code)})`);
  }
}
