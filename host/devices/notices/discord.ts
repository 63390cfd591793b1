// A Discord webhook.

import { createRequire } from 'node:module';
import { cut, type NoticeService } from './service.js';
import { ask, formOf, resultOf, WEB_ADDRESS } from './web.js';

const MAX_LENGTH = 2000;
const NO_PREVIEWS = 1 << 2;
const SILENT = 1 << 12;
/** An address as Discord copies it names no version, and gets one that is deprecated and gave waits in milliseconds. */
const API = '/api/v10/webhooks/';

const plain = (text: string): string => text.replace(/[\\*_~`|<>[\]]|^[#-]/gm, '\\$&');

export const discord: NoticeService = {
  title: 'Discord',
  keys: {
    url: {
      label: 'Webhook address',
      example: 'https://discord.com/api/webhooks/…',
      help: "It is in the channel's settings, under Integrations.",
      isSecret: true,
    },
  },
  address: { pattern: WEB_ADDRESS, words: 'a webhook, such as "https://discord.com/api/webhooks/ID/TOKEN"' },
  takesAudio: true,
  // It allows five messages in two seconds.
  gapMs: 400,

  async send({ url: address }, { title, body, urgency, audio }, options) {
    const url = new URL(address);
    url.pathname = url.pathname.replace(/^\/api\/(v\d\/)?webhooks\//, API);
    // With this, Discord answers only once it has kept the message.
    url.searchParams.set('wait', 'true');
    const message = {
      content: cut(`**${plain(title)}**\n${plain(body)}`, MAX_LENGTH),
      allowed_mentions: { parse: [] },
      flags: NO_PREVIEWS | (urgency === 'low' ? SILENT : 0),
    };
    // Discord may block a client that does not name itself in this form.
    const { name, version } = createRequire(import.meta.url)('../../../package.json');
    const headers = { 'user-agent': `DiscordBot (${name}, ${version})` };
    const sent = audio ? formOf({ payload_json: JSON.stringify(message) }, 'files[0]', audio) : message;
    const answer = await ask(url, { headers, body: sent }, options);
    return resultOf(answer, answer.fields.message, 1000 * Number(answer.fields.retry_after));
  },
};
