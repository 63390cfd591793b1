// Writes a CAP alert as CMAC 2.0, in which the federal gateway hands it to a carrier. cap/from-cmac.ts reads it.

import { type CapAlert, type CapArea, type CapId, valuesNamed } from '../cap/alert.js';
import { quote } from '../cap/limits.js';
import { parseCapTime } from '../cap/time.js';
import { TocsinError } from '../errors.js';
import type { WeaProfile } from './classes.js';
import { type CapToWeaOptions, type CheckedAlert, throughGateway, type Unsent, whyWithheld } from './gateway.js';
import type { Handling } from './handling.js';
import { hashText } from './hash.js';
import { encodeText } from './text.js';

export type CapToCmacResult = { result: 'accepted'; cmac: string; warnings: string[] } | Unsent;

/** An element with no content is left out. */
type Element = [name: string, content: string | undefined | Element[]];

/** A URN, since no server stands behind it. */
const GATEWAY_ID = 'urn:tocsin:gateway';
const LANGUAGES = { en: 'English', es: 'Spanish' };
const SPECIAL_HANDLINGS: Record<Handling, string | undefined> = {
  national: 'Presidential',
  imminent: undefined,
  amber: 'Child Abduction',
  publicSafety: 'Public Safety',
  localTest: 'State Local WEA Test',
  monthlyTest: 'Required Monthly Test',
};
/** These two are CAP's own. */
const UNPREFIXED = ['valueName', 'value'];
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
/** Besides markup: what a parser would take for a line end, or a terminal for a command. */
const ESCAPED = /[&<>\r\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;
const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function toXml([name, content]: Element, indent: string): string {
  if (!content) return '';
  const tag = UNPREFIXED.includes(name) ? name : `CMAC_${name}`;
  const inner =
    typeof content === 'string'
      ? content.replace(NOT_IN_XML, '\ufffd').replace(ESCAPED, (mark) => ESCAPES[mark] ?? `&#${mark.charCodeAt(0)};`)
      : `\n${content.map((child) => toXml(child, `${indent}  `)).join('')}${indent}`;
  return `${indent}<${tag}>${inner}</${tag}>\n`;
}

const each = (name: string, contents: readonly Element[1][]): Element[] => contents.map((content) => [name, content]);
const capitalized = (word = ''): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
const utc = (ms?: number): string | undefined =>
  ms === undefined ? ms : `${new Date(ms).toISOString().slice(0, 19)}Z`;

/** A hash, so that an Update written in a later run still names its alert by the right number. */
function messageNumber({ sender, identifier }: CapId): string {
  const hash = hashText(`${sender},${identifier}`);
  return ((hash ^ (hash >> 32n)) & 0xffffffffn).toString(16).toUpperCase().padStart(8, '0');
}

function areaElements({ description, polygons, circles, geocodes }: CapArea, withShapes: boolean): Element[] {
  const counties = valuesNamed(geocodes, 'SAME').flatMap((code) => (/^\d{6}$/.test(code) ? code.slice(1) : []));
  return [
    ['area_description', description],
    ...each('polygon', withShapes ? polygons.map((ring) => ring.join(' ')) : []),
    ...each('circle', withShapes ? circles.map(({ center, radiusKm }) => `${center} ${radiusKm}`) : []),
    ...each('cmas_geocode', [...new Set(counties)]),
    ...geocodes
      .filter(({ name, value }) => name && value)
      .map(({ name, value }): Element => ['cap_geocode', [...each('valueName', [name]), ['value', value]]]),
  ];
}

function textElements({ language, texts }: CheckedAlert['versions'][number]): Element[] {
  const sized = (['short', 'long'] as const).flatMap((size): Element[] => {
    // This throws for a text that no carrier could broadcast.
    encodeText(texts[size], language);
    return [
      [`${size}_text_alert_message_length`, String([...texts[size]].length)],
      [`${size}_text_alert_message`, texts[size]],
    ];
  });
  return [['text_language', LANGUAGES[language]], ...sized];
}

function infoElements({ info, versions }: CheckedAlert, profile: WeaProfile | undefined): Element[] {
  if (new Set(versions.map(({ area }) => JSON.stringify(area))).size > 1)
    throw new TocsinError('CMAC has one area for all languages, and the Spanish shapes differ: make them the same');
  const withShapes = versions.some(({ area }) => area.length);
  const categories = info.categories.length ? info.categories : ['Other'];
  return [
    // Proposal 1.5: the category may repeat.
    ...each('category', profile === 'proposed' ? categories : categories.slice(0, 1)),
    ['severity', capitalized(info.severity)],
    ['urgency', capitalized(info.urgency)],
    ['certainty', capitalized(info.certainty)],
    ['expires_date_time', utc(parseCapTime(info.expires ?? '')?.ms)],
    ['sender_name', info.senderName],
    ...info.areas.map((area): Element => ['Alert_Area', areaElements(area, withShapes)]),
    ...each('Alert_Text', versions.map(textElements)),
  ];
}

function documentOf(alert: CapAlert, specialHandling?: string, info?: Element[]): string {
  const sentMs = ({ sent }: CapId): number => parseCapTime(sent)?.ms ?? 0;
  const msgType = capitalized(alert.msgType);
  // CMAC names one earlier message: the latest, which the carrier is still broadcasting.
  const earlier = msgType === 'Alert' ? undefined : alert.references.toSorted((a, b) => sentMs(a) - sentMs(b)).at(-1);
  const number = messageNumber(alert);
  const elements: Element[] = [
    ['protocol_version', '2.0'],
    ['sending_gateway_id', GATEWAY_ID],
    ['message_number', number],
    ['referenced_message_number', earlier && messageNumber(earlier)],
    ['referenced_message_cap_identifier', earlier?.identifier],
    ['special_handling', specialHandling],
    ['sender', alert.sender],
    ['sent_date_time', utc(alert.sentMs)],
    ['status', capitalized(alert.status)],
    ['message_type', msgType],
    ['cap_alert_uri', `${GATEWAY_ID}:${number}`],
    ['cap_identifier', alert.identifier],
    ['cap_sent_date_time', utc(alert.sentMs)],
    ['alert_info', info],
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>
<CMAC_Alert_Attributes xmlns="cmac:2.0">
${elements.map((element) => toXml(element, '  ')).join('')}</CMAC_Alert_Attributes>
`;
}

/** A Cancel is never broadcast, but the carrier needs it in order to stop. */
function cancellation(alert: CapAlert): CapToCmacResult {
  const reason = whyWithheld(alert);
  if (reason) return { result: 'ignored', reason };
  const { length } = alert.references;
  if (!length)
    return { result: 'rejected', reason: `the Cancel ${quote(alert.identifier)} has no references: add one` };
  const warnings = length > 1 ? [`it cancels ${length} messages, and CMAC names only the latest`] : [];
  return { result: 'accepted', cmac: documentOf(alert), warnings };
}

/** It accepts and refuses what `capToWea` does, except for a Cancel. */
export function capToCmac(alert: CapAlert, options: CapToWeaOptions = {}): CapToCmacResult {
  if (capitalized(alert.msgType) === 'Cancel') return cancellation(alert);
  return throughGateway(alert, options, (checked) => {
    const { result, handling, warnings } = checked;
    const isRenamed = options.profile === 'proposed' && handling === 'amber';
    const special = isRenamed ? 'Missing/Wanted Person' : SPECIAL_HANDLINGS[handling];
    return { result, cmac: documentOf(alert, special, infoElements(checked, options.profile)), warnings };
  });
}
