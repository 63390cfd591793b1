// What a source says to an Icecast 2.4 or later server. No error holds the password, or any words of the server's.
//
//   PUT /MOUNT, with a login and ice- headers; the server answers 100 or 200, and then takes bare audio forever
//   GET /admin/metadata?mode=updinfo&mount=/MOUNT&song=TITLE, on another connection, with the same login

import type { Socket } from 'node:net';
import { TocsinError } from '../../errors.js';
import { connectToServer } from '../connect.js';
import { exchange, withHint } from '../http.js';

export interface Mount {
  url: URL;
  /** The value of the Authorization header. */
  login: string;
}

const SERVER_REMEDY = 'Check the server and the network.';

const ANSWER_MS = 5000;
const MAX_ANSWER_BYTES = 4096;
const REFUSALS: Record<string, string> = {
  401: 'refused the login. Check username and password',
  403: 'refused the stream: another source has the mount, or it allows no more. Check its list of sources',
  409: 'has another source on the mount. Stop that one, or choose another mount',
};

const cannotReach = ({ host }: URL, { code = 'closed' }: { code?: string } = {}): TocsinError =>
  new TocsinError(`The connection to Icecast at ${host} failed (${withHint(code)}). ${SERVER_REMEDY}`);

export const hasStalled = ({ host }: URL): TocsinError =>
  new TocsinError(`Icecast at ${host} has stopped taking audio, or takes it too slowly. ${SERVER_REMEDY}`);

function refusalOf({ host }: URL, status: string): TocsinError {
  const refusal = REFUSALS[status] ?? `answered ${status}. Check that the address is an Icecast server's`;
  return new TocsinError(`The server at ${host} ${refusal}.`);
}

const connect = (url: URL, signal: AbortSignal): Promise<Socket> =>
  connectToServer(url, signal).catch((error) => Promise.reject(cannotReach(url, error)));

/**
 * Resolves when the server is ready for audio, and `lost` rejects when it no longer is. Node's own client would send
 * the audio in chunks, which 2.4 passes on.
 */
export async function openMount(
  { url, login }: Mount,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<{ socket: Socket; lost: Promise<never> }> {
  const socket = await connect(url, signal);
  signal.addEventListener('abort', () => socket.destroy());
  // Icecast 2.5 says nothing at all to a source that does not expect 100.
  const all = { Host: url.host, Authorization: login, 'User-Agent': 'tocsin', Expect: '100-continue', ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value.replace(/\p{Cc}/gu, ' ')}\r\n`);
  socket.write(`PUT ${url.pathname} HTTP/1.1\r\n${lines.join('')}\r\n`);
  return new Promise((resolve, reject) => {
    let answer = '';
    const lost = new Promise<never>((_, lose) => {
      socket.on('error', (error) => lose(cannotReach(url, error as NodeJS.ErrnoException)));
      socket.on('close', () => lose(cannotReach(url)));
      socket.on('data', (bytes: Buffer) => {
        answer = (answer + bytes.toString('latin1')).slice(0, MAX_ANSWER_BYTES);
        if (!answer.includes('\n')) return;
        // A refusal can follow the 100.
        const status = [...answer.matchAll(/^HTTP\/1\.\d (\d{3})/gm)].at(-1)?.[1] ?? 'nothing known';
        if (status === '100' || status === '200') resolve({ socket, lost });
        else lose(refusalOf(url, status));
      });
    });
    lost.catch(reject);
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

/** Rejects if the server is out of reach or refuses the login. It takes no mount, and changes no title. */
export async function tryLogin({ url, login }: Mount, signal: AbortSignal): Promise<number | undefined> {
  const path = `/admin/metadata?mode=updinfo&mount=${encodeURIComponent(url.pathname)}`;
  const status = await statusOf(new URL(path, url), { authorization: login }, signal);
  if (status === 401) throw refusalOf(url, '401');
  if (!status) (await connect(url, signal)).destroy();
  return status;
}
