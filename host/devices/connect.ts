// Opens a TCP connection to a host that may have several addresses, by racing them (RFC 8305). Node tries them in turn
// and abandons each after 250 ms, so a slow IPv4 link fails whenever the last address is an unreachable IPv6 one.

import dns, { type LookupAddress } from 'node:dns';
import { connect, isIP, type LookupFunction, type Socket } from 'node:net';
import { connect as connectTls, type SecureContextOptions } from 'node:tls';

export interface Endpoint {
  host: string;
  port: number;
  /** In place of the system's resolver. */
  lookup?: LookupFunction;
}

const HEAD_START_MS = 250;
/** These say only that this machine has no route for an address's family, so any other failure explains more. */
const NO_ROUTE = ['ENETUNREACH', 'EHOSTUNREACH', 'EADDRNOTAVAIL', 'EAFNOSUPPORT'];

/** A URL's host, without the brackets of an IPv6 address. */
export const hostOf = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, '');

/** The resolver's first choice leads, and the two families then alternate. */
function alternated(found: LookupAddress[]): string[] {
  const preferred = found.filter(({ family }) => family === found[0]?.family);
  const others = found.filter((each) => !preferred.includes(each));
  return found.flatMap((_, at) => [preferred[at]?.address ?? [], others[at]?.address ?? []].flat());
}

/** `signal` ends only the connecting. The socket is then the caller's, and an error on it throws nothing. */
export function openSocket({ host, port, lookup }: Endpoint, signal: AbortSignal): Promise<Socket> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const racing = new Set<Socket>();
    const failures: NodeJS.ErrnoException[] = [];
    let timer: NodeJS.Timeout | undefined;
    const finish = (outcome: { winner: Socket } | { error: unknown }) => {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
      if ('winner' in outcome) racing.delete(outcome.winner);
      for (const socket of racing) socket.destroy();
      racing.clear();
      if ('winner' in outcome) resolve(outcome.winner);
      else reject(outcome.error);
    };
    const abort = () => finish({ error: signal.reason });
    const tryNext = (waiting: string[]) => {
      clearTimeout(timer);
      const address = waiting.shift();
      if (!address) {
        if (!racing.size) finish({ error: failures.find(({ code = '' }) => !NO_ROUTE.includes(code)) ?? failures[0] });
        return;
      }
      const socket = connect({ host: address, port }, () => finish({ winner: socket }));
      racing.add(socket);
      socket.on('error', (error) => {
        if (!racing.delete(socket)) return;
        failures.push(error);
        tryNext(waiting);
      });
      timer = setTimeout(tryNext, HEAD_START_MS, waiting);
    };
    if (!(port >= 0 && port <= 65_535)) throw new RangeError(`${port} is not a port`);
    signal.addEventListener('abort', abort);
    if (isIP(host)) return tryNext([host]);
    (lookup ?? (dns.lookup as LookupFunction))(host, { all: true, hints: dns.ADDRCONFIG }, (error, found) => {
      if (error) finish({ error });
      else if (!signal.aborted) tryNext(alternated(found as LookupAddress[]));
    });
  });
}

/** TLS over an open socket. The server's certificate must name `host`. */
export const secured = (socket: Socket, host: string, options?: SecureContextOptions): Socket =>
  connectTls({ ...options, socket, host, servername: isIP(host) ? undefined : host }).on('error', () => {});

export const usualPortOf = ({ protocol }: URL): number => (protocol === 'https:' ? 443 : 80);

/** A connection to a web server, with TLS if its address is https. */
export async function connectToServer(url: URL, signal: AbortSignal, lookup?: LookupFunction): Promise<Socket> {
  const host = hostOf(url);
  const socket = await openSocket({ host, port: Number(url.port) || usualPortOf(url), lookup }, signal);
  return url.protocol === 'https:' ? secured(socket, host) : socket;
}
