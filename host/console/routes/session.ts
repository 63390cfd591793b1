// Signing in and out.

import type { FastifyInstance, FastifyReply } from 'fastify';
import { table, text } from '../../config/fields.js';
import type { Scope } from '../credentials.js';
import { cookieName, needs, secretsOf } from '../guard.js';
import { type Logins, SESSION_SECONDS } from '../logins.js';
import { checked } from '../refusal.js';

export interface Session {
  /** Null with no login. */
  scope: Scope | null;
  mayRead: boolean;
  hasPassword: boolean;
}

/** The longest that browsers keep a cookie. */
const KIOSK_SECONDS = 400 * 86_400;
const LOGIN = table({ password: text('text', /^/) });

/** A browser source has one address, so the crawl's options ride on its login. */
function kioskPage({ key, to, ...options }: Record<string, unknown>): string {
  const query = new URLSearchParams(Object.entries(options).map(([name, value]) => [name, String(value)]));
  return `${to === 'crawl' ? '/crawl' : '/display'}${query.size ? `?${query}` : ''}`;
}

export function sessionRoutes(app: FastifyInstance, logins: Logins, hasTls: boolean): void {
  const setCookie = (
    reply: FastifyReply,
    secret: string,
    seconds: number,
    holder: 'operator' | 'display' = 'operator',
  ) => {
    const isSecure = hasTls || reply.request.headers.origin?.startsWith('https:');
    const flags = `Path=/; Max-Age=${seconds}; HttpOnly; SameSite=Strict${isSecure ? '; Secure' : ''}`;
    return reply.header('set-cookie', `${cookieName(reply.request, holder)}=${secret}; ${flags}`);
  };

  // A HEAD, as from a link checker, must not use the link up.
  app.get<{ Querystring: Record<string, unknown> }>(
    '/login',
    { ...needs('public'), exposeHeadRoute: false },
    (request, reply) => {
      const [key, { address, identity }] = [String(request.query.key ?? ''), request.caller];
      const secret = logins.withLink(key, address);
      if (secret) return setCookie(reply, secret, SESSION_SECONDS).redirect('/', 303);
      // A kiosk has no keyboard, and must outlast a restart. Only the weakest kind of token may stand in an address.
      if (logins.identify(key, address)?.scope === 'display')
        return setCookie(reply, key, KIOSK_SECONDS, 'display').redirect(kioskPage(request.query), 303);
      return reply.redirect(identity?.scope === 'full' ? '/' : '/#link-used', 303);
    },
  );

  app.get('/api/session', needs('public'), ({ caller }): Session => {
    logins.refresh();
    return {
      scope: caller.identity?.scope ?? null,
      mayRead: caller.rights.includes('read'),
      hasPassword: logins.hasPassword,
    };
  });

  app.post('/api/session', needs('public'), async ({ body, caller }, reply) => {
    const secret = await logins.withPassword(checked(LOGIN, body).password, caller.address);
    return setCookie(reply, secret, SESSION_SECONDS).code(204).send();
  });

  app.delete('/api/session', needs('public'), (request, reply) => {
    for (const secret of secretsOf(request)) logins.end(secret, request.caller.address);
    return setCookie(reply, '', 0).code(204).send();
  });
}
