// Mail, through a server of the operator's choice. Each recipient gets a mail of their own, since a server may take it
// for one and put off another.

import { unescape as decode } from 'node:querystring';
import type { HookResult } from '../hooks/hook.js';
import type { Notice, NoticeService, SendOptions, ServiceKeys } from './service.js';

interface MailError extends Error {
  responseCode?: number;
}

const userOf = ({ url, user }: ServiceKeys): string => user ?? decode(new URL(url).username);

function senderOf(keys: ServiceKeys): string {
  const user = userOf(keys);
  return keys.from ?? (user.includes('@') ? user : (keys.to?.[0] ?? ''));
}

async function send(keys: ServiceKeys, notice: Notice, options: SendOptions): Promise<HookResult> {
  const [{ createTransport }, { hostOf, openSocket }, { withHint, withinLimit }] = await Promise.all([
    import('nodemailer'),
    import('../connect.js'),
    import('../http.js'),
  ]);
  const url = new URL(keys.url);
  const { to = [], password = decode(url.password) } = keys;
  const { title, body, urgency, audio } = notice;
  const [user, host, secure] = [userOf(keys), hostOf(url), url.protocol === 'smtps:'];
  const port = Number(url.port) || (secure ? 465 : 587);
  const isLocal = /^(localhost|127(\.\d+){3}|::1)$/.test(host);
  // A mail takes a dozen exchanges, and the time limit is meant for one.
  const limit = { ...options, timeoutMs: 3 * options.timeoutMs };
  try {
    return await withinLimit(limit, async (signal): Promise<HookResult> => {
      const connection = await openSocket({ host, port }, signal);
      signal.addEventListener('abort', () => connection.destroy());
      const transport = createTransport({
        ...{ host, port, secure, connection, greetingTimeout: options.timeoutMs, socketTimeout: options.timeoutMs },
        ...(user && { auth: { user, pass: password } }),
        // A password never crosses a network in the clear.
        requireTLS: Boolean(user) && !isLocal,
        // A relay on this machine may insist on TLS, but seldom has a good certificate.
        ...(isLocal && { opportunisticTLS: true, tls: { rejectUnauthorized: false } }),
      });
      const { rejected } = await transport.sendMail({
        from: { name: 'Tocsin', address: senderOf(keys) },
        ...{ to, subject: title, text: body, priority: urgency === 'urgent' ? 'high' : urgency },
        headers: { 'Auto-Submitted': 'auto-generated' },
        attachments: audio && [{ filename: audio.name, content: Buffer.from(audio.bytes), contentType: 'audio/wav' }],
      });
      if (!rejected.length) return { ok: true };
      return {
        ok: false,
        isFinal: true,
        isPartial: true,
        reason: `it took the mail for the others, but not for ${rejected.join(', ')}`,
      };
    });
  } catch (error) {
    const { message, responseCode = 0 } = error as MailError;
    // RFC 5321 4.2.1: a reply in the 500s is permanent.
    return { ok: false, reason: withHint(message), isFinal: responseCode >= 500 };
  }
}

export const email: NoticeService = {
  title: 'E-mail',
  keys: {
    url: { label: 'Mail server', example: 'smtps://smtp.example.org', help: 'With a port if it is not the usual one.' },
    to: { label: 'To', example: 'me@example.org', isRequired: true },
    from: { label: 'From' },
    user: { label: 'User name' },
    password: { label: 'Mail password', isSecret: true },
  },
  address: { pattern: /^smtps?:\/\/./i, words: 'a mail server, such as "smtps://smtp.example.org"' },
  takesAudio: true,
  split: (keys) =>
    [...new Set(keys.to)].map((recipient) => ({ recipient, keys: { to: [recipient], from: senderOf(keys) } })),
  send,
};
