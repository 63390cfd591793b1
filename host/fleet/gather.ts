// Sorts receipts into the hazards that they are about, by the station's own rule. The order in which they came makes no
// difference.

import { capKey, easKey } from '../cap/duplicates.js';
import { parseCapTime } from '../cap/time.js';
import { parseHeader, type SameHeader } from '../same/header.js';
import { Decisions } from '../station/decide/events.js';
import { Hazards } from '../station/decide/hazards.js';
import { fromHeader, type Statement } from '../station/decide/messages.js';
import { codeOf, factsOf, type Story } from '../station/decide/standing.js';
import type { Message } from '../station/hazard.js';
import { DAY_MS } from '../station/time/week.js';
import type { Unit } from './ledger.js';
import type { CapReceipt, Receipt } from './payloads.js';
import { REPEAT_MS } from './receipts.js';

export interface Sighting {
  unit: Unit;
  receipt: Receipt;
  timeMs: number;
}

/** One message of its sender's, in all of the forms in which it came. */
export interface Bulletin {
  /** The earliest first. */
  sightings: [Sighting, ...Sighting[]];
  /** Of the earliest that has one. Absent for WEA, and for CAP that yields none. */
  header?: SameHeader;
  cap?: CapReceipt;
  locations: readonly string[];
  /** A `follow-up` may only repeat a warning that a unit had earlier. An `end` may be for some of the places. */
  kind: 'news' | 'follow-up' | 'end';
}

export interface Gathered {
  /** The first to be heard comes first. */
  bulletins: [Bulletin, ...Bulletin[]];
  /** The hazard's own event code, if it has one. */
  code?: string;
}

/** The receipts of one header, or of one CAP message. */
interface Form extends Pick<Bulletin, 'sightings' | 'header' | 'cap'> {
  key: string;
}

/** A header has no year. */
const SAME_YEAR_MS = 180 * DAY_MS;
/** What a CAP message has in place of a header's fields, when it yields none. */
const NO_HEADER = { originator: '', event: '', locations: [], duration: '0015', issued: '', name: '', threat: 0 };

export const byName = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

function formsOf(units: Iterable<Unit>): Form[] {
  const sightings = [...units].flatMap((unit) =>
    [...unit.receipts].map(([id, { receipt }]) => ({ id, unit, receipt, timeMs: Date.parse(receipt.time) })),
  );
  sightings.sort((a, b) => a.timeMs - b.timeMs || byName(a.unit.name, b.unit.name) || byName(a.id, b.id));
  const headers = new Map<string, SameHeader | undefined>();
  const latest = new Map<string, Form>();
  /** By unit and header: what a unit airs is what it heard. */
  const heard = new Map<string, string>();
  const forms: Form[] = [];
  for (const sighting of sightings) {
    const { unit, receipt, timeMs } = sighting;
    const text = receipt.type === 'wea' ? '' : (receipt.header ?? '');
    if (!headers.has(text)) headers.set(text, parseHeader(text));
    const header = headers.get(text);
    const cap = receipt.type === 'heard' ? receipt.cap : undefined;
    const own = receipt.type === 'wea' ? `${receipt.messageId} ${receipt.serial}` : header ? easKey(header) : '';
    const key = cap ? capKey(cap) : (receipt.type === 'aired' && heard.get(`${unit.name} ${own}`)) || own;
    if (receipt.type === 'heard') heard.set(`${unit.name} ${own}`, key);
    const form = latest.get(key);
    // A carrier uses a serial number again once its alert is over.
    if (form && timeMs - form.sightings[0].timeMs < (receipt.type === 'wea' ? REPEAT_MS : SAME_YEAR_MS)) {
      form.sightings.push(sighting);
      form.header ??= header;
      if (cap?.ties && !form.cap?.ties) form.cap = cap;
    } else {
      const fresh: Form = { key, sightings: [sighting], header, cap };
      latest.set(key, fresh);
      forms.push(fresh);
    }
  }
  return forms;
}

/** As much as its receipts tell. Those of earlier releases have no `ties`. */
function statementOf({ key, header, cap, sightings: [{ timeMs }] }: Form): Statement {
  const sentMs = parseCapTime(cap?.sent ?? '')?.ms;
  const nowMs = sentMs ?? timeMs;
  const message: Message = header
    ? fromHeader(header, { nowMs, clockInDoubt: false, earliestMs: 0 })
    : { ...NO_HEADER, key, form: 'cap', action: 'new', isBare: true, sentMs: nowMs, expiresMs: nowMs };
  if (!cap) return { message };
  const untied = cap.msgType === 'Cancel' ? 'end' : cap.msgType === 'Update' ? 'update' : 'new';
  const { action = untied, vtec, follows, related, ends, locations = message.locations } = cap.ties ?? {};
  const endMs = typeof ends === 'string' ? Date.parse(ends) : ends;
  const more = { key, form: 'cap', action, follows, locations, sentMs: nowMs, endMs, outdates: related } as const;
  return { message: { ...message, ...more }, vtec, related };
}

/** A header and its CAP original are one message, and so are two CAP messages of one type with one header. */
function bulletinsOf(members: Map<Message, Form>, story: Story): Bulletin[] {
  const bulletins = new Map<string, Bulletin>();
  for (const [message, { sightings, header, cap }] of members) {
    const facts = factsOf(message, story);
    const original = members.get(facts)?.cap;
    const isRepeat =
      ['continuation', 'correction'].includes(facts.action) || (facts.action === 'update' && !original?.ties);
    const kind = facts.action === 'end' ? 'end' : isRepeat ? 'follow-up' : 'news';
    const key = facts.isBare ? facts.key : `${easKey(facts)} ${original?.msgType} ${kind === 'end'}`;
    const known = bulletins.get(key);
    if (known) {
      known.sightings = [...known.sightings, ...sightings];
      known.sightings.sort((a, b) => a.timeMs - b.timeMs);
      known.cap ??= cap;
      known.locations = [...new Set([...known.locations, ...message.locations])];
    } else bulletins.set(key, { sightings, header, cap, locations: message.locations, kind });
  }
  return [...bulletins.values()];
}

export function gather(units: Iterable<Unit>): Gathered[] {
  const out = new Decisions();
  let lastId = 0;
  const hazards = new Hazards([], ['000000'], () => ++lastId, out);
  const forget = (nowMs: number) =>
    hazards.forgetOld({ nowMs, steadyMs: 0, clockInDoubt: false, earliestMs: 0 }, () => false);
  const groups = new Map<number, { vtec?: Story['vtec']; members: [Message, Form][] }>();
  const gathered: Gathered[] = [];
  let sweptMs = -Infinity;
  for (const form of formsOf(units)) {
    const [{ receipt, timeMs }] = form.sightings;
    if (receipt.type === 'wea') {
      gathered.push({ bulletins: [{ sightings: form.sightings, locations: [], kind: 'news' }] });
      continue;
    }
    // The first call gives each hazard its time to be forgotten, and the second forgets those of another year.
    if (timeMs - sweptMs > SAME_YEAR_MS / 2) {
      for (const nowMs of [0, timeMs - SAME_YEAR_MS]) forget(nowMs);
      sweptMs = timeMs;
    }
    const { hazard, message, mergedIds = [] } = hazards.take(statementOf(form));
    out.take();
    const members = [hazard.id, ...mergedIds].flatMap((id) => groups.get(id)?.members ?? []);
    for (const id of mergedIds) groups.delete(id);
    groups.set(hazard.id, { vtec: hazard.vtec, members: [...members, [{ ...message }, form]] });
  }
  for (const { vtec, members } of groups.values()) {
    members.sort(([, a], [, b]) => a.sightings[0].timeMs - b.sightings[0].timeMs);
    const story = { vtec, messages: members.map(([message]) => message) };
    const [first, ...rest] = bulletinsOf(new Map(members), story);
    if (first) gathered.push({ bulletins: [first, ...rest], code: codeOf(story) || undefined });
  }
  return gathered.sort((a, b) => a.bulletins[0].sightings[0].timeMs - b.bulletins[0].sightings[0].timeMs);
}
