// ntfy. Its public server allows 250 messages a day for each address, so lesser notices leave room for warnings.

import type { HookResult } from '../hooks/hook.js';
import { cut, type NoticeService, type SendOptions, type Urgency } from './service.js';
import { ask, resultOf, WEB_ADDRESS, type WebRequest } from './web.js';

/** `reserve` is the share of the day's messages that a notice must leave for those more urgent. */
const LEVELS: Record<Urgency, { priority: number; tags?: string; reserve?: number }> = {
  urgent: { priority: 5, tags: 'rotating_light' },
  high: { priority: 4, tags: 'warning' },
  normal: { priority: 3, reserve: 0.3 },
  low: { priority: 2, reserve: 0.5 },
};
/** A message over 4,096 bytes would be made an attachment. */
const MAX_BODY_BYTES = 4000;
const MAX_HEADER_LENGTH = 200;
const PUT_OFF_MS = 15 * 60_000;
const ACCOUNT_TIMEOUT_MS = 3000;
/** ntfy's codes for the end of the day's messages, and of the day's attachments. */
const DAILY_LIMITS = [42_908, 42_905];
/** ntfy.sh bans an address that it has refused 500 times in half an hour. */
const DAILY_LIMIT_REST_MS = 60_000;

/** Servers that have answered as ntfy does, and so can be asked what is left of the day's messages. */
const known = new Set(['https://ntfy.sh']);

interface Quota {
  allowed: number;
  left: number;
  atMs: number;
}

const quotas = new Map<string, Quota>();

const loginOf = (token?: string): WebRequest['headers'] => (token ? { authorization: `Bearer ${token}` } : {});

/** RFC 2047, which ntfy reads. It also keeps a title that itself looks like one from being decoded. */
function headerText(whole: string): string {
  const text = cut(whole, MAX_HEADER_LENGTH);
  return /^[ -~]*$/.test(text) && !text.includes('=?') ? text : `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;
}

/** The server's own count is right after a restart, on a paid plan, and when others share this address. */
async function askQuota(url: URL, token: string | undefined, { signal }: SendOptions): Promise<Quota> {
  const options = { timeoutMs: ACCOUNT_TIMEOUT_MS, signal };
  const answer = await ask(new URL('v1/account', url), { headers: loginOf(token) }, options).catch(() => undefined);
  const { limits, stats } = (answer?.fields ?? {}) as Record<string, Record<string, unknown> | undefined>;
  return { allowed: Number(limits?.messages), left: Number(stats?.messages_remaining), atMs: performance.now() };
}

async function putOff(
  url: URL,
  token: string | undefined,
  reserve: number,
  options: SendOptions,
): Promise<HookResult | undefined> {
  const isShort = ({ allowed, left }: Quota) => allowed > 0 && left <= reserve * allowed;
  const key = `${url.origin} ${token}`;
  const last = quotas.get(key);
  // The count only falls until the day ends, so many notices that are waiting need not each ask for it.
  const isFresh = last && isShort(last) && performance.now() - last.atMs < DAILY_LIMIT_REST_MS;
  const quota = isFresh ? last : await askQuota(url, token, options);
  quotas.set(key, quota);
  if (!isShort(quota)) return undefined;
  const reason = `only ${quota.left} of the day's ${quota.allowed} messages are left, and they are kept for more urgent notices`;
  return { ok: false, reason, putOffMs: PUT_OFF_MS };
}

export const ntfy: NoticeService = {
  title: 'ntfy',
  keys: {
    url: {
      label: 'Topic address',
      example: 'https://ntfy.sh/TOPIC',
      help: 'Subscribe to this topic in the ntfy app. Whoever knows its name can read it.',
    },
    token: { label: 'Access token, if the server asks for one', isSecret: true },
  },
  address: { pattern: WEB_ADDRESS, words: 'a topic, such as "https://ntfy.sh/a-name-no-one-will-guess"' },
  takesAudio: true,

  async send({ url: address, token }, { title, body, urgency, audio }, options) {
    const url = new URL(address);
    // The server has no topic with a final slash.
    url.pathname = url.pathname.replace(/\/$/, '');
    const { priority, tags, reserve } = LEVELS[urgency];
    const held = reserve && known.has(url.origin) && (await putOff(url, token, reserve, options));
    if (held) return held;
    const headers = {
      ...{ ...loginOf(token), title: headerText(title), priority, ...(tags && { tags }) },
      ...(audio
        ? { filename: audio.name, message: headerText(body) }
        : { 'content-type': 'text/plain; charset=utf-8' }),
    };
    const bytes = audio?.bytes ?? Buffer.from(cut(body, MAX_BODY_BYTES, Buffer.byteLength));
    const answer = await ask(url, { headers, body: bytes }, options);
    const { event, code, error } = answer.fields;
    if (event === 'message') known.add(url.origin);
    return resultOf(answer, error, DAILY_LIMITS.includes(Number(code)) ? DAILY_LIMIT_REST_MS : 0);
  },
};
