// [[feed]]: where CAP alerts, and another unit's messages, come from.

import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { parseTrustAnchors } from '../cap/trust.js';
import type { MediaSources } from '../devices/cap-media.js';
import { about } from './about.js';
import type { About } from './description.js';
import {
  address,
  between,
  checkKind,
  choice,
  complain,
  flag,
  list,
  name,
  names,
  type PathField,
  table,
  text,
} from './fields.js';

export const FEED_KINDS = {
  kindKey: 'kind',
  kinds: {
    nws: {
      title: 'the weather service',
      help: "The weather service's alerts, from api.weather.gov.",
      start: { name: 'weather', query: 'places' },
      keys: { urls: {}, query: {}, contact: {} },
    },
    ipaws: {
      title: 'IPAWS',
      help: "FEMA's IPAWS, which 47 CFR 11.52 has a broadcaster poll. docs/feeds.md says how to check its signatures.",
      start: { name: 'ipaws' },
      keys: { urls: {}, pin: {}, method: {}, channel: {} },
    },
    tocsin: {
      title: 'another unit',
      help: 'All that another Tocsin unit hears, from its console. Make a read token there, as docs/fleet.md says.',
      start: { name: 'hilltop', urls: ['http://hilltop.local:8520'] },
      keys: { urls: { isRequired: true, example: ['http://10.0.0.2:8520'] }, token: {} },
      isRare: true,
    },
    folder: {
      title: 'a folder',
      help: 'CAP files that are put into this folder.',
      start: { name: 'inbox', path: 'inbox' },
      keys: { path: { isRequired: true }, channel: {} },
      isRare: true,
    },
  },
} satisfies Partial<About>;

type Query = { query?: Record<string, string>; followsPlaces?: true };

export const feed = (path: PathField) =>
  table({
    name: about(name, { label: 'Name' }),
    kind: about(choice('ipaws', 'nws', 'tocsin', 'folder'), { label: 'Kind' }),
    urls: about(list(address, '["https://example.org/cap"]').optional(), {
      label: 'Addresses',
      help: 'The first is used. Any others are backups.',
      unset: 'the real service',
      example: ['https://example.org/cap'],
      secret: 'maybe',
    }),
    pin: about(text('the PIN, in quotes').optional(), {
      label: 'PIN',
      help: 'FEMA no longer asks for one.',
      secret: 'always',
    }),
    token: about(text('a token from `tocsin access token`, in quotes', /^[!-~]+$/).optional(), {
      label: 'Token',
      help: 'A read token of the other unit.',
      secret: 'always',
      isCommon: true,
    }),
    method: about(choice('index', 'recent').optional(), { label: 'Polling method', fallback: 'index' }),
    channel: about(choice('eas', 'wea').optional(), {
      label: 'Channel',
      fallback: 'eas',
      options: { eas: 'EAS', wea: 'WEA, for the display only' },
    }),
    query: about(
      z
        .union(
          [z.literal('places'), z.record(z.string(), text('text in quotes'))],
          '"places", or a table such as { zone = "OHC173" }',
        )
        .optional(),
      {
        label: 'Ask for',
        help: 'Keep "places" to get the alerts for every county in these settings.',
        control: 'toml',
        options: { places: '' },
        unset: 'the whole country',
        isCommon: true,
      },
    ),
    contact: about(text('an e-mail address or web site, in quotes', /^[ -~]+$/).optional(), {
      label: 'Your email address',
      help: 'The weather service asks for one.',
      example: 'engineer@example.org',
      isCommon: true,
    }),
    path: about(path.optional(), { label: 'Folder' }),
    poll_s: about(between(0.1, 3600).optional(), {
      label: 'Poll every, seconds',
      unset: '30, or 1 for a folder or a unit',
    }),
    signature: about(choice('optional', 'signed', 'trusted').optional(), {
      label: 'Signature',
      unset: 'As is usual for this feed',
      options: { optional: 'Not needed', signed: 'Any valid one', trusted: 'From a trusted signer' },
    }),
    trust: about(list(path, '["ipaws-ca.pem"]').optional(), { label: 'Trusted certificates', isGuarded: true }),
    block_channel: about(choice('obey', 'ignore', 'except-nws').optional(), {
      label: 'Alerts marked as not for EAS',
      unset: 'As is usual for this feed',
      options: { obey: 'Never air them', ignore: 'Air them', 'except-nws': "Air only the weather service's" },
    }),
    strict_ipaws: about(flag.default(false), { label: 'Reject what the IPAWS profile forbids' }),
    download_audio: about(flag.optional(), { label: 'Download linked audio', unset: 'Yes, but not for a folder' }),
    private_audio_hosts: about(names('["audio.example.org"]').optional(), { label: 'Private hosts to download from' }),
    download_timeout_s: about(between(0.1, 600).optional(), { label: 'Wait for a download, seconds', fallback: 120 }),
    stream_timeout_s: about(between(0.1, 600).optional(), { label: 'Wait for a stream, seconds', fallback: 30 }),
    expect_tests: about(flag.optional(), {
      label: 'Expect a weekly test from it',
      unset: "Only from IPAWS's EAS channel",
    }),
  })
    .superRefine(checkKind(FEED_KINDS, (kind) => `a feed of kind "${kind}"`))
    .superRefine((value, context) => {
      const { trust = [] } = value;
      if (value.channel === 'wea' && value.method === 'index')
        complain(context, ['method'], 'cannot be "index", since the WEA channel has none. Remove it.');
      if (value.signature === 'trusted' && !trust.length) {
        complain(context, ['signature'], 'is "trusted", but no one is. Add trust = ["ca.pem"].');
      }
      for (const file of trust) {
        try {
          parseTrustAnchors(readFileSync(file));
        } catch {
          complain(
            context,
            ['trust'],
            `names ${file}, which is not a readable certificate. Give a PEM, DER or .p7c file.`,
          );
        }
      }
    })
    .transform(({ query, ...value }) => ({
      ...value,
      // `followPlaces` gives it a filter, once all of the settings are known.
      ...((query === 'places' ? { followsPlaces: true } : query && { query }) as Query),
      signature: value.signature ?? (value.trust ? 'trusted' : value.kind === 'ipaws' ? 'signed' : 'optional'),
      // The weather service marks all of its own alerts BLOCKCHANNEL=EAS, and also carries those of counties.
      block_channel: value.block_channel ?? (['nws', 'tocsin'].includes(value.kind) ? 'except-nws' : 'obey'),
      // A station with only a folder has not asked to use the network.
      download_audio: value.download_audio ?? value.kind !== 'folder',
      expect_tests: value.expect_tests ?? (value.kind === 'ipaws' && value.channel !== 'wea'),
    }));

export type FeedConfig = z.output<ReturnType<typeof feed>>;

/** Where a feed's alerts may fetch their audio and pictures from, and how long that may take (ECIG 3.5.1(7)). */
export const mediaSourcesOf = (feed?: FeedConfig): MediaSources => ({
  download: feed?.download_audio ? { allowPrivate: feed.private_audio_hosts } : undefined,
  audioFolder: feed?.path,
  downloadTimeoutMs: feed?.download_timeout_s && feed.download_timeout_s * 1000,
  streamTimeoutMs: feed?.stream_timeout_s && feed.stream_timeout_s * 1000,
});
