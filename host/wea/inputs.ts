// Checks a receiver's input before it can change anything, since inputs may come from a file or a web page.

import { checkGeometries, isLatLon } from '../core/geofence.js';
import { TocsinError } from '../errors.js';
import { checkIds, type WeaMessage } from './codec.js';
import type { WeaInput } from './events.js';
import { isRecord } from './settings.js';
import { WHAM_ID } from './wham.js';

/** Ten times what 15 pages hold. */
const MAX_TEXT_LENGTH = 14_000;
/** The range of a Date. */
const MAX_TIME_MS = 8.64e15;

function isMessage(message: WeaMessage): boolean {
  checkIds(message);
  checkGeometries(message.geometries ?? []);
  const { text, language, waitS, wham } = message;
  if (message.messageId === WHAM_ID) return Array.isArray(wham?.ids) && wham.ids.every(isRecord);
  return (
    typeof text === 'string' &&
    text.length <= MAX_TEXT_LENGTH &&
    /^[a-z]{2}$/.test(language ?? 'en') &&
    Number.isInteger(waitS ?? 0) &&
    (waitS ?? 0) >= 0
  );
}

/** What the input lacks, if anything. */
function lack(input: WeaInput): string | false {
  switch (input.type) {
    case 'pdu':
      return typeof input.pdu !== 'string' && !(input.pdu instanceof Uint8Array) && 'pdu, as bytes or hex';
    case 'message':
      if (input.expiresMs !== undefined && !Number.isFinite(input.expiresMs)) return 'expiresMs as a time, or none';
      return (
        !isMessage(input.message) &&
        'a message with text, a two-letter language if any, and waitS in whole seconds if any'
      );
    case 'withdraw':
      return !Number.isInteger(input.serial) && "an alert's serial";
    case 'fix':
      return (
        !(isLatLon(input.position) && typeof input.accuracyM === 'number' && input.accuracyM >= 0) &&
        'position as [latitude, longitude], and accuracyM'
      );
    case 'acknowledge':
      return input.id !== undefined && !Number.isInteger(input.id) && "an alert's id, or none";
    case 'delete':
      return !Number.isInteger(input.id) && "an alert's id";
    case 'busy':
    case 'doNotDisturb':
      return typeof input.on !== 'boolean' && 'on, as true or false';
    case 'clockStep':
      return !Number.isFinite(input.byMs) && 'byMs';
    case 'choose':
    case 'settings':
    case 'interact':
    case 'tick':
      return false;
    default:
      throw new TocsinError(
        "An input's type must be pdu, message, withdraw, fix, acknowledge, delete, interact, choose, settings, busy, doNotDisturb, clockStep or tick.",
      );
  }
}

export function checkInput(input: WeaInput, nowMs: number): void {
  if (!(typeof nowMs === 'number' && Math.abs(nowMs) <= MAX_TIME_MS)) {
    throw new TocsinError('Give each input its time, in milliseconds since 1970.');
  }
  if (!isRecord(input)) throw new TocsinError('An input is an object with a type, such as {type: "pdu", pdu}.');
  const wanted = lack(input) || ('carrier' in input && typeof (input.carrier ?? '') !== 'string' && 'carrier as text');
  if (wanted) throw new TocsinError(`A ${input.type} input needs ${wanted}.`);
}
