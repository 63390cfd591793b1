// A notice as each web service's documentation wants it. No I/O.

import type { OutgoingHttpHeaders } from 'node:http';
import type { Notice, NoticeTarget, Urgency } from './notice.js';

export interface WebRequest {
  headers?: OutgoingHttpHeaders;
  /** An object goes as JSON. */
  body: Uint8Array | FormData | URLSearchParams | object;
  /** Set in the address's query. */
  query?: Record<string, string>;
}

type Build = (notice: Notice, target: NoticeTarget) => WebRequest;

const by = <Value>(urgency: Urgency, [urgent, high, normal, low]: Value[]): Value =>
  ({ urgent, high, normal, low })[urgency] as Value;

/** Cuts at a word. `measure` gives a text's size in the service's own unit. */
export function cut(text: string, limit: number, measure = (each: string) => each.length): string {
  if (measure(text) <= limit) return text;
  let kept = [...text].slice(0, limit);
  while (measure(`${kept.join('')}…`) > limit) kept = kept.slice(0, Math.floor(kept.length * 0.98));
  return `${kept.join('').replace(/\s+\S{0,30}$/, '')}…`;
}

/** RFC 2047, which ntfy reads. It also keeps a title that itself looks like one from being decoded. */
const headerText = (text: string): string =>
  /^[ -~]*$/.test(text) && !text.includes('=?') ? text : `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;

function formOf(
  fields: Record<string, string>,
  fileField: string,
  { name, bytes }: NonNullable<Notice['audio']>,
): FormData {
  const form = new FormData();
  for (const [key, value] of Object.entries(fields)) form.set(key, value);
  form.set(fileField, new Blob([new Uint8Array(bytes)], { type: 'audio/wav' }), name);
  return form;
}

/** A message over 4,096 bytes would be made an attachment. */
const ntfy: Build = ({ title, body, urgency, audio }, { token }) => ({
  headers: {
    title: headerText(cut(title, 200)),
    priority: by(urgency, [5, 4, 3, 2]),
    ...(urgency === 'urgent' || urgency === 'high' ? { tags: by(urgency, ['rotating_light', 'warning']) } : {}),
    ...(token && { authorization: `Bearer ${token}` }),
    ...(audio
      ? { filename: audio.name, message: headerText(cut(body, 200)) }
      : { 'content-type': 'text/plain; charset=utf-8' }),
  },
  body: audio?.bytes ?? Buffer.from(cut(body, 4000, Buffer.byteLength)),
});

const DISCORD_NO_PREVIEWS = 1 << 2;
const DISCORD_SILENT = 1 << 12;

/** With `wait`, Discord answers only once it has kept the message. */
const discord: Build = ({ title, body, urgency, audio }) => {
  const plain = (text: string) => text.replace(/[\\*_~`|<>[\]]|^[#-]/gm, '\\$&');
  const message = {
    content: cut(`**${plain(title)}**\n${plain(body)}`, 2000),
    allowed_mentions: { parse: [] },
    flags: DISCORD_NO_PREVIEWS | (urgency === 'low' ? DISCORD_SILENT : 0),
  };
  return {
    query: { wait: 'true' },
    body: audio ? formOf({ payload_json: JSON.stringify(message) }, 'files[0]', audio) : message,
  };
};

/** Every mention and link of Slack's is between angle brackets. It has no priorities. */
const slack: Build = ({ title, body }) => {
  const text = cut(`${title}\n${body}`, 3000).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return { body: { text, mrkdwn: false, unfurl_links: false, unfurl_media: false } };
};

/** Priority 2 sounds again each `retry` seconds, for `expire`, until it is acknowledged. */
const pushover: Build = ({ title, body, urgency }, { token = '', user = '' }) => ({
  body: new URLSearchParams({
    ...{ token, user, title: cut(title, 250), message: cut(body, 1024), priority: by(urgency, ['2', '1', '0', '-1']) },
    ...(urgency === 'urgent' && { retry: '60', expire: '600' }),
  }),
});

export const appriseType = (urgency: Urgency): string => by(urgency, ['failure', 'warning', 'info', 'info']);

const apprise: Build = ({ title, body, urgency, audio }) => {
  const fields = { title: cut(title, 250), body, type: appriseType(urgency), format: 'text' };
  return { body: audio ? formOf(fields, 'attach', audio) : fields };
};

export const REQUESTS = { ntfy, discord, slack, pushover, apprise };
