// CMAC, in which the federal gateway hands a WEA alert to a carrier, as the CAP alert that it stands for.
// No schema was at hand, so neither the order of elements nor their namespace below the root matters.
//
//   CMAC_Alert_Attributes   numbers, sender, times, status, type, special handling
//     CMAC_alert_info       category, severity, urgency, certainty, expiry
//       CMAC_Alert_Area     description, polygons, circles, geocodes
//       CMAC_Alert_Text     one a language: the short and the long text, each with its length

import type { CapArea, CapDraft, CapInfo, CapValue } from './alert.js';
import { addCircle, addPolygon, emptyArea } from './geometry.js';
import { MAX_ALERTS, Refusal, TOO_MANY_ALERTS } from './limits.js';
import { rootOffset } from './split.js';
import { isElement, parseXml, textOf, type XmlElement } from './xml.js';

export type CmacMessage = { draft: CapDraft; source: string } | { fault: string };

const ROOT = String.raw`(?:[^\s<>/:]{1,64}:)?CMAC_Alert_Attributes`;
const STARTS_WITH_ROOT = new RegExp(String.raw`^<${ROOT}[\s/>]`);
const ROOT_END = new RegExp(String.raw`</${ROOT}\s{0,64}>`, 'g');

const LANGUAGES = new Map([
  ['english', 'en-US'],
  ['spanish', 'es-US'],
]);
/** To IPAWS's WEAHandling, where the two differ. */
const HANDLINGS = new Map([
  ['', 'Imminent Threat'],
  ['child abduction', 'Amber'],
  ['missing/wanted person', 'Amber'],
  ['state local wea test', 'WEA Test'],
]);

const children = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  (parent?.children ?? []).filter(isElement).filter(({ local }) => local === `CMAC_${name}` || local === name);
const texts = (parent: XmlElement | undefined, name: string): string[] =>
  children(parent, name).flatMap((child) => textOf(child).trim() || []);
const first = (parent: XmlElement | undefined, name: string): string | undefined => texts(parent, name)[0];

/** A carrier's geocode names a county, a state or the nation. */
function sameCode(geocode: string): string[] {
  if (geocode === 'US000') return ['000000'];
  return /^\d\d(\d{3})?$/.test(geocode) ? [`0${geocode.padEnd(5, '0')}`] : [];
}

function readArea(element: XmlElement): CapArea {
  const area = emptyArea(first(element, 'area_description'));
  // A document that was wrapped for print may break a line after a minus sign.
  const joined = (text: string): string => text.replace(/-\s+/g, '-');
  for (const text of texts(element, 'polygon')) addPolygon(area, joined(text));
  for (const text of texts(element, 'circle')) addCircle(area, joined(text));
  area.geocodes = children(element, 'cap_geocode').map((geocode) => ({
    name: first(geocode, 'valueName') ?? '',
    value: first(geocode, 'value') ?? '',
  }));
  // A SAME code is the finer of the two, since it can name a part of a county.
  const named = new Set(area.geocodes.flatMap(({ name, value }) => (name === 'SAME' ? value.slice(1) : [])));
  for (const value of texts(element, 'cmas_geocode').flatMap(sameCode))
    if (!named.has(value.slice(1))) area.geocodes.push({ name: 'SAME', value });
  return area;
}

/** Line breaks are the sender's if the stated length counts them, and otherwise the work of an editor. */
function readText(block: XmlElement, name: string): string | undefined {
  const text = first(block, name);
  if (!text || Number(first(block, `${name}_length`)) === [...text].length) return text;
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter(Boolean).join(' ');
}

function readInfos(info: XmlElement, handling: string): CapInfo[] {
  const shared = {
    categories: texts(info, 'category'),
    responseTypes: texts(info, 'response_type'),
    urgency: first(info, 'urgency'),
    severity: first(info, 'severity'),
    certainty: first(info, 'certainty'),
    expires: first(info, 'expires_date_time'),
    senderName: first(info, 'sender_name'),
    eventCodes: [],
    resources: [],
    areas: children(info, 'Alert_Area').map(readArea),
  };
  const blocks = children(info, 'Alert_Text');
  // Version 1.0 has one text, which stands in the info block itself.
  return (blocks.length ? blocks : [info]).map((block) => {
    const language = first(block, 'text_language') ?? 'English';
    const parameters = Object.entries({
      BLOCKCHANNEL: 'EAS',
      WEAHandling: HANDLINGS.get(handling.toLowerCase()) ?? handling,
      CMAMtext: readText(block, 'short_text_alert_message') ?? readText(block, 'text_alert_message'),
      CMAMlongtext: readText(block, 'long_text_alert_message'),
    }).flatMap(([name, value]): CapValue[] => (value ? [{ name, value }] : []));
    return { ...shared, language: LANGUAGES.get(language.toLowerCase()) ?? language, parameters };
  });
}

function draftFromCmac(root: XmlElement): CapDraft {
  const [status, msgType] = [first(root, 'status'), first(root, 'message_type')];
  const stated = first(root, 'special_handling')?.replace(/\s+/g, ' ') ?? '';
  const isMonthlyTest = msgType === 'RMT' || (msgType === 'Alert' && /^required monthly test$/i.test(stated));
  // What the gateway itself starts, such as the monthly test, has no CAP alert behind it.
  const sender = first(root, 'sender') ?? first(root, 'sending_gateway_id');
  return {
    version: '1.2',
    fromCmac: true,
    identifier: first(root, 'cap_identifier') ?? first(root, 'message_number'),
    sender,
    sent: first(root, 'cap_sent_date_time') ?? first(root, 'sent_date_time'),
    status: isMonthlyTest && status === 'System' ? 'Actual' : status,
    msgType: isMonthlyTest ? 'Alert' : msgType,
    scope: 'Public',
    codes: [],
    // CMAC does not say when the earlier message was sent.
    references: texts(root, 'referenced_message_cap_identifier').map((identifier) => ({
      sender: sender ?? '',
      identifier,
      sent: '',
    })),
    infos: children(root, 'alert_info')
      .slice(0, 1)
      .flatMap((info) => readInfos(info, isMonthlyTest ? 'Required Monthly Test' : stated)),
  };
}

export function isCmac(text: string): boolean {
  const at = rootOffset(text);
  return STARTS_WITH_ROOT.test(text.slice(at, at + 100));
}

function readDocument(source: string): CmacMessage {
  if (!isCmac(source)) return { fault: 'something that is not CMAC follows a CMAC message' };
  const { root, fault } = parseXml(source);
  if (fault?.refused) throw new Refusal(fault.reason);
  if (fault || !root) return { fault: `${fault?.reason} (line ${fault?.line} of the CMAC message)` };
  return { draft: draftFromCmac(root), source };
}

/** One document, or several one after another, as `tocsin wea encode` writes them. */
export function readCmac(text: string): CmacMessage[] {
  const whole = readDocument(text);
  if ('draft' in whole) return [whole];
  const ends = Array.from(text.matchAll(ROOT_END), ({ 0: tag, index }) => index + tag.length);
  if (ends.length > MAX_ALERTS) throw new Refusal(TOO_MANY_ALERTS);
  const parts = [...ends, text.length].map((end, index) => text.slice(ends[index - 1] ?? 0, end).trim());
  // A comment after the last message is no message.
  return parts.filter((part) => part && (rootOffset(part) >= 0 || !part.startsWith('<'))).map(readDocument);
}
