// When the station, or something that it hears or airs through, was out of service (47 CFR 11.35(b)).

import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';
import { datedMs } from './past-settings.js';

export interface Outage {
  /** `outage:` and the number of the entry that showed it. A cause is recorded under this. */
  subject: string;
  /** `station`, or the name of an alarm. */
  what: string;
  from: string;
  /** Null if it had not ended when the period did. */
  to: string | null;
  reason: string;
}

const IS_OUTAGE = /^((monitor|feed|rejected|relay|serial):|(output|journal)$)/;
const EVENTS = ['start', 'stop', 'alarm', 'cleared'];
const WENT_DOWN =
  'it stopped without warning, as in a power cut. The period begins when it was last known to be running';

/** Those that touch the period, in the order of their beginnings. */
export function outagesDuring(journal: JournalReader, startMs: number, endMs: number): Outage[] {
  // No alarm outlives a run, so the story begins with the run that was under way.
  const [run] = [...journal.entries({ events: ['start', 'stop'], untilMs: startMs })]
    .filter((entry) => datedMs(journal, entry) < startMs)
    .slice(-1);
  const outages: Outage[] = [];
  const open = new Map<string, Outage>();
  let isRunning = false;
  const timeOf = (entry: Entry, lateS = 0) => new Date(datedMs(journal, entry) - 1000 * lateS).toISOString();
  const begin = ({ id }: Entry, what: string, from: string, reason: string): void => {
    if (open.has(what)) return;
    const outage = { subject: `outage:${id}`, what, from, to: null, reason };
    open.set(what, outage);
    outages.push(outage);
  };
  const end = (what: string, time: string): void => {
    const outage = open.get(what);
    if (outage && Date.parse(time) < endMs) outage.to = time;
    open.delete(what);
  };
  const goDown = (entry: Entry, time: string, reason: string): void => {
    for (const what of open.keys()) if (what !== 'station') end(what, time);
    begin(entry, 'station', time, reason);
  };
  // A power cut or a silence that began in the period may come to light only after it.
  for (const entry of journal.entries({ events: EVENTS, afterId: run && run.id - 1 })) {
    const { id, event, source = '', reason, detail } = entry;
    if (event === 'stop') goDown(entry, timeOf(entry), 'it was stopped');
    else if (event === 'start') {
      const [last] = isRunning ? journal.entries({ beforeId: id, last: 1 }) : [];
      const aliveMs = last && Math.max(datedMs(journal, last), detail?.ranUntilMs ?? 0);
      if (aliveMs) goDown(entry, new Date(aliveMs).toISOString(), WENT_DOWN);
      const backMs = Math.max(datedMs(journal, entry), aliveMs ?? 0);
      end('station', new Date(backMs).toISOString());
    } else if (event === 'cleared') end(source, timeOf(entry));
    else if (IS_OUTAGE.test(source)) begin(entry, source, timeOf(entry, detail?.lateS), reason);
    if (event === 'start' || event === 'stop') isRunning = event === 'start';
  }
  return outages
    .filter(({ from, to }) => Date.parse(from) < endMs && (!to || Date.parse(to) >= startMs))
    .sort((a, b) => a.from.localeCompare(b.from));
}
