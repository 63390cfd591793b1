// [[feed]]: where CAP alerts come from.

import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { parseTrustAnchors } from '../cap/trust.js';
import type { MediaSources } from '../devices/cap-media.js';
import { address, between, choice, complain, flag, list, name, names, type PathField, table, text } from './fields.js';

const OWN_KEYS = {
  ipaws: ['urls', 'pin', 'method', 'channel'],
  nws: ['urls', 'query', 'contact'],
  folder: ['path', 'channel'],
};

type Query = { query?: Record<string, string>; followsPlaces?: true };

export const feed = (path: PathField) =>
  table({
    name,
    kind: choice('ipaws', 'nws', 'folder'),
    urls: list(address, '["https://example.org/cap"]').optional(),
    pin: text('the PIN, in quotes').optional(),
    method: choice('index', 'recent').optional(),
    channel: choice('eas', 'wea').optional(),
    query: z
      .union(
        [z.literal('places'), z.record(z.string(), text('text in quotes'))],
        '"places", or a table such as { zone = "OHC173" }',
      )
      .optional(),
    contact: text('an e-mail address or web site, in quotes', /^[ -~]+$/).optional(),
    path: path.optional(),
    poll_s: between(0.1, 3600).optional(),
    signature: choice('optional', 'signed', 'trusted').optional(),
    trust: list(path, '["ipaws-ca.pem"]').optional(),
    block_channel: choice('obey', 'ignore', 'except-nws').optional(),
    strict_ipaws: flag.default(false),
    download_audio: flag.optional(),
    private_audio_hosts: names('["audio.example.org"]').optional(),
    download_timeout_s: between(0.1, 600).optional(),
    stream_timeout_s: between(0.1, 600).optional(),
    expect_tests: flag.optional(),
  })
    .superRefine((value, context) => {
      const { kind, trust = [] } = value;
      for (const key of new Set(Object.values(OWN_KEYS).flat())) {
        if (key in value && !OWN_KEYS[kind].includes(key))
          complain(context, [key], `is not for a ${kind} feed. Remove it.`);
      }
      if (kind === 'folder' && !value.path) complain(context, [], 'needs the folder to watch. Add path = "inbox".');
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
      block_channel: value.block_channel ?? (value.kind === 'nws' ? 'except-nws' : 'obey'),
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
