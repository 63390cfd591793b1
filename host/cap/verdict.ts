// Section 6 of the ECIG guide: whether an alert is accepted, ignored or rejected, and the header fields of one that
// is accepted (3.4). The guide fixes the order: whatever is present and invalid rejects, then whatever is absent ignores.

import { ORIGINATOR_CODES } from '../same/events.js';
import { type HeaderFields, MAX_LOCATIONS } from '../same/header.js';
import { formatDuration, formatIssueTime } from '../same/time.js';
import { type CapAlert, type CapInfo, type CapValue, firstParameter } from './alert.js';
import { quote } from './limits.js';
import { checkResources } from './resources.js';
import { parseCapTime } from './time.js';

export interface VerdictOptions {
  /** The default, 1.0, is the version that 47 CFR 11.56 makes binding. */
  ecig?: '1.0' | '0.9';
  /** Reject what the IPAWS profile forbids, in place of the guide's defaults for other sources. */
  strictIpaws?: boolean;
}

export interface Declined {
  result: 'ignored' | 'rejected';
  reason: string;
  clause: string;
}

export interface Admitted {
  result: 'accepted';
  /** The block that the header comes from. */
  info: CapInfo;
  fields: Omit<HeaderFields, 'station'>;
  /** The alert's own expiry, before any rounding. */
  expiresMs: number;
  warnings: string[];
}

const STATUSES = ['actual', 'exercise', 'system', 'test', 'draft'];
const TYPES = ['Alert', 'Update', 'Cancel'];
/** What the National Weather Service puts in products that have no EAS event. */
export const PLACEHOLDER_EVENTS = ['NWS', 'OTH'];
const DEFAULT_DURATION_MS = 3_600_000;

export const expiryOf = ({ infos, sentMs }: CapAlert): number =>
  parseCapTime(infos[0]?.expires ?? '')?.ms ?? sentMs + DEFAULT_DURATION_MS;

const ignored = (clause: string, reason: string): Declined => ({ result: 'ignored', reason, clause });
const rejected = (clause: string, reason: string): Declined => ({ result: 'rejected', reason, clause });

/** An empty value is no value: CAP 1.1 feeds leave them in. */
function codes(values: CapValue[], names: string[]): string[] {
  return values.filter(({ name, value }) => value && names.includes(name)).map(({ value }) => value);
}

export function eventCodesOf(info: CapInfo): string[] {
  return codes(info.eventCodes, ['SAME']);
}

function locationsOf(info: CapInfo, { ecig, strictIpaws }: VerdictOptions): string[] {
  // ECIG 6.7: only the first area block. 3.10(2): FIPS6 stands for SAME, but not in IPAWS.
  const areas = ecig === '0.9' ? info.areas : info.areas.slice(0, 1);
  return areas.flatMap((area) => codes(area.geocodes, strictIpaws ? ['SAME'] : ['SAME', 'FIPS6']));
}

/** Why an alert is not for the public, if it is not. The guide itself writes `ACTUAL`, so case is not compared. */
export function withheld({ status, scope }: CapAlert): Declined | undefined {
  if (status.toLowerCase() !== 'actual') return ignored('ECIG 3.9', `the status is ${status}, and only Actual may air`);
  if (scope !== 'Public') return ignored('ECIG 6.7', `the scope is ${quote(scope)}, and only Public may air`);
  return undefined;
}

function checkAlert(alert: CapAlert, { ecig, strictIpaws }: VerdictOptions): Declined | undefined {
  const { status, msgType } = alert;
  if (!STATUSES.includes(status.toLowerCase())) {
    return rejected('ECIG 6.5(2)(b)', `the status ${quote(status)} is not one that CAP defines`);
  }
  if (strictIpaws && alert.version !== '1.2') return rejected('ECIG 6.7', 'IPAWS requires CAP 1.2');
  if (strictIpaws && !alert.codes.some((code) => code.includes('IPAWSv1.0'))) {
    return rejected('ECIG 6.7', 'IPAWS requires the <code> IPAWSv1.0');
  }
  if (!TYPES.includes(msgType)) {
    const clause = msgType === 'Ack' || msgType === 'Error' ? 'ECIG 3.8.4' : 'ECIG 6.7';
    return ignored(clause, `the msgType is ${quote(msgType)}, not Alert, Update or Cancel`);
  }
  if (msgType !== 'Cancel' || (ecig === '0.9' && alert.infos.length)) return undefined;
  return withheld(alert) ?? ignored('ECIG 3.8.3', 'a Cancel withdraws the messages that it names, and does not air');
}

function findInvalid(info: CapInfo, locations: string[], strictIpaws = false): Declined | undefined {
  const [event, secondEvent] = eventCodesOf(info);
  const location = locations.find((code) => !/^\d{6}$/.test(code));
  const originator = firstParameter(info, 'EAS-ORG');
  if (secondEvent) return rejected('ECIG 6.7', 'there is more than one SAME event code');
  if (event && !/^[A-Z]{3}$/.test(event)) {
    return rejected('ECIG 6.7', `the SAME event code ${quote(event)} is not three capital letters`);
  }
  if (location) return rejected('ECIG 6.7', `the SAME geocode ${quote(location)} is not six digits, PSSCCC`);
  if (originator && !ORIGINATOR_CODES.includes(originator)) {
    return rejected('ECIG 6.7', `EAS-ORG is ${quote(originator)}, not one of ${ORIGINATOR_CODES.join(', ')}`);
  }
  if (info.expires && !parseCapTime(info.expires)) {
    return rejected('ECIG 6.7', `<expires> is ${quote(info.expires)}, not a time with a zone`);
  }
  if (strictIpaws && !info.expires) return rejected('ECIG 6.7', 'IPAWS requires <expires>');
  if (strictIpaws && !originator) return rejected('ECIG 6.7', 'IPAWS requires the parameter EAS-ORG');
  return undefined;
}

/** Those of every area block, in every info block that is about the first one's event. */
export function allLocations({ infos }: CapAlert, { strictIpaws }: VerdictOptions = {}): string[] {
  const eventOf = (info?: CapInfo): string => `${info && eventCodesOf(info)}`;
  const blocks = infos.filter((info) => eventOf(info) === eventOf(infos[0]));
  const found = blocks.flatMap((info) => locationsOf(info, { strictIpaws, ecig: '0.9' }));
  return [...new Set(found)].filter((code) => /^\d{6}$/.test(code));
}

/** The header's locations with `kept` among them, in place of the last of the others if there is no room. */
function keeping(locations: string[], kept: readonly string[]): string[] {
  const fitting = locations.slice(0, MAX_LOCATIONS);
  const added = kept.filter((code) => !fitting.includes(code));
  const all = [...fitting, ...added];
  for (let at = fitting.length - 1; at >= 0 && all.length > MAX_LOCATIONS; at--)
    if (!kept.includes(all[at] as string)) all.splice(at, 1);
  return all.slice(0, MAX_LOCATIONS);
}

/** `kept` are locations of the alert that must be on the header, though the guide might leave them off. */
export function judge(alert: CapAlert, options: VerdictOptions, kept: readonly string[] = []): Admitted | Declined {
  const early = checkAlert(alert, options);
  if (early) return early;
  // ECIG 6.7: the first block, whatever the station's language, so that every station makes the same header.
  const [info] = alert.infos;
  if (!info) return withheld(alert) ?? ignored('ECIG 6.7', 'there is no <info> block');
  const locations = locationsOf(info, options);
  const resources = checkResources(info, options.strictIpaws);
  const declined =
    findInvalid(info, locations, options.strictIpaws) ??
    (resources.invalid ? rejected('ECIG 6.7', resources.invalid) : withheld(alert));
  if (declined) return declined;

  const [event] = eventCodesOf(info);
  const expiresMs = expiryOf(alert);
  if (!event) return ignored('ECIG 3.4.1.2', 'there is no SAME event code');
  if (PLACEHOLDER_EVENTS.includes(event)) {
    return ignored('ECIG 6.7', `the placeholder event code ${event} marks a product that is not for EAS`);
  }
  if (!locations.length && !kept.length) {
    const where = info.areas.length > 1 && options.ecig !== '0.9' ? ' in the first <area> block' : '';
    return ignored('ECIG 3.4.1.3', `there is no SAME geocode${where}`);
  }
  if (expiresMs <= alert.sentMs) return ignored('ECIG 3.4.1.4', 'it had expired when it was sent');
  if (resources.incomplete) return ignored('ECIG 6.7', resources.incomplete);

  const warnings: string[] = [];
  if (locations.length > MAX_LOCATIONS) {
    warnings.push(`only the first ${MAX_LOCATIONS} of ${locations.length} locations fit in the header (ECIG 3.4.1.3)`);
  }
  const used = new Set(locations);
  if (locationsOf(info, { ...options, ecig: '0.9' }).some((code) => !used.has(code))) {
    warnings.push('the locations in <area> blocks after the first are left out (ECIG 6.7)');
  }
  const fields = {
    originator: firstParameter(info, 'EAS-ORG') ?? 'CIV',
    event,
    locations: keeping(locations, kept),
    duration: formatDuration((expiresMs - alert.sentMs) / 60_000),
    issued: formatIssueTime(new Date(alert.sentMs)),
  };
  return { result: 'accepted', info, fields, expiresMs, warnings };
}
