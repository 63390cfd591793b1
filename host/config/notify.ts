// [[notify]]: notices of hazards, for a phone or a mailbox.

import type { z } from 'zod';
import { NOTICE_SERVICES } from '../devices/notices/notice.js';
import { choice, complain, flag, list, locationCodes, name, quietHours, table, text } from './fields.js';

const PUSHOVER_URL = 'https://api.pushover.net/1/messages.json';
const WEB = /^https?:\/\/[^/]+\/[^?#]/i;

/** For each service: the keys that only some have, and what its `url` must be. */
const SERVICES: Record<
  (typeof NOTICE_SERVICES)[number],
  { may?: string[]; must?: string[]; url: RegExp; example: string }
> = {
  ntfy: { may: ['token'], url: WEB, example: 'a topic, such as "https://ntfy.sh/a-name-no-one-will-guess"' },
  discord: { url: WEB, example: 'a webhook, such as "https://discord.com/api/webhooks/ID/TOKEN"' },
  slack: { url: WEB, example: 'an incoming webhook, such as "https://hooks.slack.com/services/..."' },
  pushover: { must: ['token', 'user'], url: /^https?:/i, example: `the API's address, "${PUSHOVER_URL}"` },
  apprise: {
    url: /^[a-z\d+]+:\/\//i,
    example: 'an Apprise URL, or an Apprise API such as "http://HOST:8000/notify/KEY"',
  },
  email: {
    may: ['from', 'user', 'password'],
    must: ['to'],
    url: /^smtps?:\/\/./i,
    example: 'a mail server, such as "smtps://smtp.example.org"',
  },
};

const mailbox = text('an e-mail address, such as "me@example.org"', /^[^\s@<>,;"]+@[^\s@<>,;"]+$/);
const secret = text('text in quotes, on one line', /^[ -~]+$/);

/** A code or a pattern is kept in capitals, and a name as it was written. */
const event = text(
  'a code such as "TOR", a name such as "Extreme Heat Warning", or "*"',
  /^(\*|[a-z?]{3}|\w[\w ]{3,99})$/i,
).transform((value) => (value.length <= 3 ? value.toUpperCase() : value.trim()));

export const notify = table({
  name: name.optional(),
  service: choice(...NOTICE_SERVICES),
  url: text('an address in quotes, with no spaces', /^\S+$/).optional(),
  token: secret.optional(),
  user: secret.optional(),
  password: text('text in quotes').optional(),
  to: list(mailbox, '["me@example.org"]')
    .or(mailbox.transform((one) => [one]))
    .optional(),
  from: mailbox.optional(),
  events: list(event, '["TOR", "Extreme Heat Warning"]').optional(),
  locations: locationCodes.optional(),
  in_polygon: flag.default(false),
  quiet_hours: quietHours.optional(),
  audio: flag.default(true),
  worsening: flag.default(true),
  confirmation: flag.default(true),
  extension: flag.default(true),
  all_clear: flag.default(false),
  alarms: flag.default(false),
  weekly_report: flag.default(false),
})
  .superRefine((value, context) => {
    const { service, url = service === 'pushover' ? PUSHOVER_URL : undefined } = value;
    const { may = [], must = [], url: pattern, example } = SERVICES[service];
    for (const key of ['token', 'user', 'password', 'to', 'from']) {
      if (must.includes(key) && !(key in value)) complain(context, [], `needs ${key} for ${service}. Add it.`);
      if (key in value && ![...may, ...must].includes(key))
        complain(context, [key], `is not for ${service}. Remove it.`);
    }
    const isWellFormed = url && pattern.test(url) && (URL.canParse(url) || !/^(http|smtp)/i.test(url));
    if (!isWellFormed) complain(context, url ? ['url'] : [], `${url ? 'must be' : 'needs a url:'} ${example}.`);
  })
  .transform((value) => ({ ...value, url: value.url ?? PUSHOVER_URL }));

export type NotifyConfig = z.output<typeof notify>;

/** How the journal and the alarms name each: by its service, with a number where there are several. */
export const notifyNames = (all: readonly NotifyConfig[]): string[] =>
  all.map(
    ({ name, service }, index) =>
      name ?? (all.filter((each) => each.service === service).length > 1 ? `${service}-${index + 1}` : service),
  );
