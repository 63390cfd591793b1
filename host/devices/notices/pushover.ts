// Pushover, which takes no attachment but a picture.

import { cut, type NoticeService, type Urgency } from './service.js';
import { ask, resultOf } from './web.js';

const API = 'https://api.pushover.net/1/messages.json';
const MAX_TITLE_LENGTH = 250;
const MAX_BODY_LENGTH = 1024;
/** Pushover asks for this pause after any failure of its own. */
const REST_MS = 5000;

/** Priority 2 sounds again each `retry` seconds, for `expire`, until it is acknowledged. */
export const PUSHOVER_LEVELS: Record<Urgency, Record<string, string>> = {
  urgent: { priority: '2', retry: '60', expire: '600' },
  high: { priority: '1' },
  normal: { priority: '0' },
  low: { priority: '-1' },
};

export const pushover: NoticeService = {
  title: 'Pushover',
  keys: {
    user: { label: 'User key', isSecret: true, isRequired: true },
    token: { label: "Application's token", isSecret: true, isRequired: true },
  },
  address: { pattern: /^https?:/i, words: `the API's address, "${API}"`, usual: API },
  takesAudio: false,

  async send({ url, token = '', user = '' }, { title, body, urgency }, options) {
    const words = { title: cut(title, MAX_TITLE_LENGTH), message: cut(body, MAX_BODY_LENGTH) };
    const form = new URLSearchParams({ token, user, ...words, ...PUSHOVER_LEVELS[urgency] });
    const answer = await ask(new URL(url), { body: form }, options);
    return resultOf(answer, answer.fields.errors, answer.headers['retry-after'] ? 0 : REST_MS);
  },
};
