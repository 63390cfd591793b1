// What comes in: pages are joined, and each message meets the settings and the duplicate test before the geofence.

import { TocsinError } from '../../errors.js';
import { classifyWea } from '../classes.js';
import { abandon, collect, type DecodedWea, type WeaMessage } from '../codec.js';
import { copyOf, findOriginal, hasSerial } from '../duplicates.js';
import type { WeaDecision } from '../events.js';
import type { Copy, Entry } from '../state.js';
import { WHAM_ID } from '../wham.js';
import { admit, isSuperseded, markStale } from './deferral.js';
import { geofence, retestListed } from './geofencing.js';
import { KEEP_MS, keptFromMs } from './history.js';
import { decide, decideOn, type Turn, whyRefused } from './turn.js';

/** Long enough for several rebroadcasts to fill a gap. */
export const PAGE_WAIT_MS = 30 * 60_000;

/** What is known of a message besides its content. */
interface Arrival {
  carrier: string;
  expiresMs?: number;
  areaError?: string;
}

/** Half an alert can say the opposite of the whole, so it is never presented (RQMT-0830). */
export function incompleteDecision({ messageId, serial, missingPages, pages }: DecodedWea): WeaDecision {
  const reason = `incomplete: page ${missingPages.join(', ')} of ${pages} never came`;
  return { type: 'decision', messageId, serial, decision: 'discarded', reason };
}

/** Also those beyond the number that a receiver keeps. */
export function abandonPages({ state, events }: Turn, beforeMs: number): void {
  events.push(...abandon(state.pageSets, beforeMs).map(incompleteDecision));
}

export function takePdu(turn: Turn, pdu: Uint8Array | string, carrier: string): void {
  let message: DecodedWea | undefined;
  try {
    message = collect(turn.state.pageSets, pdu, carrier, turn.nowMs);
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    turn.events.push({ type: 'malformed', reason: error.message });
  }
  if (message) takeMessage(turn, message, { carrier, areaError: message.areaError });
}

function takeRepeat(turn: Turn, original: Entry, heard: Entry, copy: Copy): void {
  const { nowMs } = turn;
  const reason = hasSerial(original, heard.serial)
    ? 'same identifier and serial number as an earlier alert (RQMT-0610)'
    : 'same text and area as an alert from another carrier';
  const known = original.copies.some((other) => JSON.stringify(other) === JSON.stringify(copy));
  // Each carrier has a short and a long text.
  if (!known && original.copies.filter(({ carrier }) => carrier === copy.carrier).length < 2)
    original.copies.push(copy);
  original.lastHeardMs = nowMs;
  if (heard.expiresMs !== undefined) original.expiresMs = heard.expiresMs;
  // A carrier that still broadcasts it outweighs a feed that has ended it.
  else if (nowMs >= (original.expiresMs ?? Infinity)) delete original.expiresMs;
  if (original.status.is === 'stale' && !isSuperseded(turn, original))
    admit(turn, original, 'it is being broadcast again');
  else decide(turn, heard, copy.carrier, 'duplicate', reason);
}

export function takeMessage(turn: Turn, message: WeaMessage, { carrier, expiresMs, areaError }: Arrival): void {
  const { state, settings, nowMs } = turn;
  const { messageId, serial, language = null, text = '', geometries = [], waitS = null, wham } = message;
  const discard = (reason: string): void => decide(turn, message, carrier, 'discarded', reason);
  if (messageId === WHAM_ID && wham) {
    if (!retestListed(turn, wham, carrier)) discard('the WHAM lists no held alert (RQMT-0790)');
    return;
  }
  if (!classifyWea(messageId)) {
    discard('not a WEA alert, whose identifiers are 4370 to 4399');
    return;
  }
  const copy = copyOf(carrier, serial, text);
  const entry: Entry = {
    id: state.nextId,
    messageId,
    serial,
    language,
    text,
    geometries,
    waitS,
    copies: [copy],
    places: [],
    receivedAtMs: nowMs,
    lastHeardMs: nowMs,
    ...(expiresMs !== undefined && { expiresMs }),
    status: { is: 'held' },
  };
  // RQMT-0680: the settings come before the geofence.
  const refusal = whyRefused(turn, entry);
  if (refusal) {
    discard(refusal);
    return;
  }
  // An entry far in the future dates from before the clock went wrong, and its serial number may be in use again.
  const recent = state.entries.filter((each) => keptFromMs(each) - nowMs <= KEEP_MS);
  const original = findOriginal(recent, entry, copy, settings.mergeCarriers);
  if (original) {
    takeRepeat(turn, original, entry, copy);
    return;
  }
  state.nextId++;
  state.entries.push(entry);
  if (areaError) admit(turn, entry, `the warning area is malformed, so it is ignored. ${areaError}`);
  else geofence(turn, entry, geometries, [entry]);
}

/** What has been presented stays, as on a phone, and what has not never will be. */
export function withdraw(turn: Turn, serial: number, carrier: string): void {
  const why = 'its sender cancelled or replaced it';
  for (const entry of turn.state.entries.filter((each) => hasSerial(each, serial, carrier))) {
    entry.expiresMs = Math.min(entry.expiresMs ?? Infinity, turn.nowMs);
    if (entry.status.is === 'deferred') markStale(turn, entry, `${why} while it was deferred`);
    if (entry.status.is !== 'locating') continue;
    entry.status = { is: 'held' };
    decideOn(turn, entry, 'discarded', `${why} while it waited for a position`);
  }
}
