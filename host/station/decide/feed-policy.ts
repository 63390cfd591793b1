// What a feed's settings make of a CAP message. No I/O.

import type { CapAlert } from '../../cap/alert.js';
import type { CapEntry } from '../../cap/read.js';
import { type Translation, translateKeeping } from '../../cap/translate.js';
import { allLocations, eventCodesOf, withheld } from '../../cap/verdict.js';
import { endsEvent, isFromWeatherService, vtecsOf } from '../../cap/vtec.js';
import type { FeedConfig } from '../../config/feed.js';
import { type Config, positionOf } from '../../config/schema.js';
import { Geofence, type Geometry } from '../../core/geofence.js';
import { MAX_LOCATIONS } from '../../same/header.js';
import { locationsTouch } from '../../same/match.js';
import { countPoints, shapesOf } from '../../wea/gateway.js';
import { type Cause, inWords } from '../causes.js';
import { isTrialProduct } from './messages.js';
import { defaultPriority } from './priority.js';
import { type Settings, watchedPlaces } from './rules.js';

/** Why a feed's policy refuses a message's signature, if it does. */
export function signatureCause({ signature }: Pick<Translation, 'signature'>, feed: FeedConfig): Cause | undefined {
  const { signature: policy } = feed;
  if (policy === 'optional' || signature.status === 'valid-trusted') return undefined;
  if (signature.status === 'absent') return { is: 'signature', policy };
  return policy === 'trusted' ? { is: 'signature', policy, distrust: signature.reason } : undefined;
}

/** The same in words, for a message that is only for WEA and so never reaches the decider. */
export function signatureFault(...args: Parameters<typeof signatureCause>): string | undefined {
  const cause = signatureCause(...args);
  return cause && inWords(cause).reason;
}

/** Whether the feed's policy obeys a message's BLOCKCHANNEL=EAS. */
export function isBlocked({ blocked }: Translation, { sender, infos: [info] }: CapAlert, feed: FeedConfig): boolean {
  if (!blocked || feed.block_channel === 'ignore') return false;
  return feed.block_channel === 'obey' || !info || !isFromWeatherService(sender, info);
}

/** Whether it is a real message about a hazard, though it may have no place on EAS. */
export function tellsOfHazard(alert: CapAlert): boolean {
  return !withheld(alert) && ['Alert', 'Update', 'Cancel'].includes(alert.msgType) && !isTrialProduct(alert);
}

/** Lower goes first, so that a flood of messages keeps back neither a warning nor a cancellation. */
export function urgencyOf(entry: CapEntry): number {
  const info = entry.kind === 'alert' ? entry.alert.infos[0] : undefined;
  if (entry.kind !== 'alert') return Number.MAX_SAFE_INTEGER;
  const vtecs = info ? vtecsOf(info) : [];
  if (!info || entry.alert.msgType === 'Cancel' || vtecs.some(endsEvent)) return -1;
  return Math.min(...[eventCodesOf(info)[0] ?? '', ...vtecs.flatMap(({ code }) => code ?? [])].map(defaultPriority));
}

/** With ECIG's header, unless some of the station's places would fall off it. Those are `added`. */
export function translateForStation(
  entry: CapEntry,
  feed: FeedConfig,
  settings: Settings,
): { translation: Translation; added: string[] } {
  const { id: station, languages, time_zone: timeZone, locations: home } = settings.station;
  const options = { station, languages, timeZone, strictIpaws: feed.strict_ipaws };
  const translation = translateKeeping(entry, options, []);
  const all = entry.kind === 'alert' ? allLocations(entry.alert, options) : [];
  const within = (area: readonly string[]) => all.filter((code) => locationsTouch([code], area));
  const onHeader = (each: Translation) => (each.result === 'accepted' ? each.header.locations : []);
  // If there is not room for all, the station's own counties come before those that only a rule names.
  const ours = [...new Set([...within(home), ...within(watchedPlaces(settings))])].slice(0, MAX_LOCATIONS);
  const left = ours.filter((code) => !onHeader(translation).includes(code));
  if (!left.length) return { translation, added: [] };
  return { translation: translateKeeping(entry, options, ours), added: left };
}

/** Whether something in the settings asks about the alert's polygon, and it has one that the station is outside. */
export function isOutsidePolygon({ infos }: CapAlert, config: Config): boolean {
  const position = positionOf(config);
  const areas = infos.slice(0, 1).flatMap((info) => info.areas);
  // An area with no shape, or with one that cannot be read, is its whole counties.
  const isDrawn =
    areas.length && areas.every((area) => area.polygons.length + area.circles.length && !area.geometryFaults.length);
  if (!position || !isDrawn || ![...config.rule, ...config.notify].some(({ in_polygon }) => in_polygon)) return false;
  try {
    return !new Geofence(infos.flatMap(shapesOf)).contains(...position);
  } catch {
    return false;
  }
}

/** Twice what WEA allows. A larger outline would swell the journal, and its counties are drawn instead. */
const MAX_KEPT_POINTS = 200;

/** The alert's polygons and circles, for the log's map. */
export function shapesToKeep({ infos }: CapAlert): Geometry[] | undefined {
  const shapes = infos.slice(0, 1).flatMap(shapesOf);
  return shapes.length && countPoints(shapes) <= MAX_KEPT_POINTS ? shapes : undefined;
}
