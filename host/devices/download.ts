// Fetches from an address that a stranger chose. Only HTTP and HTTPS are spoken, and each connection, after every
// redirect, goes to the very addresses that were checked, so a name cannot answer one thing and then another.

import { lookup } from 'node:dns';
import type { IncomingMessage } from 'node:http';
import { isIP, type LookupFunction } from 'node:net';
import type { ByteSource } from '../audio/byte-source.js';
import { quote } from '../cap/limits.js';
import { TocsinError } from '../errors.js';
import { connectToServer } from './connect.js';
import { requestOver, withHint } from './http.js';
import { acceptIcy, withoutTitles } from './icy.js';
import { isPublicAddress } from './public-address.js';

export interface DownloadPolicy {
  /** Hosts that may have private addresses, by name or address as a URL writes them; or `true` for every host. */
  allowPrivate?: boolean | readonly string[];
  /** The default is 32 MB, which holds two minutes of 48 kHz stereo WAV. */
  maxBytes?: number;
}

interface DownloadOptions extends DownloadPolicy {
  /** Asks a stream for its titles. */
  onTitle?(title: string): void;
}

export interface Download extends ByteSource {
  /** After any redirects. */
  url: URL;
  contentType?: string;
}

export const DEFAULT_MAX_BYTES = 32 * 1024 * 1024;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

const bare = (host: string): string => host.replace(/^\[|\]$/g, '').toLowerCase();

function privateAddress(host: string): TocsinError {
  return new TocsinError(`${quote(host)} has a private address, and is not among the private hosts that are allowed`);
}

/** A resolver that fails a name if any of its addresses is private. */
export function publicOnly(resolve: typeof lookup): LookupFunction {
  return (host, options, done) =>
    resolve(host, { ...options, all: true }, (error, found) => {
      const first = found?.[0];
      if (error || !first) done(error ?? new TocsinError(`${quote(host)} has no address`), '');
      else if (!found.every(({ address }) => isPublicAddress(address))) done(privateAddress(host), '');
      else if (options.all) done(null, found);
      else done(null, first.address, first.family);
    });
}

async function request(
  url: URL,
  { allowPrivate, onTitle }: DownloadOptions,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  if (url.protocol !== 'http:' && url.protocol !== 'https:') {
    throw new TocsinError(`only http and https are downloaded, not ${quote(url.protocol)}`);
  }
  const host = bare(url.hostname);
  const allowed = Array.isArray(allowPrivate) ? allowPrivate.map(bare).includes(host) : allowPrivate === true;
  // Node looks up names only. URL has already turned forms such as 0x7f.1 into dotted decimal.
  if (!allowed && isIP(host) && !isPublicAddress(host)) throw privateAddress(host);
  const headers = { 'user-agent': 'tocsin', 'accept-encoding': 'identity', ...(onTitle && { 'icy-metadata': '1' }) };
  const socket = await connectToServer(url, signal, allowed ? undefined : publicOnly(lookup));
  acceptIcy(socket);
  return new Promise((resolve, reject) =>
    requestOver(socket, url, { headers, signal }).on('response', resolve).on('error', reject).end(),
  );
}

async function follow(address: string, policy: DownloadOptions, signal: AbortSignal) {
  let url: URL | undefined;
  let next = address;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (!URL.canParse(next, url)) throw new TocsinError(`${quote(next)} is not a web address`);
    url = new URL(next, url);
    const response = await request(url, policy, signal);
    const { statusCode = 0, headers } = response;
    if (statusCode === 200) return { response, url };
    response.destroy();
    if (!REDIRECTS.includes(statusCode) || !headers.location)
      throw new TocsinError(`the server answered ${statusCode}`);
    next = headers.location;
  }
  throw new TocsinError(`the server redirected more than ${MAX_REDIRECTS} times`);
}

function explain(error: unknown, signal: AbortSignal): unknown {
  if (signal.aborted) return signal.reason;
  if (error instanceof TocsinError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  return new TocsinError(`the connection failed (${code ? withHint(code) : quote(message)})`);
}

/** The body as it arrives. Aborting `signal` ends it at any stage, with the signal's reason as the error. */
export async function openDownload(address: string, policy: DownloadOptions, signal: AbortSignal): Promise<Download> {
  const { maxBytes = DEFAULT_MAX_BYTES, onTitle } = policy;
  const fail = (error: unknown): never => {
    throw explain(error, signal);
  };
  const { response, url } = await follow(address, policy, signal).catch(fail);
  const spacingBytes = Math.floor(Number(response.headers['icy-metaint']));
  const body = onTitle && spacingBytes > 0 ? withoutTitles(response, spacingBytes, onTitle) : response;
  const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]();
  let unread: Uint8Array = new Uint8Array(0);
  let receivedBytes = 0;
  return {
    url,
    contentType: response.headers['content-type'],
    sizeBytes: Number(response.headers['content-length']) || undefined,
    async read(target) {
      if (!unread.length) {
        const chunk = await chunks.next().catch(fail);
        // A body that runs until the connection closes would otherwise seem whole when it is aborted.
        signal.throwIfAborted();
        if (chunk.done) return 0;
        unread = chunk.value;
        receivedBytes += unread.length;
        if (receivedBytes > maxBytes) throw tooLarge(maxBytes);
      }
      const part = unread.subarray(0, target.length);
      target.set(part);
      unread = unread.subarray(part.length);
      return part.length;
    },
    close: () => response.destroy(),
  };
}

export function tooLarge(maxBytes: number): TocsinError {
  return new TocsinError(`it is larger than the limit of ${maxBytes} bytes`);
}
