// How a browser on another machine gets into a unit's first-run page: by the code on the unit's card.

import type { FastifyInstance } from 'fastify';
import { table, text } from '../../config/fields.js';
import { digest } from '../credentials.js';
import { needs } from '../guard.js';
import { LoginAttempts } from '../limits.js';
import type { Logins } from '../logins.js';
import { checked, Refusal } from '../refusal.js';

const CODE = table({ code: text('text', /^/) });

/** It may be typed in either case, with or without its hyphens. */
const digestOf = (code: string): string =>
  digest(
    code
      .normalize('NFKC')
      .toUpperCase()
      .replace(/[^A-Z\d]/g, ''),
  );

/** The right code is answered with the one-time link. */
export function codeRoute(app: FastifyInstance, logins: Logins, code: string): void {
  const attempts = new LoginAttempts();
  app.post('/api/setup/code', needs('public'), ({ body, caller: { address } }) => {
    const given = checked(CODE, body).code;
    const retryAfterSeconds = Math.ceil(attempts.waitMs(address, performance.now()) / 1000);
    if (retryAfterSeconds)
      throw new Refusal(429, `Too many attempts. Try again in ${retryAfterSeconds} s.`, { retryAfterSeconds });
    attempts.begin(address, performance.now());
    if (digestOf(given) !== digestOf(code))
      throw new Refusal(
        401,
        "That is not the code. It is in tocsin-status.txt on the unit's card, or in a container's log.",
      );
    attempts.succeed(address);
    return { path: `/login?key=${logins.linkKey}` };
  });
}
