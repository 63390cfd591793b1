// Runs before any body is read: is the request meant for this server, does it come from its own page, and may its
// sender do this?

import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { ConsoleConfig } from '../config/console.js';
import { addressCheck, hostCheck, hostOf, isLoopback } from './addresses.js';
import type { Scope } from './credentials.js';
import { RateLimit } from './limits.js';
import type { Identity, Logins } from './logins.js';
import { Refusal } from './refusal.js';

export type Right = 'public' | 'viewWea' | 'workWea' | 'read' | 'control';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** `control` unless the route says otherwise. */
    needs?: Right;
  }
  interface FastifyRequest {
    caller: { address: string; identity?: Identity; rights: Right[]; by: string };
  }
}

export const needs = (right: Right) => ({ config: { needs: right } });

const RIGHTS: Record<Scope, Right[]> = {
  full: ['viewWea', 'workWea', 'read', 'control'],
  read: ['viewWea', 'read'],
  display: ['viewWea', 'workWea'],
};
const LOGIN_CHECK_MS = 250;
const PROXY_HEADERS = ['forwarded', 'x-forwarded-for', 'x-forwarded-host', 'x-real-ip'];

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; media-src 'self' blob:; " +
    "connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'; " +
    "require-trusted-types-for 'script'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

/**
 * Cookies ignore ports, so two stations on one machine need a name each. A display token has a cookie of its own, so
 * that it stands beside an operator's login and does not replace it.
 */
export const cookieName = (request: FastifyRequest, holder: 'operator' | 'display'): string =>
  `tocsin-${request.socket.localPort}${holder === 'display' ? '-display' : ''}`;

const cookieOf = (request: FastifyRequest, holder: 'operator' | 'display'): string | undefined =>
  new RegExp(`(?:^|; *)${cookieName(request, holder)}=([\\w-]+)`).exec(request.headers.cookie ?? '')?.[1];

/** What a request offers as its login, the strongest first. */
export function secretsOf(request: FastifyRequest): string[] {
  const bearer = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  return bearer ? [bearer] : [cookieOf(request, 'operator') ?? [], cookieOf(request, 'display') ?? []].flat();
}

/** An answer that goes on, such as a monitor's audio, must not outlast the login that asked for it. */
function endWithLogin({ raw }: FastifyReply, isSignedIn: () => boolean): void {
  const timer = setInterval(() => isSignedIn() || raw.destroy(), LOGIN_CHECK_MS).unref();
  raw.on('close', () => clearInterval(timer));
}

/** A link from elsewhere may open a page, and no more. Programs send neither header. */
function isCrossSite({ method, headers, routeOptions }: FastifyRequest): boolean {
  const { origin, host = '', 'sec-fetch-site': site = 'none' } = headers;
  if (origin !== undefined && origin.replace(/^https?:\/\//, '').toLowerCase() !== host.toLowerCase()) return true;
  const opensPage =
    method === 'GET' && routeOptions.config.needs === 'public' && headers['sec-fetch-mode'] === 'navigate';
  return site !== 'none' && site !== 'same-origin' && !opensPage;
}

/** Where a server listens, and whom it answers. */
export interface Listening {
  host: string;
  settings: Pick<ConsoleConfig, 'hosts' | 'allow'>;
  tls?: { cert: string; key: string };
}

export function guard(app: FastifyInstance, { host: listenHost, settings }: Listening, logins: Logins): void {
  const isOurs = hostCheck([listenHost, ...(settings.hosts ?? [])]);
  const isAllowed = addressCheck(settings.allow);
  // Each change costs the station a synced write.
  const changes = new RateLimit(20, 200);
  app.decorateRequest('caller');
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    const { headers, method, socket, routeOptions } = request;
    const address = (socket.remoteAddress ?? 'nowhere').replace(/^::ffff:/, '');
    if (!isAllowed(address)) {
      reply.header('connection', 'close');
      throw new Refusal(403, `The console does not answer ${address}. Add the address to console.allow.`);
    }
    const host = hostOf(headers.host);
    if (!isOurs(host))
      throw new Refusal(
        403,
        'The console does not answer to that name. Use its address, or add the name to console.hosts.',
      );
    if (isCrossSite(request)) throw new Refusal(403, "Another site sent this request. Use the console's own page.");

    // A proxy on this machine connects from loopback on behalf of anyone.
    const isLocal = isLoopback(address) && isLoopback(host) && !PROXY_HEADERS.some((name) => name in headers);
    const secret = secretsOf(request).find((each) => logins.identify(each, address));
    const identity = secret ? logins.identify(secret, address) : undefined;
    const rights: Right[] = [
      'public',
      ...(isLocal ? RIGHTS.read : []),
      ...((identity && RIGHTS[identity.scope]) ?? []),
    ];
    request.caller = { address, identity, rights, by: identity?.name ?? address };

    const right = request.is404 ? 'public' : (routeOptions.config.needs ?? 'control');
    if (!rights.includes(right)) {
      // A browser that has only a display's cookie is asked to sign in.
      if (identity && headers.authorization)
        throw new Refusal(403, `A ${identity.scope} token may not do this. Sign in, or use a full token.`);
      reply.header('www-authenticate', 'Bearer');
      throw new Refusal(
        401,
        'This needs a login. Sign in, or send a token from `tocsin access token` as "Authorization: Bearer TOKEN".',
      );
    }
    if (secret && right !== 'public' && method === 'GET')
      endWithLogin(reply, () => Boolean(logins.identify(secret, address)));
    const isChange = right !== 'public' && method !== 'GET' && method !== 'HEAD';
    if (isChange && changes.take(secret ?? '', performance.now()))
      throw new Refusal(429, 'Too many changes at once. Make at most five a second.', { retryAfterSeconds: 1 });
  });
}
