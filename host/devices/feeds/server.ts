// A polite client for one address of a CAP server. It never leaves that server, whatever the answers say.

import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { MAX_CAP_BYTES, quote } from '../../cap/limits.js';
import { type CapFeed, readCapFeed } from '../../cap/read.js';
import { TocsinError } from '../../errors.js';
import { exchange } from '../http.js';
import { isUnreadable, type PollContext } from './poller.js';

export interface Answer {
  /** Empty if the server answered "not modified". */
  body: Buffer;
  status: number;
  headers: IncomingHttpHeaders;
}

export class Refused extends TocsinError {
  readonly status: number;

  constructor(status: number, hint = '') {
    super(`the server answered ${status}${hint}`);
    this.status = status;
  }
}

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
/** A server is obeyed only so far: a mistaken header must not silence the feed for hours. */
const MAX_RETRY_AFTER_MS = 300_000;
const MAX_FRESH_MS = 120_000;

async function readBody(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let totalBytes = 0;
  for await (const chunk of response) {
    totalBytes += chunk.length;
    if (totalBytes > MAX_CAP_BYTES) throw new TocsinError('the answer is over 16 MB');
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  if (response.headers['content-encoding'] !== 'gzip') return body;
  return promisify(gunzip)(body, { maxOutputLength: MAX_CAP_BYTES }).catch(() => {
    throw new TocsinError('the compressed answer is damaged or over 16 MB');
  });
}

async function readAnswer(response: IncomingMessage): Promise<Answer> {
  const { statusCode: status = 0, headers } = response;
  const none = Buffer.alloc(0);
  if (status === 400) return { status, headers, body: await readBody(response).catch(() => none) };
  return { status, headers, body: status === 200 ? await readBody(response) : none };
}

/** api.weather.gov says which parameter it refuses, and why. */
function complaintIn({ body }: Answer): string {
  try {
    const { parameterErrors = [], detail } = JSON.parse(body.toString());
    const [{ parameter, message } = { message: detail }] = parameterErrors;
    if (typeof message !== 'string') return '';
    const name = typeof parameter === 'string' ? ` for ${quote(parameter.replace(/^query\./, ''))} in the query` : '';
    return `${name}: ${quote(message, 200)}`;
  } catch {
    return '';
  }
}

/** RFC 9110 10.2.3: seconds, or a date, which is read against the server's clock since ours may be wrong. */
function retryAfterMs({ 'retry-after': value = '', date = '' }: IncomingHttpHeaders): number {
  const waitMs = /^\d+$/.test(value) ? 1000 * Number(value) : Date.parse(value) - (Date.parse(date) || Date.now());
  return Math.min(waitMs || 0, MAX_RETRY_AFTER_MS);
}

/** RFC 9111 4.2: how much longer an answer stays fresh. */
export function freshMs({ headers }: Answer): number {
  const maxAge = Number(/(?:^|[ ,])max-age=(\d+)/i.exec(headers['cache-control'] ?? '')?.[1] ?? 0);
  return Math.min(1000 * (maxAge - (Number(headers.age) || 0)), MAX_FRESH_MS);
}

/** An address as it may be logged: with no password and no query. */
export const logged = (url: URL): string => url.origin + url.pathname;

export class Server {
  readonly #base: URL;
  readonly #headers: OutgoingHttpHeaders;
  readonly #context: PollContext;
  #notBeforeMs = 0;

  constructor(base: URL, headers: OutgoingHttpHeaders, context: PollContext) {
    this.#base = base;
    this.#headers = { 'user-agent': 'tocsin', 'accept-encoding': 'gzip', ...headers };
    this.#context = context;
  }

  /** The base address with `path` added. */
  at(path: string): URL {
    const url = new URL(this.#base);
    url.pathname = url.pathname.replace(/\/+$/, '') + path;
    return url;
  }

  /** A link from an answer, if it stays on this server. A move from HTTP to HTTPS does. */
  own(link: string, from: URL): URL | undefined {
    const url = URL.canParse(link, from) ? new URL(link, from) : undefined;
    const secured = url?.protocol === 'https:' && url.host === from.host;
    return secured || url?.origin === from.origin ? url : undefined;
  }

  async get(address: URL, headers: OutgoingHttpHeaders = {}): Promise<Answer> {
    if (performance.now() < this.#notBeforeMs) throw new TocsinError('the server asked for a pause');
    const { timeoutMs, signal } = this.#context;
    const request = { headers: { ...this.#headers, ...headers }, timeoutMs, signal };
    for (let url = address, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const answer = await exchange(url, request, readAnswer);
      const { status, headers: given } = answer;
      if (status === 200 || status === 304) return answer;
      if (!REDIRECTS.includes(status) || !given.location) {
        this.#notBeforeMs = Math.max(this.#notBeforeMs, performance.now() + retryAfterMs(given));
        throw new Refused(status, complaintIn(answer));
      }
      const next = this.own(given.location, url);
      if (!next) throw new TocsinError('the server redirected to another; if that one is right, give its address');
      url = next;
    }
    throw new TocsinError(`the server redirected more than ${MAX_REDIRECTS} times`);
  }

  /** Throws for an answer with nothing readable in it, such as a captive portal's page. */
  read({ body }: Answer): CapFeed {
    const feed = readCapFeed(body, this.#context);
    const [first] = feed.entries;
    if (first?.kind === 'fault' && !feed.links.length && feed.entries.every(isUnreadable)) {
      throw new TocsinError(`the answer is not CAP: ${quote(first.reason, 200)}`);
    }
    return feed;
  }
}
