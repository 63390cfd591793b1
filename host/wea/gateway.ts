// The gateway's mapping from a CAP alert to cell broadcasts (47 CFR 10.400 and 10.430, and the IPAWS parameters).

import { blocksChannel, type CapAlert, type CapInfo, firstParameter, valuesNamed } from '../cap/alert.js';
import { quote } from '../cap/limits.js';
import { parseCapTime } from '../cap/time.js';
import type { Geometry } from '../core/geofence.js';
import { TocsinError } from '../errors.js';
import { additionalLanguageId, FIRST_IMMINENT_ID, MAIN_IDS, type WeaProfile } from './classes.js';
import { encodeWea } from './codec.js';
import { hashText } from './hash.js';
import type { PduFormat } from './pdu.js';
import { checkSettings } from './settings.js';
import { enclosesNothing } from './targeting.js';

export interface CapToWeaOptions {
  profile?: WeaProfile;
  /** Lets the long text run past 360 characters, to 15 pages (DHS 2.9). The rules in force do not. */
  longText?: boolean;
  /** How long devices wait for a position. By default each uses its own time. */
  waitS?: number;
  /** In place of the one worked out from the alert's sender and identifier. */
  serial?: number;
  /** Pass one map, empty at first, to every call: alerts then never share a serial number, and updates follow on. */
  issued?: Map<string, number>;
}

export interface WeaBroadcast {
  messageId: number;
  serial: number;
  language: string;
  /** `lte` has the long text and the warning area; `gsm` has the short text. */
  format: PduFormat;
  text: string;
  geometries: Geometry[];
  pdus: Uint8Array[];
}

export type CapToWeaResult =
  | { result: 'accepted'; broadcasts: WeaBroadcast[]; warnings: string[] }
  /** `ignored`: not meant for WEA. `rejected`: meant for it, but cannot be sent as it is. */
  | { result: 'ignored' | 'rejected'; reason: string };

const SHORT_CHARACTERS = 90;
const LONG_CHARACTERS = 360;
/** RQMT-0720: what every device must take. */
const MAX_SHAPES = 10;
const MAX_POINTS = 100;
const DAY_MS = 86_400_000;
/** Geographical scope 1: one alert is the same in every cell of the network. */
const NETWORK_WIDE = 0x4000;
/** The proposal's table 3. */
const NATURAL_CATEGORIES = ['env', 'fire', 'geo', 'health', 'met'];
const MISSING_OR_WANTED = ['CAE', 'BLU', 'MEP'];

type Handling = 'national' | 'imminent' | 'amber' | 'publicSafety' | 'localTest';

const HANDLINGS = new Map<string, Handling>([
  ['presidential', 'national'],
  ['national', 'national'],
  ['imminent threat', 'imminent'],
  ['earthquake', 'imminent'],
  ['amber', 'amber'],
  ['public safety', 'publicSafety'],
  ['wea test', 'localTest'],
]);

const HANDLING_OF_EVENT = new Map<string, Handling>([
  ['EAN', 'national'],
  ['CAE', 'amber'],
  ...['LAE', 'MEP', 'TOE'].map((code): [string, Handling] => [code, 'publicSafety']),
  ...['DMO', 'NPT', 'RMT', 'RWT'].map((code): [string, Handling] => [code, 'localTest']),
]);

const lower = (text = ''): string => text.toLowerCase();
const eventOf = (info: CapInfo): string => valuesNamed(info.eventCodes, 'SAME')[0]?.toUpperCase() ?? '';
export const languageOf = (info: CapInfo): string => lower(info.language).split(/[-_]/)[0] ?? '';
export const isForWea = (info: CapInfo): boolean =>
  ['CMAMtext', 'CMAMlongtext', 'WEAHandling'].some((name) => firstParameter(info, name));

export function shapesOf(info: CapInfo): Geometry[] {
  return info.areas.flatMap((area): Geometry[] => [
    ...area.polygons.map((points): Geometry => ({ type: 'polygon', points })),
    ...area.circles.map(({ center, radiusKm }): Geometry => ({ type: 'circle', center, radiusM: radiusKm * 1000 })),
  ]);
}

/** A polygon's closing point counts, and a circle is one. */
export function countPoints(shapes: readonly Geometry[]): number {
  return shapes.reduce((sum, shape) => sum + (shape.type === 'circle' ? 1 : shape.points.length), 0);
}

function handlingOf(info: CapInfo, warnings: Set<string>): Handling {
  const names = new Set(
    valuesNamed(info.parameters, 'WEAHandling')
      .filter(Boolean)
      .map((name) => lower(name).replace(/\s+/g, ' ')),
  );
  if (names.size > 1) throw new TocsinError('it has more than one WEAHandling: keep one');
  const [name] = names;
  if (name === undefined) {
    warnings.add('there is no WEAHandling, which IPAWS requires, so the class follows from the event code');
    return HANDLING_OF_EVENT.get(eventOf(info)) ?? 'imminent';
  }
  const handling = HANDLINGS.get(name);
  if (handling) return handling;
  throw new TocsinError(
    `WEAHandling ${quote(name)} is unknown: use Presidential, Imminent Threat, Amber, Public Safety or WEA Test`,
  );
}

/** 47 CFR 10.400(b), and ATIS-0700036 table 8.1 or the proposal's table 4. */
function imminentId(info: CapInfo, profile: WeaProfile): number {
  const level = (element: 'severity' | 'urgency' | 'certainty', ...values: string[]): number => {
    const index = values.map((value) => lower(value)).indexOf(lower(info[element]));
    if (index >= 0) return index;
    throw new TocsinError(
      `an imminent threat needs ${element} ${values.join(' or ')}, not ${quote(info[element] ?? '')}: change it, or make WEAHandling Public Safety`,
    );
  };
  const base =
    FIRST_IMMINENT_ID + 4 * level('severity', 'Extreme', 'Severe') + 2 * level('urgency', 'Immediate', 'Expected');
  const likely = level('certainty', 'Observed', 'Likely');
  const natural =
    info.categories.length > 0 && info.categories.every((name) => NATURAL_CATEGORIES.includes(lower(name)));
  return base + (profile === 'proposed' ? Number(natural) : likely);
}

function mainIdOf(info: CapInfo, handling: Handling, profile: WeaProfile): number {
  // Proposal 2.3
  const person = profile === 'proposed' && MISSING_OR_WANTED.includes(eventOf(info));
  if (person && (handling === 'imminent' || handling === 'publicSafety')) return MAIN_IDS.amber;
  return handling === 'imminent' ? imminentId(info, profile) : MAIN_IDS[handling];
}

const keyOf = ({ sender, identifier }: { sender: string; identifier: string }): string => `${sender},${identifier}`;

/** An update keeps the message code of the first alert that it refers to, and counts on in the update number. */
function serialOf(alert: CapAlert, issued: ReadonlyMap<string, number>): number {
  const known = issued.get(keyOf(alert));
  if (known !== undefined) return known;
  const earlier = lower(alert.msgType) === 'update' ? [...alert.references] : [];
  earlier.sort((a, b) => (parseCapTime(a.sent)?.ms ?? 0) - (parseCapTime(b.sent)?.ms ?? 0));
  const latest = earlier.map((id) => issued.get(keyOf(id))).findLast((serial) => serial !== undefined);
  const hash = hashText(keyOf(earlier[0] ?? alert));
  const code = latest === undefined ? Number((hash ^ (hash >> 32n)) & 0x3ffn) : latest >> 4;
  const update = latest === undefined ? earlier.length : (latest & 0xf) + 1;
  const taken = new Set(issued.values());
  const takenCodes = new Set([...taken].map((serial) => serial >> 4));
  // An update tries the other update numbers before it gives up its message code.
  for (let step = 0; step < 0x4000; step++) {
    const serial = NETWORK_WIDE | (((code + (step >> 4)) & 0x3ff) << 4) | ((update + step) & 0xf);
    if (earlier.length && step < 16 ? !taken.has(serial) : !takenCodes.has(serial >> 4)) return serial;
  }
  throw new TocsinError('all 1,024 message codes are in use: encode fewer alerts at once');
}

function areaOf(info: CapInfo, warnings: Set<string>): Geometry[] {
  if (lower(firstParameter(info, 'DBGFBYPASS')) === 'true') {
    warnings.add('DBGFBYPASS is TRUE, so no warning area is sent and every device that hears the alert presents it');
    return [];
  }
  const [fault] = info.areas.flatMap((area) => area.geometryFaults);
  if (fault) throw new TocsinError(`${fault}: correct it, or take it out`);
  const shapes = shapesOf(info);
  const points = countPoints(shapes);
  if (shapes.length > MAX_SHAPES) {
    throw new TocsinError(
      `the area has ${shapes.length} shapes and WEA allows ${MAX_SHAPES}: merge some, or split the alert`,
    );
  }
  if (points > MAX_POINTS) {
    throw new TocsinError(
      `the area has too many points: ${points}, and WEA allows ${MAX_POINTS}, closing points included. Simplify it`,
    );
  }
  if (shapes.some(enclosesNothing))
    throw new TocsinError('a shape encloses nothing: give it a radius, or three different corners');
  if (shapes.length && info.areas.some((area) => !area.polygons.length && !area.circles.length)) {
    warnings.add('one area has no shape while another has, so devices in the first will hold the alert back');
  }
  return shapes;
}

function textsOf(info: CapInfo, longText: boolean, warnings: Set<string>): Record<PduFormat, string> {
  const read = (name: string, limit: number, remedy: string): string | undefined => {
    // One unseen no-break space would turn the whole text into UCS-2, at over twice the pages.
    const text = firstParameter(info, name)
      ?.normalize()
      .replace(/[\t\u00a0\u202f]/g, ' ');
    const length = [...(text ?? '')].length;
    if (length > limit) {
      throw new TocsinError(
        `${name} in ${quote(info.language)} has ${length} characters and the limit is ${limit}: ${remedy}`,
      );
    }
    if (/[{}\\^~[\]|]/.test(text ?? '')) warnings.add(`${name} has one of { } \\ ^ ~ [ ] |, which IPAWS refuses`);
    return text;
  };
  const gsm = read('CMAMtext', SHORT_CHARACTERS, 'shorten it');
  if (!gsm)
    throw new TocsinError(
      `there is no CMAMtext in ${quote(info.language)}: add one, of up to ${SHORT_CHARACTERS} characters`,
    );
  return {
    gsm,
    lte: read('CMAMlongtext', longText ? Infinity : LONG_CHARACTERS, 'shorten it, or allow long text') ?? gsm,
  };
}

function whyIgnored(alert: CapAlert, infos: readonly CapInfo[]): string | undefined {
  if (lower(alert.msgType) === 'cancel') return 'a Cancel is not broadcast: it only stops the alert that it refers to';
  if (!['alert', 'update'].includes(lower(alert.msgType)))
    return `msgType is ${quote(alert.msgType)}, not Alert or Update`;
  if (lower(alert.scope) !== 'public') return `scope is ${quote(alert.scope)}, not Public`;
  if (!['actual', 'test', 'exercise'].includes(lower(alert.status)))
    return `status is ${quote(alert.status)}, not Actual`;
  if (infos.length) return undefined;
  const blocked = alert.infos.some((info) => blocksChannel(info, 'CMAS'));
  return blocked ? 'BLOCKCHANNEL keeps it off WEA (CMAS)' : 'it has no CMAMtext parameter, so it is not meant for WEA';
}

function translate(alert: CapAlert, infos: readonly CapInfo[], options: CapToWeaOptions): CapToWeaResult {
  const { profile = 'current', longText = false, waitS = null, issued = new Map() } = options;
  const warnings = new Set<string>();
  const [english, spanish] = ['en', 'es'].map((language) => {
    const blocks = infos.filter((info) => languageOf(info) === language);
    if (blocks.length > 1)
      throw new TocsinError(`it has ${blocks.length} WEA info blocks in ${language}: send each as its own alert`);
    return blocks[0];
  });
  if (!english) throw new TocsinError('it has no WEA text in English: add an en-US info block with CMAMtext');
  for (const info of alert.infos) {
    if (info !== english && info !== spanish) warnings.add(`an info block in ${quote(info.language)} is not sent`);
  }

  const handling = handlingOf(english, warnings);
  // A test must never go out under an identifier that devices take for a real alert.
  if (lower(alert.status) === 'test' && handling !== 'localTest') {
    return { result: 'ignored', reason: 'status is Test, which is broadcast only when WEAHandling is WEA Test' };
  }
  const mainId = lower(alert.status) === 'exercise' ? MAIN_IDS.exercise : mainIdOf(english, handling, profile);
  if ((parseCapTime(english.expires ?? '')?.ms ?? 0) - alert.sentMs > DAY_MS) {
    warnings.add('it expires over 24 hours after it is sent, which IPAWS refuses');
  }
  if (!english.areas.some((area) => valuesNamed(area.geocodes, 'SAME').length)) {
    warnings.add('there is no SAME geocode, which IPAWS requires');
  }

  const serial = options.serial ?? serialOf(alert, issued);
  const englishArea = areaOf(english, warnings);
  const broadcasts = (spanish ? [english, spanish] : [english]).flatMap((info) => {
    const messageId = info === english ? mainId : additionalLanguageId(mainId);
    const texts = textsOf(info, longText, warnings);
    // Without shapes of its own, the Spanish alert would reach a wider area than the English.
    const ownArea = info.areas.some((area) => area.geometryFaults.length) || shapesOf(info).length;
    const area = englishArea.length && !ownArea ? englishArea : areaOf(info, warnings);
    // The LTE form comes first, so that a device given both knows the area before it decides.
    return (['lte', 'gsm'] as const).map((format): WeaBroadcast => {
      const geometries = format === 'lte' ? area : [];
      const message = { messageId, serial, language: languageOf(info), text: texts[format], geometries };
      return {
        ...message,
        format,
        pdus: encodeWea({ ...message, waitS: geometries.length ? waitS : null }, { format }),
      };
    });
  });
  issued.set(keyOf(alert), serial);
  return { result: 'accepted', broadcasts, warnings: [...warnings] };
}

/** Judges the alert by itself, not against today's date. */
export function capToWea(alert: CapAlert, options: CapToWeaOptions = {}): CapToWeaResult {
  checkSettings({ profile: options.profile });
  const infos = alert.infos.filter((info) => isForWea(info) && !blocksChannel(info, 'CMAS'));
  const reason = whyIgnored(alert, infos);
  if (reason) return { result: 'ignored', reason };
  try {
    return translate(alert, infos, options);
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    return { result: 'rejected', reason: error.message.replace(/\.$/, '') };
  }
}
