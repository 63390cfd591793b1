// When the station, or something that it hears or airs through, was out of service (47 CFR 11.35(b)).

import type { Entry } from '../../store/entry.js';
import type { JournalReader } from '../../store/reader.js';

export interface Outage {
  /** `station`, or the name of an alarm. */
  what: string;
  from: string;
  /** Null if it had not ended when the period did. */
  to: string | null;
  reason: string;
}

const IS_OUTAGE = /^((monitor|feed|rejected|relay|serial):|(output|journal)$)/;
const EVENTS = ['start', 'stop', 'alarm', 'cleared'];

/** Those that touch the period, in the order of their beginnings. */
export function outagesDuring(journal: JournalReader, startMs: number, endMs: number): Outage[] {
  // No alarm outlives a run, so the story begins with the run that was under way.
  const [run] = journal.entries({ events: ['start', 'stop'], untilMs: startMs, last: 1 });
  const outages: Outage[] = [];
  const open = new Map<string, Outage>();
  let isRunning = false;
  const begin = (what: string, from: string, reason: string): void => {
    if (open.has(what)) return;
    const outage = { what, from, to: null, reason };
    open.set(what, outage);
    outages.push(outage);
  };
  const end = (what: string, time: string): void => {
    const outage = open.get(what);
    if (outage) outage.to = time;
    open.delete(what);
  };
  const goDown = ({ time }: Entry, reason: string): void => {
    for (const what of open.keys()) end(what, time);
    begin('station', time, reason);
  };
  for (const entry of journal.entries({ events: EVENTS, afterId: run && run.id - 1, untilMs: endMs })) {
    const { id, event, source = '', time, reason } = entry;
    if (event === 'stop') goDown(entry, 'it was stopped');
    else if (event === 'start') {
      const [last] = isRunning ? journal.entries({ beforeId: id, last: 1 }) : [];
      if (last) goDown(last, 'it went down with no stop, as in a power cut, at some time after this, its last entry');
      end('station', time);
    } else if (event === 'cleared') end(source, time);
    else if (IS_OUTAGE.test(source)) begin(source, time, reason);
    if (event === 'start' || event === 'stop') isRunning = event === 'start';
  }
  return outages.filter(({ to }) => !to || Date.parse(to) >= startMs);
}
