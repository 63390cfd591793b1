// What a source says to an Icecast 2.4 or later server. No error holds the password, or any words of the server's.
//
//   PUT /MOUNT, with a login and ice- headers; the server answers 200, and then takes bare audio for ever
//   GET /admin/metadata?mode=updinfo&mount=/MOUNT&song=TITLE, on another connection, with the same login

import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { TocsinError } from '../../errors.js';
import { exchange, withHint } from '../http.js';

export interface Mount {
  url: URL;
  /** The value of the Authorization header. */
  login: string;
}

export const SERVER_REMEDY = 'Check the server and the network.';

const ANSWER_MS = 5000;
const MAX_ANSWER_BYTES = 4096;
const REFUSALS: Record<string, string> = {
  401: 'refused the login. Check username and password',
  403: 'refused the stream: another source has the mount, or it allows no more. Check its list of sources',
  409: 'has another source on the mount. Stop that one, or choose another mount',
};

export const cannotReach = ({ host }: URL, { code = 'closed' }: { code?: string } = {}): TocsinError =>
  new TocsinError(`The connection to Icecast at ${host} failed (${withHint(code)}). ${SERVER_REMEDY}`);

/** Resolves when the server is ready for audio. Node's own client would send that in chunks, which 2.4 passes on. */
export function openMount(
  { url, login }: Mount,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<Socket> {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const socket =
    url.protocol === 'https:'
      ? connectTls({ host, port: Number(url.port || 443), servername: isIP(host) ? undefined : host })
      : connect({ host, port: Number(url.port || 80) });
  signal.addEventListener('abort', () => socket.destroy());
  const all = { Host: url.host, Authorization: login, 'User-Agent': 'tocsin', ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value.replace(/\p{Cc}/gu, ' ')}\r\n`);
  socket.write(`PUT ${url.pathname} HTTP/1.1\r\n${lines.join('')}\r\n`);
  return new Promise((resolve, reject) => {
    let answer = '';
    socket.on('error', (error) => reject(cannotReach(url, error as NodeJS.ErrnoException)));
    socket.on('close', () => reject(cannotReach(url)));
    socket.on('data', (bytes: Buffer) => {
      answer = (answer + bytes.toString('latin1')).slice(0, MAX_ANSWER_BYTES);
      if (!answer.includes('\n')) return;
      const status = /^HTTP\/1\.\d (\d{3})/.exec(answer)?.[1] ?? 'nothing known';
      const refusal = REFUSALS[status] ?? `answered ${status}. Check that the address is an Icecast server's`;
      if (status === '200') resolve(socket);
      else reject(new TocsinError(`The server at ${url.host} ${refusal}.`));
    });
  });
}

/** Undefined if the server does not answer. */
function statusOf(url: URL, headers: Record<string, string>, signal: AbortSignal): Promise<number | undefined> {
  const request = { headers: { 'user-agent': 'tocsin', ...headers }, timeoutMs: ANSWER_MS, signal };
  return exchange(url, request, ({ statusCode }) => statusCode).catch(() => undefined);
}

export function sendTitle({ url, login }: Mount, title: string, signal: AbortSignal): Promise<number | undefined> {
  // Listeners get it as StreamTitle='TITLE';
  const song = encodeURIComponent(Buffer.from(title.replace(/\p{Cc}|(?<=');/gu, ' ')).toString());
  const query = `mode=updinfo&charset=UTF-8&mount=${encodeURIComponent(url.pathname)}&song=${song}`;
  return statusOf(new URL(`/admin/metadata?${query}`, url), { authorization: login }, signal);
}

export const askStatus = ({ url }: Mount, signal: AbortSignal): Promise<number | undefined> =>
  statusOf(new URL('/status-json.xsl', url), {}, signal);
