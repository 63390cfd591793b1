// Puts a header or a CAP alert into the one form that hazards are made of. No I/O and no clock.

import { type CapAlert, type CapId, type CapInfo, firstParameter, valuesNamed } from '../../cap/alert.js';
import { capKey, easKey } from '../../cap/duplicates.js';
import { parseCapTime } from '../../cap/time.js';
import { allLocations, eventCodesOf, expiryOf, PLACEHOLDER_EVENTS } from '../../cap/verdict.js';
import { endsEvent, isFromWeatherService, threatOf, type Vtec, vtecsOf } from '../../cap/vtec.js';
import { eventInfo } from '../../same/events.js';
import type { SameHeader } from '../../same/header.js';
import { durationMinutes, formatDuration, formatIssueTime, headerTimes } from '../../same/time.js';
import type { Copy } from '../alert.js';
import type { Action, Hazard, Message } from '../hazard.js';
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
const SEVERITIES = ['minor', 'moderate', 'severe', 'extreme'];
const MAX_REFERENCES = 100;
const MAX_NAME_LENGTH = 100;
/** A VTEC end that is further off gives way to the message's expiry: a lost cancellation must not leave it for long. */
const MAX_EVENT_MS = 14 * DAY_MS;

export const keyOf = ({ header, capId }: Pick<Copy, 'header' | 'capId'>): string =>
  capId ? capKey(capId) : easKey(header);

/** `nowMs` gives the year. */
export function fromHeader(header: SameHeader, nowMs: number): Message {
  const { originator, event, locations, duration, issued } = header;
  const sentMs = headerTimes(header, new Date(nowMs))?.issuedAt.getTime() ?? nowMs;
  return {
    ...{ key: easKey(header), form: 'header', action: 'new', originator, event, locations, duration, issued },
    ...{ name: eventInfo(event).name, sentMs, untilMs: sentMs + durationMinutes(duration) * MINUTE_MS, threat: 0 },
  } as Message;
}

/** A cancellation that is known by its references alone. */
export function cancellationOf(references: readonly CapId[], nowMs: number): Statement[] {
  const blank = { originator: '', event: '', locations: [], duration: '', issued: '', name: '', threat: 0 };
  const message = { ...blank, key: '', form: 'cap', action: 'end', sentMs: nowMs, untilMs: nowMs } satisfies Message;
  return cancelling(message, references.map(capKey));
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
  const untilMs = expiryOf(alert);
  return {
    key: capKey(alert),
    form: 'cap',
    action: 'new',
    originator: (info && firstParameter(info, 'EAS-ORG')) ?? 'CIV',
    event: PLACEHOLDER_EVENTS.includes(code) ? '' : code,
    locations: allLocations(alert),
    duration: formatDuration((untilMs - alert.sentMs) / MINUTE_MS),
    issued: formatIssueTime(new Date(alert.sentMs)),
    name: info?.event?.slice(0, MAX_NAME_LENGTH) ?? eventInfo(code).name,
    sentMs: alert.sentMs,
    untilMs,
    threat: info ? threatOf(info) : 0,
    severity: SEVERITIES.indexOf(info?.severity?.toLowerCase() ?? '') + 1 || undefined,
  };
}

function byVtec(message: Message, vtecs: Vtec[], references: CapId[], isCancel: boolean): Statement[] {
  const earliestMs = Math.min(...references.map(({ sent }) => parseCapTime(sent)?.ms ?? Infinity));
  const follows = earliestMs < Infinity ? formatIssueTime(new Date(earliestMs)) : undefined;
  const statements = vtecs.map((vtec): Statement => {
    const { event, code, endMs = 0 } = vtec;
    const action = isCancel || endsEvent(vtec) ? 'end' : (ACTIONS[vtec.action] ?? 'continuation');
    const ending = vtec.action === 'UPG' ? 'upgraded' : vtec.action === 'EXP' ? 'expired' : 'cancelled';
    const untilMs = endMs - message.sentMs < MAX_EVENT_MS ? Math.max(endMs, message.untilMs) : message.untilMs;
    // A new warning may name the watch that it replaces.
    const links = action === 'new' ? {} : { related: references.map(capKey) };
    const more = action === 'end' ? ({ ending, follows } as const) : action === 'new' ? {} : { follows };
    return { message: { ...message, action, untilMs, ...more }, vtec: { event, code }, ...links };
  });
  const rank = ({ message: { action } }: Statement) => (action === 'new' ? 0 : action === 'end' ? 2 : 1);
  return statements.sort((a, b) => rank(a) - rank(b));
}

/** Whether its VTEC marks it as a test or an experiment. */
export function isTrialProduct({ infos: [info] }: CapAlert): boolean {
  const vtecs = info ? vtecsOf(info) : [];
  return vtecs.length > 0 && vtecs.every(({ productClass }) => 'TE'.includes(productClass));
}

/** The first is of the hazard that the message would air for. `supersedes` is what ECIG 3.8 lets it withdraw. */
export function fromCap(alert: CapAlert, supersedes: readonly CapId[]): Statement[] {
  const [info] = alert.infos;
  const message = messageOf(alert);
  const isCancel = alert.msgType === 'Cancel';
  const references = [...alert.references, ...(info ? expiredReferences(info) : [])].slice(0, MAX_REFERENCES);
  // Routine products all have the number 0000.
  const vtecs = (info ? vtecsOf(info) : []).filter((each) => each.productClass === 'O' && !each.event.endsWith('0000'));
  if (vtecs.length) {
    const ends = vtecs.filter(endsEvent);
    return byVtec(message, isCancel && ends.length ? ends : vtecs, references, isCancel);
  }
  const isAllClear =
    info?.urgency === 'Past' && info.responseTypes.includes('AllClear') && isFromWeatherService(alert.sender, info);
  if (isAllClear && !references.length) return [{ message: { ...message, action: 'end', ending: 'cancelled' } }];
  if (isCancel || isAllClear) return cancelling(message, references.map(capKey));
  const withdraws = supersedes.slice(0, MAX_REFERENCES).map(capKey);
  return [
    withdraws.length ? { message: { ...message, action: 'update', withdraws }, related: withdraws } : { message },
  ];
}
