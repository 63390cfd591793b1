// Polls api.weather.gov for its active alerts, and for the cancellations that it never lists among them.

import type { OutgoingHttpHeaders } from 'node:http';
import { TocsinError } from '../../errors.js';
import type { FeedSource } from './feed.js';
import { deliverNew, type Found, found, Listed, type PollContext, type Poller } from './poller.js';
import { type Answer, freshMs, logged, Server } from './server.js';

const MAX_PAGES = 20;
/** A cancellation has its own event, urgency and severity, so no other filter would let it through. */
const PLACE_FILTERS = ['area', 'zone', 'point', 'region', 'region_type'];
const HOUR_MS = 3_600_000;
/** The API keeps messages for a week. */
const KEPT_MS = 7 * 24 * HOUR_MS;

/** What a feed's addresses share. */
export interface NwsMemory {
  delivered: Listed<true>;
  /** Cancellations that were sent after this may have been missed. */
  caughtUpMs?: number;
}

class TooManyPages extends TocsinError {}

/** One of the server's lists. Returns what reads it, and hands on whatever could be read even when that fails. */
function listOf(server: Server, deliver: (items: Found[]) => void): (first: URL) => Promise<Answer> {
  let known: { href?: string; conditions?: OutgoingHttpHeaders } = {};
  return async (first) => {
    const answer = await server.get(first, known.href === first.href ? known.conditions : {});
    if (answer.status === 304) return answer;
    known = {};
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
          throw new TooManyPages(`the answer has over ${MAX_PAGES} pages; narrow the query`);
        }
      }
    } finally {
      deliver(items);
    }
    // An unchanged first page says nothing of the others.
    const { etag, 'last-modified': modified } = visited.size === 1 ? answer.headers : {};
    const conditions = { ...(etag && { 'if-none-match': etag }), ...(modified && { 'if-modified-since': modified }) };
    known = { href: first.href, conditions };
    return answer;
  };
}

export function nwsPoller(
  base: URL,
  { query = {}, contact }: FeedSource & { kind: 'nws' },
  memory: NwsMemory,
  context: PollContext,
): Poller {
  const { delivered } = memory;
  // The API refuses a client that does not name itself. A header holds only ASCII.
  const agent = contact ? `tocsin (${contact.replace(/[^ -~]/g, '?')})` : 'tocsin';
  const connect = () => new Server(base, { 'user-agent': agent, accept: 'application/geo+json' }, context);
  // A refusal of the one list must not rest the other.
  const [server, cancelServer] = [connect(), connect()];
  const addressOf = (path: string, filters: [string, string][]): URL => {
    const url = server.at(path);
    for (const [name, value] of filters) url.searchParams.set(name, value);
    return url;
  };
  const cancels = new Listed<true>();
  const readActive = listOf(server, (items) => deliverNew(items, delivered, context));
  const readCancels = listOf(cancelServer, (items) =>
    deliverNew(
      items.filter(({ key }) => !delivered.get(key)),
      cancels,
      context,
    ),
  );
  let cancelFault: Error | undefined;

  async function poll(): Promise<number> {
    const answer = await readActive(addressOf('/alerts/active', Object.entries(query)));
    // By the server's clock, and on the hour, so that the address stays the same for its cache.
    const nowMs = Date.parse(answer.headers.date ?? '') || Date.now();
    const sinceMs = Math.max(Math.min(memory.caughtUpMs ?? nowMs, nowMs), nowMs - KEPT_MS);
    const startMs = (Math.floor(sinceMs / HOUR_MS) - 1) * HOUR_MS;
    const places = Object.entries(query).filter(([name]) => PLACE_FILTERS.includes(name));
    const start = new Date(startMs).toISOString().replace('.000', '');
    const fault = await readCancels(
      addressOf('/alerts', [...places, ['message_type', 'cancel'], ['start', start]]),
    ).then(
      () => undefined,
      (error: Error) => error,
    );
    if (fault && !cancelFault)
      context.onNotice(`${logged(base)} gives alerts, but not their cancellations: ${fault.message}.`);
    cancelFault = fault;
    // A list that is too long would be no shorter the next time.
    memory.caughtUpMs = fault && !(fault instanceof TooManyPages) ? sinceMs : nowMs;
    return freshMs(answer);
  }

  return { name: logged(base), poll };
}
