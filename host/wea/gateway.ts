// The gateway's mapping from a CAP alert to cell broadcasts (47 CFR 10.400 and 10.430, and the IPAWS parameters).

import { blocksChannel, type CapAlert, type CapInfo, firstParameter, valuesNamed } from '../cap/alert.js';
import { quote } from '../cap/limits.js';
import { parseCapTime } from '../cap/time.js';
import type { Geometry } from '../core/geofence.js';
import { TocsinError } from '../errors.js';
import { additionalLanguageId, type WeaProfile } from './classes.js';
import { encodeWea } from './codec.js';
import { generateTexts } from './generate-text.js';
import { type Handling, handlingOf, mainIdOf } from './handling.js';
import { hashText } from './hash.js';
import type { PduFormat } from './pdu.js';
import { checkSettings } from './settings.js';
import { enclosesNothing } from './targeting.js';
import { hasText, type Texts, textsOf, writtenText } from './texts.js';

export interface CapToWeaOptions {
  profile?: WeaProfile;
  /** Lets a text run to 15 pages, in GSM pages too (DHS 2.9). The rules in force do not. */
  longText?: boolean;
  /** Makes the texts that the alert lacks from its other fields. */
  generateText?: boolean;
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
  /** `lte` has the long text and the warning area; `gsm` has the short text, unless long text is allowed. */
  format: PduFormat;
  text: string;
  geometries: Geometry[];
  pdus: Uint8Array[];
}

/** `ignored`: not meant for WEA. `rejected`: meant for it, but cannot be sent as it is. */
export type Unsent = { result: 'ignored' | 'rejected'; reason: string };

export type CapToWeaResult = { result: 'accepted'; broadcasts: WeaBroadcast[]; warnings: string[] } | Unsent;

/** An alert that has passed the gateway's checks, before it takes the form of broadcasts or of CMAC. */
export interface CheckedAlert {
  result: 'accepted';
  /** The English block, which decides the class. */
  info: CapInfo;
  handling: Handling;
  /** English first. */
  versions: { language: 'en' | 'es'; messageId: number; texts: Texts; area: Geometry[] }[];
  warnings: string[];
}

/** RQMT-0720: what every device must take. */
export const MAX_SHAPES = 10;
const MAX_POINTS = 100;
const DAY_MS = 86_400_000;
/** Geographical scope 1: one alert is the same in every cell of the network. */
const NETWORK_WIDE = 0x4000;
const lower = (text = ''): string => text.toLowerCase();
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

/** Why nothing that the message says may reach a carrier, a cancellation included. */
export function whyWithheld(alert: CapAlert): string | undefined {
  if (lower(alert.scope) !== 'public') return `scope is ${quote(alert.scope)}, not Public`;
  if (!['actual', 'test', 'exercise'].includes(lower(alert.status)))
    return `status is ${quote(alert.status)}, not Actual`;
  const blocked = alert.infos.filter((info) => blocksChannel(info, 'CMAS'));
  const isLetThrough = alert.infos.some((info) => isForWea(info) && !blocked.includes(info));
  return blocked.length && !isLetThrough ? 'BLOCKCHANNEL keeps it off WEA (CMAS)' : undefined;
}

function whyIgnored(alert: CapAlert, generateText: boolean): string | undefined {
  if (lower(alert.msgType) === 'cancel') return 'a Cancel is not broadcast: it only stops the alert that it refers to';
  if (!['alert', 'update'].includes(lower(alert.msgType)))
    return `msgType is ${quote(alert.msgType)}, not Alert or Update`;
  const isMeant = alert.infos.some((info) => generateText || isForWea(info));
  return whyWithheld(alert) ?? (isMeant ? undefined : 'it has no CMAMtext parameter, so it is not meant for WEA');
}

/** A block with WEA parameters comes before one whose text would have to be made. */
function blockIn(alert: CapAlert, language: string, generateText: boolean): CapInfo | undefined {
  const open = alert.infos.filter((info) => languageOf(info) === language && !blocksChannel(info, 'CMAS'));
  const blocks = generateText && !open.some(isForWea) ? open : open.filter(isForWea);
  if (blocks.length > 1)
    throw new TocsinError(`it has ${blocks.length} WEA info blocks in ${language}: send each as its own alert`);
  return blocks[0];
}

function warnOfIpaws(alert: CapAlert, english: CapInfo, handling: Handling, warnings: Set<string>): void {
  if ((parseCapTime(english.expires ?? '')?.ms ?? 0) - alert.sentMs > DAY_MS) {
    warnings.add('it expires over 24 hours after it is sent, which IPAWS refuses');
  }
  if (handling !== 'monthlyTest' && !english.areas.some((area) => valuesNamed(area.geocodes, 'SAME').length)) {
    warnings.add('there is no SAME geocode, which IPAWS requires');
  }
}

function check(alert: CapAlert, options: CapToWeaOptions): CheckedAlert | Unsent {
  const { profile = 'current', longText = false, generateText = false } = options;
  const reason = whyIgnored(alert, generateText);
  if (reason) return { result: 'ignored', reason };
  const warnings = new Set<string>();
  const [english, spanish] = ['en', 'es'].map((language) => blockIn(alert, language, generateText));
  if (!english) throw new TocsinError('it has no WEA text in English: add an en-US info block with CMAMtext');
  for (const info of alert.infos) {
    if (info !== english && info !== spanish) warnings.add(`an info block in ${quote(info.language)} is not sent`);
  }

  const handling = handlingOf(alert, english, profile, warnings);
  const isTest = handling === 'localTest' || handling === 'monthlyTest';
  // A test must never go out under an identifier that devices take for a real alert.
  if (lower(alert.status) === 'test' && !isTest) {
    return { result: 'ignored', reason: 'status is Test, which is broadcast only when WEAHandling is WEA Test' };
  }
  const mainId = mainIdOf(alert, english, handling, profile);
  warnOfIpaws(alert, english, handling, warnings);

  const englishArea = areaOf(english, warnings);
  const version = (language: 'en' | 'es', info: CapInfo | undefined): CheckedAlert['versions'][number] => {
    const made = generateText ? generateTexts(alert, english, info, { language, isTest, longText }) : undefined;
    // Without shapes of its own, the Spanish alert would reach a wider area than the English.
    const ownArea = info && (info.areas.some((area) => area.geometryFaults.length) || shapesOf(info).length);
    return {
      language,
      messageId: language === 'en' ? mainId : additionalLanguageId(mainId),
      texts: textsOf(info, made, longText, warnings),
      area: ownArea ? areaOf(info, warnings) : englishArea,
    };
  };
  // Spanish made from the fields could contradict English that the sender wrote.
  const isSpanishMade = generateText && !hasText(english) && !alert.infos.some((info) => languageOf(info) === 'es');
  const versions = [version('en', english), ...(spanish || isSpanishMade ? [version('es', spanish)] : [])];
  return { result: 'accepted', info: english, handling, versions, warnings: [...warnings] };
}

/** What is wrong with each of the alert's class, areas and texts, where `capToWea` stops at the first fault. */
export function faultsOf(alert: CapAlert, options: CapToWeaOptions): { faults: string[]; warnings: string[] } {
  const { profile = 'current', longText = false, generateText = false } = options;
  const [faults, warnings] = [new Set<string>(), new Set<string>()];
  function attempt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof TocsinError)) throw error;
      faults.add(error.message);
      return undefined;
    }
  }
  for (const language of ['en', 'es']) {
    const info = attempt(() => blockIn(alert, language, generateText));
    if (!info) continue;
    const handling = language === 'en' && attempt(() => handlingOf(alert, info, profile, warnings));
    if (handling) {
      attempt(() => mainIdOf(alert, info, handling, profile));
      warnOfIpaws(alert, info, handling, warnings);
    }
    attempt(() => areaOf(info, warnings));
    for (const form of ['short', 'long'] as const) attempt(() => writtenText(info, form, longText, warnings));
    if (!generateText) attempt(() => textsOf(info, undefined, longText, warnings));
  }
  return { faults: [...faults], warnings: [...warnings] };
}

/** Checks an alert and gives it to `send`. A TocsinError from either rejects the alert. */
export function throughGateway<Sent>(
  alert: CapAlert,
  options: CapToWeaOptions,
  send: (checked: CheckedAlert) => Sent,
): Sent | Unsent {
  checkSettings({ profile: options.profile });
  try {
    const checked = check(alert, options);
    return checked.result === 'accepted' ? send(checked) : checked;
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    return { result: 'rejected', reason: error.message.replace(/\.$/, '') };
  }
}

/** Judges the alert by itself, not against today's date. */
export function capToWea(alert: CapAlert, options: CapToWeaOptions = {}): CapToWeaResult {
  const { longText, waitS = null, issued = new Map() } = options;
  return throughGateway(alert, options, ({ result, versions, warnings }) => {
    const serial = options.serial ?? serialOf(alert, issued);
    const broadcasts = versions.flatMap(({ language, messageId, texts: { short, long }, area }) =>
      // The LTE form comes first, so that a device given both knows the area before it decides.
      (['lte', 'gsm'] as const).map((format): WeaBroadcast => {
        const geometries = format === 'lte' ? area : [];
        const text = format === 'lte' || (longText && long.length > short.length) ? long : short;
        const message = { messageId, serial, language, text, geometries };
        const pdus = encodeWea({ ...message, waitS: geometries.length ? waitS : null }, { format });
        return { ...message, format, pdus };
      }),
    );
    issued.set(keyOf(alert), serial);
    return { result, broadcasts, warnings };
  });
}
