// [[notify]]: notices of hazards, for a phone or a mailbox.

import { z } from 'zod';
import { NOTICE_SERVICES, SERVICES } from '../devices/notices/notice.js';
import type { NoticeService } from '../devices/notices/service.js';
import { about } from './about.js';
import type { About, Kind } from './description.js';
import { checkKind, choice, complain, flag, list, locationCodes, name, quietHours, table, text } from './fields.js';

/** Each service's own file says which keys it takes. */
function kindOfService({ title, keys, address }: NoticeService, index: number): Kind {
  const own = Object.entries(keys).map(([key, { isSecret, ...said }]): [string, Partial<About>] => [
    key,
    { ...said, isCommon: true, ...(isSecret && { secret: 'always' }) },
  ]);
  const { url, ...others } = Object.fromEntries(own);
  const usual = address?.usual ? { fallback: address.usual, example: address.usual } : { isRequired: true };
  return { title, keys: { ...(address && { url: { ...url, ...usual } }), ...others }, isRare: index > 0 };
}

export const NOTIFY_KINDS = {
  kindKey: 'service',
  kinds: Object.fromEntries(
    NOTICE_SERVICES.map((service, index) => [service, kindOfService(SERVICES[service], index)]),
  ),
};

const mailbox = text('an e-mail address, such as "me@example.org"', /^[^\s@<>,;"]+@[^\s@<>,;"]+$/);
const secret = text('text in quotes, on one line', /^[ -~]+$/);

/** A code or a pattern is kept in capitals, and a name as it was written. */
const event = text(
  'a code such as "TOR", a name such as "Extreme Heat Warning", or "*"',
  /^(\*|[a-z?]{3}|\w[\w ]{3,99})$/i,
).transform((value) => (value.length <= 3 ? value.toUpperCase() : value.trim()));

export const notify = table({
  name: about(name.optional(), { label: 'Name', help: 'For the journal and for alarms.', unset: "the service's" }),
  service: about(choice(...NOTICE_SERVICES), { label: 'Service' }),
  url: about(text('an address in quotes, with no spaces', /^\S+$/).optional(), { label: 'Address', secret: 'maybe' }),
  token: about(secret.optional(), { label: 'Token', secret: 'always' }),
  user: about(secret.optional(), { label: 'User', secret: 'maybe' }),
  password: about(text('text in quotes').optional(), { label: 'Password', secret: 'always' }),
  to: about(
    list(mailbox, '["me@example.org"]')
      .or(mailbox.transform((one) => [one]))
      .optional(),
    { label: 'To', control: 'list' },
  ),
  from: about(mailbox.optional(), { label: 'From' }),
  command: about(list(z.string('text in quotes'), '["./mesh.sh"]').optional(), {
    label: 'Command',
    help: 'It gets each notice as JSON on standard input.',
    control: 'toml',
    isGuarded: true,
    example: ['./mesh.sh'],
  }),
  speech: about(flag.optional(), { label: 'Speech' }),
  events: about(list(event, '["TOR", "Extreme Heat Warning"]').optional(), {
    label: 'Only these events',
    help: 'Codes or names, such as TOR, Extreme Heat Warning.',
    unset: 'every hazard',
    example: ['TOR', 'SVR', 'Extreme Heat Warning'],
    isCommon: true,
  }),
  locations: about(locationCodes.optional(), {
    label: 'Places',
    help: 'If empty, the places of the station are used.',
  }),
  in_polygon: about(flag.default(false), { label: "Only when the warned area covers the station's position" }),
  quiet_hours: about(quietHours.optional(), {
    label: 'Quiet hours',
    help: 'Warnings are still sent during them.',
    example: { from: '22:00', to: '07:00' },
    isCommon: true,
  }),
  audio: about(flag.default(true), { label: 'Send the recording too' }),
  worsening: about(flag.default(true), { label: 'Also when a hazard gets worse' }),
  confirmation: about(flag.default(true), { label: 'Also when an unconfirmed alert is confirmed' }),
  extension: about(flag.default(true), { label: 'Also, quietly, when a hazard is extended' }),
  all_clear: about(flag.default(false), { label: 'Also when a hazard is over', isCommon: true }),
  alarms: about(flag.default(false), { label: 'Also when the station has a fault', isCommon: true }),
  weekly_report: about(flag.default(false), { label: 'Also the weekly report' }),
})
  .superRefine(checkKind(NOTIFY_KINDS, String))
  .superRefine(({ service, url }, context) => {
    const { pattern, words } = SERVICES[service].address ?? {};
    if (url && pattern && !(pattern.test(url) && (URL.canParse(url) || !/^(http|smtp)/i.test(url))))
      complain(context, ['url'], `must be ${words}.`);
  })
  .transform((value) => ({ ...value, url: value.url ?? SERVICES[value.service].address?.usual ?? '' }));

export type NotifyConfig = z.output<typeof notify>;

/** How the journal and the alarms name each: by its service, with a number where there are several. */
export const notifyNames = (all: readonly NotifyConfig[]): string[] =>
  all.map(
    ({ name, service }, index) =>
      name ?? (all.filter((each) => each.service === service).length > 1 ? `${service}-${index + 1}` : service),
  );
