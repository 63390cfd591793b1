// Puts a header or a CAP alert into the one form that hazards are made of. No I/O and no clock.

import { type CapAlert, type CapId, type CapInfo, firstParameter, valuesNamed } from '../../cap/alert.js';
import { capKey, easKey } from '../../cap/duplicates.js';
import { parseCapTime } from '../../cap/time.js';
import { allLocations, eventCodesOf, expiryOf, PLACEHOLDER_EVENTS } from '../../cap/verdict.js';
import {
  endsEvent,
  eventVtecsOf,
  isFromWeatherService,
  isTornadoObserved,
  threatOf,
  type Vtec,
  vtecsOf,
} from '../../cap/vtec.js';
import { eventInfo } from '../../same/events.js';
import type { SameHeader } from '../../same/header.js';
import { durationMinutes, formatDuration, formatIssueTime, headerTimes } from '../../same/time.js';
import type { Copy } from '../alert.js';
import { type Action, type Hazard, type Message, SEVERITIES } from '../hazard.js';
import type { Moment } from '../time/clock.js';
import { DAY_MS, MINUTE_MS } from '../time/week.js';

/** What a message says of one hazard. An upgrade speaks of two: it ends the watch and begins the warning. */
export interface Statement {
  message: Message;
  vtec?: Hazard['vtec'];
  /** The keys of messages that are about the same hazard. */
  related?: string[];
}

const ACTIONS: Record<string, Action> = {
  ...{ NEW: 'new', CON: 'continuation', ROU: 'continuation', COR: 'correction' },
  ...{ EXT: 'extension', EXA: 'extension', EXB: 'extension' },
};

const MAX_REFERENCES = 100;
const MAX_NAME_LENGTH = 100;
const MAX_ZONES = 2000;
/** A header has no year. One that seems older than this beside the journal may be new, to a unit long switched off. */
export const MAX_HEADER_AGE_MS = 45 * DAY_MS;
const HALF_YEAR_MS = 182 * DAY_MS;

export const keyOf = ({ header, capId }: Pick<Copy, 'header' | 'capId'>): string =>
  capId ? capKey(capId) : easKey(header);

/** A header's times, in the year nearest to `nearMs`. One with no real time counts from `heardMs`. */
export function timesOf(header: Pick<Message, 'issued' | 'duration'>, nearMs: number, heardMs = nearMs) {
  const sentMs = headerTimes(header, new Date(nearMs))?.issuedAt.getTime() ?? heardMs;
  return { sentMs, expiresMs: sentMs + durationMinutes(header.duration) * MINUTE_MS };
}

export function fromHeader(header: SameHeader, { nowMs, clockInDoubt, earliestMs }: Omit<Moment, 'steadyMs'>): Message {
  const { originator, event, locations, duration, issued } = header;
  const nearMs = clockInDoubt && earliestMs ? earliestMs - MAX_HEADER_AGE_MS + HALF_YEAR_MS : nowMs;
  return {
    ...{ key: easKey(header), form: 'header', action: 'new', originator, event, locations, duration, issued },
    ...{ name: eventInfo(event).name, threat: 0, sender: header.station.trim() },
    ...timesOf(header, nearMs, Math.max(nowMs, earliestMs)),
    ...(clockInDoubt && { isUndated: true }),
  } as Message;
}

/** One Cancel may name alerts that have nothing to do with one another. */
const cancelling = (message: Message, keys: string[]): Statement[] =>
  keys.map((key) => ({
    message: { ...message, action: 'end', ending: 'cancelled', locations: [], withdraws: [key] },
    related: [key],
  }));

/** The weather service moves a reference to this parameter once the message that it names has expired. */
function expiredReferences(info: CapInfo): CapId[] {
  const triples = valuesNamed(info.parameters, 'expiredReferences').flatMap((text) => text.split(/\s+/));
  return triples.map((triple) => {
    const [sender = '', identifier = '', sent = ''] = triple.split(',');
    return { sender, identifier, sent };
  });
}

function messageOf(alert: CapAlert): Message {
  const [info] = alert.infos;
  const [code = ''] = info ? eventCodesOf(info) : [];
  const expiresMs = expiryOf(alert);
  const zones = info?.areas.flatMap(({ geocodes }) => valuesNamed(geocodes, 'UGC')).slice(0, MAX_ZONES);
  return {
    key: capKey(alert),
    form: 'cap',
    action: 'new',
    originator: (info && firstParameter(info, 'EAS-ORG')) ?? 'CIV',
    event: PLACEHOLDER_EVENTS.includes(code) ? '' : code,
    locations: allLocations(alert),
    duration: formatDuration((expiresMs - alert.sentMs) / MINUTE_MS),
    issued: formatIssueTime(new Date(alert.sentMs)),
    name: info?.event?.slice(0, MAX_NAME_LENGTH) ?? eventInfo(code).name,
    sentMs: alert.sentMs,
    expiresMs,
    zones: zones?.length ? zones : undefined,
    threat: info ? threatOf(info) : 0,
    isObserved: (info && isTornadoObserved(info)) || undefined,
    severity: SEVERITIES.findIndex((each) => each.toLowerCase() === info?.severity?.toLowerCase()) + 1 || undefined,
  };
}

function byVtec(message: Message, vtecs: Vtec[], references: CapId[], isCancel: boolean): Statement[] {
  const earliestMs = Math.min(...references.map(({ sent }) => parseCapTime(sent)?.ms ?? Infinity));
  const follows = earliestMs < Infinity ? formatIssueTime(new Date(earliestMs)) : undefined;
  const statements = vtecs.map((vtec): Statement => {
    const { event, code, beginMs, endMs } = vtec;
    const action = isCancel || endsEvent(vtec) ? 'end' : (ACTIONS[vtec.action] ?? 'continuation');
    const ending = vtec.action === 'UPG' ? 'upgraded' : vtec.action === 'EXP' ? 'allowed-to-expire' : 'cancelled';
    // A new warning may name the watch that it replaces.
    const links = action === 'new' ? {} : { related: references.map(capKey) };
    const more = action === 'end' ? ({ ending, follows } as const) : action === 'new' ? {} : { follows };
    return { message: { ...message, action, beginMs, endMs, ...more }, vtec: { event, code }, ...links };
  });
  const rank = ({ message: { action } }: Statement) => (action === 'new' ? 0 : action === 'end' ? 2 : 1);
  return statements.sort((a, b) => rank(a) - rank(b));
}

/** Whether its VTEC marks it as a test or an experiment. */
export function isTrialProduct({ infos: [info] }: CapAlert): boolean {
  const vtecs = info ? vtecsOf(info) : [];
  return vtecs.length > 0 && vtecs.every(({ productClass }) => 'TE'.includes(productClass));
}

/**
 * The first is of the hazard that the message would air for. Unless an Update `canAir`, it must not take its original
 * out of the queue, or the public would hear neither (ECIG 6.6).
 */
export function fromCap(alert: CapAlert, canAir: boolean): Statement[] {
  const [info] = alert.infos;
  const message = messageOf(alert);
  const isCancel = alert.msgType === 'Cancel';
  const references = [...alert.references, ...(info ? expiredReferences(info) : [])].slice(0, MAX_REFERENCES);
  const vtecs = eventVtecsOf(info);
  if (vtecs.length) {
    const ends = vtecs.filter(endsEvent);
    return byVtec(message, isCancel && ends.length ? ends : vtecs, references, isCancel);
  }
  const isAllClear =
    info?.urgency === 'Past' && info.responseTypes.includes('AllClear') && isFromWeatherService(alert.sender, info);
  if (isAllClear && !references.length) return [{ message: { ...message, action: 'end', ending: 'cancelled' } }];
  if (isCancel || isAllClear) return cancelling(message, references.map(capKey));
  const onsetMs = parseCapTime(info?.onset ?? '')?.ms;
  if (onsetMs && onsetMs > message.sentMs) message.beginMs = onsetMs;
  const named = (alert.msgType === 'Update' ? alert.references : []).slice(0, MAX_REFERENCES).map(capKey);
  if (!named.length) return [{ message }];
  if (info?.responseTypes.includes('AllClear')) message.isAllClear = true;
  return [{ message: { ...message, action: 'update', [canAir ? 'withdraws' : 'outdates']: named }, related: named }];
}
