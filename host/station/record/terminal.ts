// What `tocsin run` prints on a terminal: a line a hazard in plain words, and another when its fate changes.

import type { Config } from '../../config/schema.js';
import { locationsTouch } from '../../same/match.js';
import type { Entry } from '../../store/entry.js';
import { watchedPlaces } from '../decide/rules.js';
import type { HazardStatus } from '../decide/summary.js';
import { DAY, MINUTE, wallClock, zoneOf } from '../time/wall-clock.js';
import { alarmTitle } from './alarm-names.js';
import { type HazardRecord, summarize } from './row.js';
import { endStep, isHazardEnd } from './steps.js';
import type { Story } from './stories.js';
import { placesInBrief, sentence, stepInWords } from './words.js';

export interface HazardLinesContext {
  config(): Config;
  inForce(): readonly HazardStatus[];
  print(line: string): void;
}

const MAX_HAZARDS = 1000;
const MAX_ENTRIES_EACH = 200;
const MAX_NAMED_PLACES = 3;
/** A hazard's line waits for the first of these, so as to say what becomes of it. */
const DECISIONS = /^(ignored|duplicate|queued|held|sent|interrupted|aborted|expired|cancelled)$/;

/** For an entry that is about no hazard, if a person needs to see it. */
function wordsFor({ event, source = '', cause, reason, detail }: Entry): string | undefined {
  if (event === 'alarm') return `ALARM, ${alarmTitle(source)}: ${reason}`;
  if (event === 'cleared') return cause === 'alarm-over' ? `${alarmTitle(source)}: ${reason}` : undefined;
  if (event === 'rejected') return `A message from ${source} was rejected: ${reason}`;
  if (event === 'wea') return detail?.text ? `Wireless Emergency Alert: ${detail.text}` : undefined;
  if (!/^(start|stop|reload|notice|hook)$/.test(event)) return undefined;
  return source ? `${source}: ${reason}` : sentence(reason);
}

export function hazardLines({ config, inForce, print }: HazardLinesContext): (entry: Entry) => void {
  const hazards = new Map<number, { story: Story; told?: string }>();
  const show = (time: string, parts: Intl.DateTimeFormatOptions) => wallClock(time, zoneOf(config()), parts);
  const say = ({ time }: Entry, words: string) => print(`${show(time, { ...DAY, ...MINUTE })}  ${words}`);

  function introduce({ name, places, watchedCount, until, time, sources }: HazardRecord): string {
    const isToday = until && show(until, DAY) === show(time, DAY);
    const end = until ? ` until ${show(until, isToday ? MINUTE : { ...DAY, ...MINUTE })}` : '';
    const where = places.length ? ` for ${placesInBrief(places, Math.min(watchedCount, MAX_NAMED_PLACES))}` : '';
    return `${name}${where}${end}${sources.length ? `, from ${sources.join(', ')}` : ''}`;
  }

  function remember(hazardId: number, entry: Entry) {
    const formerId = entry.detail?.formerId ?? 0;
    const known = [hazards.get(hazardId), hazards.get(formerId)].flatMap((each) => each ?? []);
    const [first, ...rest] = known.flatMap(({ story }) => story).sort((a, b) => a.id - b.id);
    const story: Story = first ? [first, ...rest.slice(-MAX_ENTRIES_EACH), entry] : [entry];
    const hazard = { story, told: known.find(({ told }) => told)?.told };
    hazards.delete(formerId);
    hazards.set(hazardId, hazard);
    if (hazards.size > MAX_HAZARDS) hazards.delete(hazards.keys().next().value as number);
    return hazard;
  }

  /** What has become of the entry's own alert, or else of its hazard. */
  function fateInWords({ outcome, reason, steps }: HazardRecord, { alertId, event }: Entry): string {
    const own = steps.filter((step) => step.alertId === alertId);
    const step = own.at(event === 'interrupted' ? -2 : -1);
    if (step?.is === 'waiting') return 'to be aired';
    if (step) {
      const words = stepInWords(step, MAX_NAMED_PLACES).replace(/^./, (letter) => letter.toLowerCase());
      return step.is === 'aired' ? words : `${words} (${step.reason})`;
    }
    if (outcome === 'elsewhere') return 'logged, as it is for other places';
    if (outcome === 'duplicate') return 'already known';
    return outcome === 'logged' || outcome === 'cancelled' ? outcome : `${outcome} (${reason})`;
  }

  /** It must not read as an all-clear while another of its name stands there. */
  function endInWords({ name, ending, hazardId }: HazardRecord, entry: Entry): string {
    const { places, locations } = endStep(entry);
    const stands = inForce().some(
      (other) => other.id !== hazardId && other.name === name && locationsTouch(other.places, locations),
    );
    return `${name} for ${placesInBrief(places, MAX_NAMED_PLACES)} is over: ${ending}${stands ? '. Another is still in force' : ''}`;
  }

  return (entry) => {
    const { hazardId, event, alertId, cause } = entry;
    if (!hazardId || event === 'alarm') {
      const words = wordsFor(entry);
      if (words) say(entry, words);
      return;
    }
    const hazard = remember(hazardId, entry);
    if (isHazardEnd(entry) && event !== 'ended') return say(entry, entry.reason);
    if ((!DECISIONS.test(event) && event !== 'ended') || cause === 'copy') return;
    // Only the line that introduces it tells of its end. It is introduced again when it is first accepted.
    const isNew = !hazard.told || (alertId !== undefined && !hazard.story.slice(0, -1).some((each) => each.alertId));
    const present = !isNew ? undefined : { inForce: inForce(), hasLost: () => false };
    const record = summarize(hazard.story, watchedPlaces(config()), event === 'ended' ? undefined : present);
    const words = fateInWords(record, entry);
    const isNewRefusal = record.outcome !== hazard.told && record.steps.every((step) => step.alertId === null);
    if (event === 'ended') say(entry, endInWords(record, entry));
    else if (isNew) say(entry, `${introduce(record)}: ${words}`);
    else if (alertId !== undefined || isNewRefusal) say(entry, `${record.name}: ${words}`);
    hazard.told = record.outcome;
  };
}
