// Kinds of value that several sections share. Each one's error is its remedy, and follows the words "must be".

import { z } from 'zod';
import { parseAddress } from '../devices/sdr/address.js';
import { toLocationCode } from '../same/place-names.js';
import { about } from './about.js';
import type { About } from './description.js';

/** Resolves a path against the config file's folder. */
export type PathField = z.ZodType<string, string>;

export const text = (wanted: string, pattern = /\S/) => z.string(wanted).regex(pattern, wanted);
export const flag = z.boolean('true or false, with no quotes');

export function between(min: number, max: number) {
  const wanted = `a number from ${min} to ${max}, with no quotes`;
  return z.number(wanted).min(min, wanted).max(max, wanted);
}

export function whole(min: number, max: number) {
  const wanted = `a whole number from ${min} to ${max}, with no quotes`;
  return z.number(wanted).int(wanted).min(min, wanted).max(max, wanted);
}

export const choice = <const Values extends readonly [string, ...string[]]>(...values: Values) =>
  z.enum(values, `one of ${values.map((value) => `"${value}"`).join(', ')}`);

/** Never empty: an empty filter that drops every alert is too easy a mistake. */
export const list = <Item extends z.ZodType>(item: Item, example: string) =>
  z.array(item, `a list, such as ${example}`).min(1, `a list of one or more, such as ${example}`);

export const table = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, {
    error: ({ code }) =>
      code === 'unrecognized_keys' ? Object.keys(shape).join(', ') : 'a table, opened with [single brackets]',
  });

export const tables = <Item extends z.ZodType>(item: Item) =>
  z.array(item, 'a list of tables, each opened with [[double brackets]]').default([]);

export const name = text(
  'a name of up to 40 characters and no comma, such as "lp1"',
  /^[^\p{Cc}\s,][^\p{Cc},]{0,39}$/u,
);
export const sampleRate = whole(8000, 192_000);
export const baud = whole(50, 12_000_000);
export const names = (example: string) => list(text('text in quotes'), example);

const capitals = (wanted: string, pattern: RegExp) => text(wanted, pattern).transform((code) => code.toUpperCase());
export const eventCodes = list(
  capitals('an event code such as "TOR", a pattern such as "??W", or "*"', /^(\*|[a-z?]{3})$/i),
  '["TOR", "SVR"] or ["*"]',
);
export const originatorCodes = list(
  capitals('"EAS", "CIV", "WXR", "PEP" or "*"', /^(\*|EAS|CIV|WXR|PEP|EAN)$/i),
  '["WXR"]',
);
/** A five-digit FIPS code means the whole county, and so does its name. */
export const locationCodes = about(
  list(
    text('six digits in quotes, such as "039173", or a county such as "Wood County, OH"', /^\d{5,6}$|\p{L}/u).transform(
      (given, context) => {
        try {
          return toLocationCode(given);
        } catch (error) {
          const reason = (error as Error).message;
          complain(context, [], `is wrong: ${reason}`, { reason });
          return z.NEVER;
        }
      },
    ),
    '["039173"] or ["Wood County, OH"]',
  ),
  { control: 'places' },
);

export const position = z.tuple(
  [between(-90, 90), between(-180, 180)],
  '[latitude, longitude], such as [41.37, -83.65]',
);

const clockTime = text('a time of day in quotes, such as "22:00"', /^([01]?\d|2[0-3]):[0-5]\d$/).transform((time) =>
  time.padStart(5, '0'),
);

export const address = text('an address that starts with http:// or https://', /^https?:\/\//i).refine(
  (value) => URL.canParse(value) || !/^https?:\/\//i.test(value),
  'a whole address, such as "https://example.org/path"',
);

/** `PORT`, `HOST` or `HOST:PORT`, as text. */
export function socketAddress(usualPort: number) {
  const isAddress = (value: unknown): boolean => {
    try {
      return (
        ((typeof value === 'string' && value.trim() !== '') || (Number.isInteger(value) && Number(value) > 0)) &&
        Boolean(parseAddress(String(value), usualPort))
      );
    } catch {
      return false;
    }
  };
  const wanted = `a port or "HOST:PORT", such as "127.0.0.1:${usualPort}"`;
  return about(z.custom<string | number>(isAddress, wanted).transform(String), { control: 'number' });
}

/**
 * A mistake that takes more than one value to see. `message` follows the key's name. `reason` can stand alone, and
 * `missing` is the key of this table that would most likely put it right.
 */
export function complain(
  context: z.RefinementCtx,
  path: PropertyKey[],
  message: string,
  more?: { reason?: string; missing?: string },
): void {
  context.addIssue({ code: 'custom', path, message, params: { sentence: true, ...more } });
}

export function checkTlsPair(
  { tls_cert, tls_key }: { tls_cert?: string; tls_key?: string },
  context: z.RefinementCtx,
): void {
  if (tls_cert && !tls_key) complain(context, ['tls_cert'], 'needs its key. Add tls_key = "key.pem".');
  if (tls_key && !tls_cert) complain(context, ['tls_key'], 'needs its certificate. Add tls_cert = "cert.pem".');
}

export function exactlyOne(...keys: string[]) {
  return (value: Record<string, unknown>, context: z.RefinementCtx): void => {
    const given = keys.filter((key) => value[key] !== undefined);
    if (!given.length) complain(context, [], `needs one of ${keys.join(', ')}. Add one.`, { missing: keys[0] });
    if (given.length > 1) complain(context, given.slice(1, 2), `cannot stand beside ${given[0]}. Keep one of them.`);
  };
}

export const quietHours = table({
  from: about(clockTime, { label: 'Quiet from', help: 'Such as 22:00.' }),
  to: about(clockTime, { label: 'Quiet until', help: 'Such as 07:00.' }),
});

/** Where a table has kinds, a key that belongs to other kinds is a mistake, and so is lacking one that its own needs. */
export function checkKind({ kinds = {}, kindKey = '' }: Partial<About>, nameOf: (kind: string) => string) {
  return (value: Record<string, unknown>, context: z.RefinementCtx): void => {
    const kind = String(value[kindKey]);
    const own = kinds[kind]?.keys ?? {};
    for (const key of new Set(Object.values(kinds).flatMap(({ keys = {} }) => Object.keys(keys)))) {
      if (key in value && !(key in own)) complain(context, [key], `is not for ${nameOf(kind)}. Remove it.`);
      const example = own[key]?.example ? `, such as ${JSON.stringify(own[key].example)}` : '';
      if (own[key]?.isRequired && !(key in value))
        complain(context, [key], `is missing, and ${nameOf(kind)} needs it. Add it${example}.`);
    }
  };
}
