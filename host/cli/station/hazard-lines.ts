// What `tocsin run` prints on a terminal: a line a hazard in plain words, and another when its fate changes.

import type { Config } from '../../config/schema.js';
import { type HazardRecord, type Story, summarise } from '../../console/hazard-summary.js';
import { placesInBrief } from '../../console/outcomes.js';
import { alarmTitle, sentence } from '../../station/tell/month-tables.js';
import { DAY, MINUTE, wallClock, zoneOf } from '../../station/tell/wall-clock.js';
import type { Entry } from '../../store/entry.js';

export interface HazardLinesContext {
  config(): Config;
  print(line: string): void;
}

const MAX_HAZARDS = 1000;
const MAX_ENTRIES_EACH = 200;
/** A hazard's line waits for the first of these, so as to say what becomes of it. */
const DECISIONS = /^(ignored|duplicate|queued|held|sent|aborted|expired|cancelled|ended)$/;

/** For an entry that is about no hazard, if a person needs to see it. */
function wordsFor({ event, source = '', cause, reason, detail }: Entry): string | undefined {
  if (event === 'alarm') return `ALARM, ${alarmTitle(source)}: ${reason}`;
  if (event === 'cleared') return cause === 'alarm-over' ? `${alarmTitle(source)}: ${reason}` : undefined;
  if (event === 'rejected') return `A message from ${source} was rejected: ${reason}`;
  if (event === 'wea') return detail?.text ? `Wireless Emergency Alert: ${detail.text}` : undefined;
  if (!/^(start|stop|reload|notice|hook)$/.test(event)) return undefined;
  return source ? `${source}: ${reason}` : sentence(reason);
}

export function hazardLines({ config, print }: HazardLinesContext): (entry: Entry) => void {
  const hazards = new Map<number, { story: Story; told?: string }>();
  const show = (time: string, parts: Intl.DateTimeFormatOptions) => wallClock(time, zoneOf(config()), parts);
  const say = ({ time }: Entry, words: string) => print(`${show(time, { ...DAY, ...MINUTE })}  ${words}`);

  function introduce({ name, places, until, time, sources }: HazardRecord): string {
    const isToday = until && show(until, DAY) === show(time, DAY);
    const end = until ? ` until ${show(until, isToday ? MINUTE : { ...DAY, ...MINUTE })}` : '';
    return `${name}${places.length ? ` for ${placesInBrief(places)}` : ''}${end}, from ${sources.join(', ')}`;
  }

  return (entry) => {
    const { hazardId, event } = entry;
    if (!hazardId || event === 'alarm') {
      const words = wordsFor(entry);
      if (words) say(entry, words);
      return;
    }
    const hazard = hazards.get(hazardId) ?? { story: [entry] };
    if (hazard.story[0] !== entry && hazard.story.push(entry) > MAX_ENTRIES_EACH) hazard.story.splice(1, 1);
    hazards.set(hazardId, hazard);
    if (hazards.size > MAX_HAZARDS) hazards.delete(hazards.keys().next().value as number);
    if (!DECISIONS.test(event)) return;
    const record = summarise(hazard.story, config().station.locations);
    const { name, outcome, reason, ending } = record;
    const fate = { waiting: 'to be aired', elsewhere: 'logged, as it is for other places' }[outcome as string];
    const isPlain = fate || ['aired', 'logged', 'on air', 'duplicate'].includes(outcome);
    const words = isPlain ? (fate ?? outcome) : `${outcome} (${reason})`;
    if (event === 'ended') say(entry, `${name} is over: ${ending}`);
    else if (!hazard.told) say(entry, `${introduce(record)}: ${words}`);
    else if (outcome !== hazard.told && outcome !== 'on air') say(entry, `${name}: ${words}`);
    hazard.told = outcome;
  };
}
