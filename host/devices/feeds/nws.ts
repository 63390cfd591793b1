// Polls the active alerts of api.weather.gov.

import type { OutgoingHttpHeaders } from 'node:http';
import { TocsinError } from '../../errors.js';
import type { FeedSource } from './feed.js';
import { deliverNew, type Found, found, type Listed, type PollContext, type Poller } from './poller.js';
import { freshMs, logged, Server } from './server.js';

const MAX_PAGES = 20;

export function nwsPoller(
  base: URL,
  { query = {}, contact }: FeedSource & { kind: 'nws' },
  delivered: Listed<true>,
  context: PollContext,
): Poller {
  // The API refuses a client that does not name itself. A header holds only ASCII.
  const agent = contact ? `tocsin (${contact.replace(/[^ -~]/g, '?')})` : 'tocsin';
  const server = new Server(base, { 'user-agent': agent, accept: 'application/geo+json' }, context);
  const first = server.at('/alerts/active');
  for (const [name, value] of Object.entries(query)) first.searchParams.set(name, value);
  let conditions: OutgoingHttpHeaders = {};

  async function poll(): Promise<number> {
    const answer = await server.get(first, conditions);
    if (answer.status === 304) return freshMs(answer);
    conditions = {};
    const items: Found[] = [];
    const visited = new Set([first.href]);
    try {
      for (let url = first, page = server.read(answer); ; page = server.read(await server.get(url))) {
        for (const entry of page.entries) items.push(found(entry, logged(url)));
        // The API's last page is an empty one that still names a next.
        if (!page.next || !page.entries.length) break;
        // A mirror's pages name the real server, but their cursor is good at the mirror.
        url = server.own(page.next, url) ?? new URL(/\?.*/s.exec(page.next)?.[0] ?? '', url);
        if (visited.has(url.href)) break;
        if (visited.add(url.href).size > MAX_PAGES) {
          throw new TocsinError(`the answer has over ${MAX_PAGES} pages; narrow the query`);
        }
      }
    } finally {
      deliverNew(items, delivered, context);
    }
    // An unchanged first page says nothing of the others.
    const { etag, 'last-modified': modified } = visited.size === 1 ? answer.headers : {};
    if (etag) conditions['if-none-match'] = etag;
    if (modified) conditions['if-modified-since'] = modified;
    return freshMs(answer);
  }

  return { name: logged(base), poll };
}
