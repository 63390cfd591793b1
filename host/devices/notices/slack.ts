// An incoming webhook of Slack's. It has no priorities, and takes no files.

import { cut, type NoticeService } from './service.js';
import { ask, resultOf, WEB_ADDRESS } from './web.js';

const MAX_LENGTH = 3000;

/** Every mention and link of Slack's is between angle brackets. */
const plain = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

export const slack: NoticeService = {
  title: 'Slack',
  keys: {
    url: {
      label: 'Webhook address',
      example: 'https://hooks.slack.com/services/…',
      help: 'An incoming webhook of a Slack app.',
      isSecret: true,
    },
  },
  address: { pattern: WEB_ADDRESS, words: 'an incoming webhook, such as "https://hooks.slack.com/services/..."' },
  takesAudio: false,
  gapMs: 1000,

  async send({ url }, { title, body }, options) {
    const text = plain(cut(`${title}\n${body}`, MAX_LENGTH));
    const message = { text, mrkdwn: false, unfurl_links: false, unfurl_media: false };
    const answer = await ask(new URL(url), { body: message }, options);
    // Its complaint is one word. Anything longer is some other server's page.
    return resultOf(answer, /^\w+$/.exec(answer.text.trim())?.[0]);
  },
};
