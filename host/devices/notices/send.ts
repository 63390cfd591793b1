// Sends one notice, once. An alert's text is someone else's, so it is made harmless here, whatever the service.

import { reasonOf } from '../device.js';
import type { HookResult } from '../hooks/hook.js';
import { type NoticeTarget, SERVICES, type SendNotice } from './notice.js';
import { cut } from './service.js';

const MAX_BODY_LENGTH = 8000;
const MAX_REASON_LENGTH = 300;
const MIN_SECRET_LENGTH = 4;

/** A word joiner, which does not show, breaks up whatever a chat would take for a mention. */
const harmless = (text: string): string =>
  Buffer.from(text)
    .toString()
    .replace(/(?!\n)[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu, ' ')
    .replace(/(?<![a-z\d])@(?=\w)|@(?=everyone|here)|<(?=[@!#])/gi, '$&\u2060');

/** A server may quote the request in its complaint. */
function withoutSecrets(reason: string, { url, token, user, password }: NoticeTarget): string {
  const host = /^(?:https?|smtps?):\/\/(?:[^/]*@)?([^/?#]*)/i.exec(url)?.[1] ?? '';
  const parts = url
    .slice(url.indexOf('//'))
    .replace(host, '/')
    .split(/[/?&=@:]/);
  const secrets = [url, token, user, password, ...parts].filter((each = '') => each.length >= MIN_SECRET_LENGTH);
  const words = secrets
    .reduce<string>((rest, secret = '') => rest.replaceAll(secret, '…'), reason)
    .replace(/[\s\p{Cc}]+/gu, ' ');
  return `${host && `${host}: `}${cut(words, MAX_REASON_LENGTH).replace(/\.$/, '')}`;
}

export const sendNotice: SendNotice = async (target, notice, options) => {
  const title = harmless(notice.title).replace(/\s+/g, ' ');
  const body = cut(harmless(notice.body), MAX_BODY_LENGTH);
  const short = notice.short && harmless(notice.short).replace(/\s+/g, ' ');
  const result = await SERVICES[target.service]
    .send(target, { ...notice, title, body, short }, options)
    .catch((error): HookResult => ({ ok: false, reason: reasonOf(error) }));
  return result.ok ? result : { ...result, reason: withoutSecrets(result.reason, target) };
};
