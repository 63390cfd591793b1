// Sends a notice through a mail server.

import { createTransport } from 'nodemailer';
import type { HookResult } from '../hooks/hook.js';
import { withHint } from '../http.js';
import type { Notice, NoticeTarget, SendOptions } from './notice.js';

export async function mailNotice(
  target: NoticeTarget,
  notice: Notice,
  { timeoutMs, signal }: SendOptions,
): Promise<HookResult> {
  const url = new URL(target.url);
  const { to = [], user = decodeURIComponent(url.username), password = decodeURIComponent(url.password) } = target;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const secure = url.protocol === 'smtps:';
  const isLocal = /^(localhost|127(\.\d+){3}|::1)$/.test(host);
  const transport = createTransport({
    ...{ host, secure, port: Number(url.port) || (secure ? 465 : 587) },
    ...(user && { auth: { user, pass: password } }),
    // A password never crosses a network in the clear. A server on this machine seldom has a good certificate.
    requireTLS: Boolean(user) && !isLocal,
    ignoreTLS: isLocal,
    ...{ connectionTimeout: timeoutMs, greetingTimeout: timeoutMs, socketTimeout: timeoutMs, dnsTimeout: timeoutMs },
  });
  const { title, body, urgency, audio } = notice;
  const stopped = new Promise<never>((_, reject) => signal?.addEventListener('abort', () => reject(signal.reason)));
  try {
    const sending = transport.sendMail({
      from: { name: 'Tocsin', address: target.from ?? (user.includes('@') ? user : (to[0] ?? '')) },
      ...{ to, subject: title, text: body, priority: urgency === 'urgent' ? 'high' : urgency },
      headers: { 'Auto-Submitted': 'auto-generated' },
      attachments: audio && [{ filename: audio.name, content: Buffer.from(audio.bytes), contentType: 'audio/wav' }],
    });
    await Promise.race([sending, stopped]);
    return { ok: true };
  } catch (error) {
    const { message, responseCode = 0 } = error as Error & { responseCode?: number };
    // RFC 5321 4.2.1: a reply in the 500s is permanent.
    return { ok: false, reason: withHint(message), isFinal: responseCode >= 500 };
  } finally {
    transport.close();
  }
}
