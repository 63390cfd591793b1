// Finds the rules that can never match. No I/O.

import { locationsCover } from '../same/match.js';
import type { RuleConfig } from './rule.js';
import type { Config } from './schema.js';

export interface DeadRule {
  /** From 0. */
  index: number;
  /** The cause and then, as a sentence of its own, the remedy. */
  reason: string;
  /** It asks for alerts to air that then do not. */
  isSilencing: boolean;
}

const patternCovers = (outer: string, inner: string): boolean =>
  [...outer.replace('*', '???')].every((letter, at) => letter === '?' || letter === inner[at]);

/** Each event, place and source that a rule matches. A station with no sources yet is taken to have some. */
function casesOf(rule: RuleConfig, { station, monitor, feed }: Config) {
  const sources = rule.sources ?? [...monitor, ...feed].map(({ name }) => name);
  const isCapOnly = Boolean(rule.urgencies ?? rule.severities);
  const heard = sources.filter((source) => !(isCapOnly && monitor.some(({ name }) => name === source)));
  return (rule.events ?? ['*']).flatMap((event) =>
    (rule.locations ?? station.locations).flatMap((place) =>
      (sources.length ? heard : [undefined]).map((source) => ({ event, place, source })),
    ),
  );
}

function judge(rule: RuleConfig, index: number, config: Config): DeadRule[] {
  const [cases, wantsAir] = [casesOf(rule, config), rule.action !== 'log'];
  if (rule.events?.every((event) => event === 'EAN'))
    return rule.action === 'relay'
      ? []
      : [{ index, reason: 'EAN is always relayed at once. Remove it', isSilencing: false }];
  if (!cases.length) {
    const reason = 'it asks for an urgency or a severity, which only a feed gives, and it hears no feed. Remove those';
    return [{ index, reason, isSilencing: wantsAir }];
  }
  const isAsWide = (earlier: RuleConfig) =>
    (!earlier.in_polygon || rule.in_polygon) &&
    (['originators', 'urgencies', 'severities'] as const).every((key) => {
      const wide: string[] | undefined = earlier[key];
      return !wide || wide.includes('*') || rule[key]?.every((each) => wide.includes(each));
    });
  const rivals = config.rule.slice(0, index).filter(isAsWide);
  const takers = new Set<RuleConfig>();
  for (const { event, place, source } of cases) {
    const taker = rivals.find(
      ({ events = ['*'], locations = config.station.locations, sources }) =>
        events.some((pattern) => patternCovers(pattern, event)) &&
        locationsCover(locations, [place]) &&
        (!sources || (source !== undefined && sources.includes(source))),
    );
    if (!taker) return [];
    takers.add(taker);
  }
  const numbers = [...takers].map((taker) => config.rule.indexOf(taker) + 1).sort((a, b) => a - b);
  const who =
    numbers.length > 1 ? `rules ${numbers.join(' and ')} come first and take` : `rule ${numbers} comes first and takes`;
  const isSilencing = wantsAir && [...takers].some(({ action }) => action === 'log');
  return [{ index, reason: `${who} all of its alerts. Move it up, or remove it`, isSilencing }];
}

export const deadRules = (config: Config): DeadRule[] =>
  config.rule.flatMap((rule, index) => judge(rule, index, config));
