// One HTTP request to an address that the operator chose. No error names more of it than its host, because paths and
// queries hold PINs and tokens.

import { request as httpRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { TocsinError } from '../errors.js';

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

/** Resolves with what `read` makes of the answer, and then closes the connection. Fails with a TocsinError. */
export async function exchange<Result>(
  url: URL,
  { headers, body, timeoutMs, signal }: HttpRequest,
  read: (response: IncomingMessage) => Result | Promise<Result>,
): Promise<Result> {
  let cleanUp = () => {};
  try {
    signal?.throwIfAborted();
    return await new Promise((resolve, reject) => {
      const options = { method: body === undefined ? 'GET' : 'POST', headers, agent: false };
      const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options);
      const late = () => reject(new TocsinError(`no whole answer came within ${timeoutMs / 1000} s`));
      const timer = setTimeout(late, timeoutMs);
      signal?.addEventListener('abort', reject);
      cleanUp = () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', reject);
        request.destroy();
      };
      request.on('response', (response) => Promise.resolve(response).then(read).then(resolve, reject));
      request.on('error', reject).end(body);
    });
  } catch (error) {
    if (error instanceof TocsinError) throw error;
    if (signal?.aborted) throw new TocsinError('it was cancelled');
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    throw new TocsinError(`the request failed (${withHint(code)})`);
  } finally {
    cleanUp();
  }
}
