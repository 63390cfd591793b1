// A feed lists its messages again after each restart, and the journal has each arrival. Only the first is news.

import { parseHeader } from '../../same/header.js';
import { headerTimes } from '../../same/time.js';
import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { DAY_MS } from '../time/week.js';

/** Each source's arrival counts by itself, and one that was rejected does not bar a later one that is not. */
const keyOf = ({ source, header, detail }: Entry): string =>
  JSON.stringify([source, detail?.rejected, detail?.capId ?? header]);

/** A message cannot have come long before it was sent. This also tells a header from last year's. */
function earliestMs({ time, header, detail }: Entry): number {
  const fields = detail?.capId ? undefined : parseHeader(header ?? '');
  const sentMs = fields
    ? headerTimes(fields, new Date(time))?.issuedAt.getTime()
    : Date.parse(`${detail?.capId?.sent}`);
  return Math.min(sentMs || Infinity, Date.parse(time)) - DAY_MS;
}

/** Those of these `received` entries, given oldest first, whose messages had not come before. */
export function firstArrivals(journal: JournalReader, received: readonly Entry[]): Entry[] {
  const lastMs = new Map<string, number>();
  for (const source of new Set(received.flatMap((entry) => entry.source ?? []))) {
    const own = received.filter((entry) => entry.source === source);
    const earlier = journal.entries({
      events: ['received'],
      sources: [source],
      messages: own.flatMap(({ header, detail }) => detail?.capId?.identifier ?? header ?? []),
      sinceMs: own.reduce((least, entry) => Math.min(least, earliestMs(entry)), Infinity),
      untilMs: own.reduce((most, { time }) => Math.max(most, Date.parse(time) + 1), 0),
      beforeId: own[0]?.id,
    });
    for (const entry of earlier) lastMs.set(keyOf(entry), Date.parse(entry.time));
  }
  return received.filter((entry) => {
    const beforeMs = lastMs.get(keyOf(entry));
    lastMs.set(keyOf(entry), Date.parse(entry.time));
    return beforeMs === undefined || beforeMs < earliestMs(entry);
  });
}
