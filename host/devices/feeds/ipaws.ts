// Polls the EAS or the WEA channel of IPAWS-OPEN.
//
//   /update                  a small document that changes when the index does
//   /feed                    an Atom index, with a link to /eas/NUMBER for each alert
//   /eas/NUMBER              one signed alert; 403 once it has expired
//   /eas/recent/TIME         whole alerts in one wrapper
//   /PublicWEA/recent/TIME   the same, of those that were sent to phones

import { TocsinError } from '../../errors.js';
import { reasonOf } from '../device.js';
import type { FeedSource } from './feed.js';
import { deliverNew, type Found, found, Listed, type PollContext, type Poller } from './poller.js';
import { type Answer, freshMs, logged, Refused, Server } from './server.js';

/** IPAWS lists an alert for about so long, whatever time it is asked for. */
export const IPAWS_KEEPS_MS = 30 * 60_000;
/** The first poll asks for all that is current, since this machine's clock may not be set. */
const LONG_AGO = '2020-01-01T00:00:00Z';
/** The index is read at least this often, in case /update has stuck. */
const MAX_SKIPPED_POLLS = 9;
const PARALLEL_FETCHES = 4;
const GONE = [403, 404, 410];
/** An alert can be listed a moment before it can be fetched. */
const TRIES_WHEN_GONE = 3;

interface Link {
  url: URL;
  failures: number;
  /** Those of its entries, once it is finished with. */
  keys?: string[];
}

type Get = (url: URL) => Promise<Answer>;

function pollRecent(
  channel: string,
  server: Server,
  get: Get,
  delivered: Listed<true>,
  context: PollContext,
): Poller['poll'] {
  let since = LONG_AGO;
  return async () => {
    const url = server.at(`/${channel}/recent/${since}`);
    const answer = await get(url);
    const items = server.read(answer).entries.map((entry) => found(entry, logged(url)));
    deliverNew(items, delivered, context);
    const serverMs = Date.parse(answer.headers.date ?? '');
    if (serverMs) since = new Date(serverMs - IPAWS_KEEPS_MS).toISOString().replace(/\.\d+Z/, 'Z');
    return freshMs(answer);
  };
}

function pollIndex(server: Server, get: Get, delivered: Listed<true>, context: PollContext): Poller['poll'] {
  const links = new Listed<Link>();
  /** What /update said when the index was last read with nothing left to fetch. */
  let settled: Buffer | undefined;
  let skipped = 0;

  const readUpdate = () =>
    get(server.at('/update')).catch((error) => {
      // A mirror may have only the index.
      if (!(error instanceof Refused)) throw error;
    });

  function linkTo(href: string, index: URL): Link {
    // A mirror's index names the real server, but the mirror has the alerts under the same numbers.
    const number = /\/eas\/\w+(?=$|\?)/.exec(href)?.[0];
    const url = server.own(href, index) ?? (number ? server.at(number) : undefined);
    const link = links.get(href) ?? { url: url ?? index, failures: 0 };
    if (!url && !link.keys) {
      context.onNotice(`${logged(index)} lists an alert on another server, which is not fetched.`);
      link.keys = [];
    }
    links.set(href, link);
    return link;
  }

  /** Returns the first failure, if any. */
  async function fetchLinks(wanted: Link[], items: Map<Link, Found[]>): Promise<string | undefined> {
    // What has failed before goes last, and a server that stalls on many cannot hold the poll for long.
    const waiting = wanted.toSorted((a, b) => a.failures - b.failures);
    const endMs = performance.now() + 2 * context.timeoutMs;
    let failure: string | undefined;
    const work = async () => {
      for (let link = waiting.shift(); link && performance.now() < endMs; link = waiting.shift()) {
        const origin = logged(link.url);
        try {
          const { entries } = server.read(await get(link.url));
          items.set(
            link,
            entries.map((entry) => found(entry, origin)),
          );
        } catch (error) {
          link.failures++;
          if (!(error instanceof Refused && GONE.includes(error.status))) {
            failure ??= `an alert that it lists could not be fetched: ${reasonOf(error)}`;
          } else if (link.failures >= TRIES_WHEN_GONE) {
            context.onNotice(`${origin} is listed, but the server answered ${error.status}. It may have expired.`);
            link.keys = [];
          }
        }
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_FETCHES }, work));
    return failure;
  }

  return async (urgent) => {
    const update = urgent ? undefined : await readUpdate();
    if (update && settled?.equals(update.body) && skipped++ < MAX_SKIPPED_POLLS) return freshMs(update);
    settled = undefined;
    skipped = 0;
    const url = server.at('/feed');
    const answer = await get(url);
    const index = server.read(answer);
    const listed = [...new Set(index.links)].map((href) => linkTo(href, url));
    links.endListing();
    for (const key of listed.flatMap((link) => link.keys ?? [])) delivered.get(key);
    const fetched = new Map<Link, Found[]>();
    const failure = await fetchLinks(
      listed.filter((link) => !link.keys),
      fetched,
    );
    const embedded = index.entries.map((entry) => found(entry, logged(url)));
    deliverNew([...embedded, ...[...fetched.values()].flat()], delivered, context);
    for (const [link, items] of fetched) link.keys = items.map(({ key }) => key);
    if (failure) throw new TocsinError(failure);
    if (listed.every((link) => link.keys)) settled = update?.body;
    return freshMs(answer);
  };
}

export function ipawsPoller(
  base: URL,
  { pin, method, channel }: FeedSource & { kind: 'ipaws' },
  delivered: Listed<true>,
  context: PollContext,
): Poller {
  const server = new Server(base, {}, context);
  const get: Get = (address) => {
    const url = new URL(address);
    if (pin) url.searchParams.set('pin', pin);
    return server.get(url);
  };
  const poll =
    method === 'recent' || channel === 'wea'
      ? pollRecent(channel === 'wea' ? 'PublicWEA' : 'eas', server, get, delivered, context)
      : pollIndex(server, get, delivered, context);
  return {
    name: logged(base),
    poll: (urgent) =>
      poll(urgent).catch((error) => {
        if (!(error instanceof Refused && error.status === 403)) throw error;
        throw new Refused(
          403,
          pin
            ? '; check the PIN, or leave it out, since IPAWS needs none'
            : '; IPAWS needs no PIN, so check the address',
        );
      }),
  };
}
