// Bytes or text to alerts: one CAP document, the IPAWS wrapper, an Atom feed, api.weather.gov, OpenFEMA or CMAC.
// Nothing that the input holds makes it throw. What cannot be used becomes a fault beside the alerts that can.

import type { X509Certificate } from 'node:crypto';
import type { CapAlert, CapDraft, CapId } from './alert.js';
import { decodeText } from './encoding.js';
import { isCmac, readCmac } from './from-cmac.js';
import { archivedXml, draftFromJson, parseFeatures } from './from-json.js';
import { draftFromXml } from './from-xml.js';
import { MAX_ALERTS, MAX_CAP_BYTES, quote, Refusal, TOO_LARGE, TOO_MANY_ALERTS } from './limits.js';
import { type CapSignature, checkSignature } from './signature.js';
import { rootOffset, splitAlerts } from './split.js';
import { parseCapTime } from './time.js';
import { attributeOf, childrenNamed, isElement, type Namespaces, parseXml, textOf, type XmlElement } from './xml.js';

export interface CapMessage {
  kind: 'alert';
  alert: CapAlert;
  /** Never `invalid`: such an alert is a fault, so that nothing can use its content. */
  signature: CapSignature;
  /** The alert's own XML or JSON, for a log. */
  source: string;
  /** Those of the document that it was cut out of, which its names and its signature may need. */
  namespaces?: Namespaces;
}

export interface CapFault {
  kind: 'fault';
  reason: string;
  clause: string;
  signature: CapSignature;
  /** What the message claims to be, if that much could be read. */
  id?: CapId;
  /** It breaks a rule of XML. */
  isMalformed?: true;
}

export type CapEntry = CapMessage | CapFault;

export interface CapFeed {
  /** In document order. */
  entries: CapEntry[];
  /** Where an Atom index says that the alerts it does not embed can be fetched. Untrusted, and possibly relative. */
  links: string[];
  /** The address of the next page. */
  next?: string;
  warnings: string[];
}

export interface ReadCapOptions {
  /** Certificates of authorities or of signers; see `parseTrustAnchors`. With none, no signature is trusted. */
  trustAnchors?: readonly X509Certificate[];
}

const ABSENT: CapSignature = { status: 'absent' };
const REQUIRED = ['identifier', 'sender', 'sent', 'status', 'msgType', 'scope'] as const;
const ALERT_TAG = /<(?:[^\s<>/:]{1,64}:)?alert[\s/>]/;
const IN_CDATA = "the alert stands inside another's CDATA section, and has no trusted signature";
const NO_ORIGINAL = 'the record has no alert in originalMessage; download it from OpenFEMA with that field';
const STARTS_WITH_ALERT = new RegExp(`^${ALERT_TAG.source}`);

function unreadable(reason: string): CapFault {
  return { kind: 'fault', reason, clause: 'ECIG 6.5(1)', signature: ABSENT };
}

function toEntry(draft: CapDraft, source: string, verify?: (sentMs?: number) => CapSignature): CapEntry {
  const { sender, identifier, sent } = draft;
  const id = sender && identifier && sent ? { sender, identifier, sent } : undefined;
  const sentMs = parseCapTime(sent ?? '')?.ms;
  const signature = verify?.(sentMs) ?? ABSENT;
  const fault = (clause: string, reason: string): CapFault => ({ kind: 'fault', reason, clause, signature, id });
  if (signature.status === 'invalid') return fault('47 CFR 11.56(c)', `the signature is invalid: ${signature.reason}`);
  const missing = REQUIRED.filter((name) => !draft[name]).map((name) => `<${name}>`);
  if (missing.length) return fault('ECIG 6.5(2)(a)', `the alert has no ${missing.join(', ')}, which CAP requires`);
  if (sentMs === undefined) {
    return fault(
      'ECIG 6.7',
      `<sent> is ${quote(sent ?? '')}, not a time with a zone such as 2026-05-24T16:49:00-07:00`,
    );
  }
  return { kind: 'alert', alert: { ...draft, sentMs } as CapAlert, signature, source };
}

/** `inherited` is given for an alert that was cut out of a larger document. */
function readAlert(source: string, options: ReadCapOptions, inherited?: Namespaces): CapEntry {
  const { nodes, root, fault } = parseXml(source, inherited);
  if (fault || !root) {
    const entry = unreadable(`${fault?.reason} (line ${fault?.line}${inherited ? ' of the alert' : ''})`);
    return fault?.refused ? entry : { ...entry, isMalformed: true };
  }
  const draft = draftFromXml(root);
  if (!draft) return unreadable(`<alert> is in the namespace ${quote(root.uri)}, not that of CAP 1.1 or 1.2`);
  const entry = toEntry(draft, source, (sentMs) => checkSignature(nodes, root, options.trustAnchors ?? [], sentMs));
  // Not enumerable, so that the alert equals the same one read from a file of its own.
  return inherited ? Object.defineProperty(entry, 'namespaces', { value: inherited }) : entry;
}

const holdsAlert = (element: XmlElement): boolean =>
  element.local === 'alert' || element.children.some((child) => isElement(child) && holdsAlert(child));

function linkOf(parent: XmlElement, relation: string): string | undefined {
  const links = childrenNamed(parent, 'link').filter((link) => (attributeOf(link, 'rel') ?? 'alternate') === relation);
  const best = links.find((link) => attributeOf(link, 'type')?.includes('cap')) ?? links[0];
  return attributeOf(best, 'href')?.trim();
}

/** Atom may also carry an alert as escaped text or CDATA. */
function escapedAlert(entry: XmlElement): string | undefined {
  const text = textOf(childrenNamed(entry, 'content')[0]).trim();
  return text.startsWith('<') && ALERT_TAG.test(text) ? text : undefined;
}

function readLoneAlert(text: string, options: ReadCapOptions): CapEntry | undefined {
  try {
    const at = rootOffset(text);
    return STARTS_WITH_ALERT.test(text.slice(at, at + 80)) ? readAlert(text, options) : undefined;
  } catch (error) {
    if (error instanceof Refusal) return unreadable(error.message);
    throw error;
  }
}

/**
 * For an alert of a well-formed feed whose CDATA runs over other alerts. Either the section was left open, or someone's
 * text imitates that. Only a trusted signature shows that an alert inside is real.
 */
function readQuoting(source: string, options: ReadCapOptions, scope: Namespaces): CapEntry[] {
  const { alerts, reopenedCdata } = splitAlerts(source);
  if (!reopenedCdata) return [readAlert(source, options, scope)];
  return alerts.map((part) => {
    const entry = readAlert(part, options, scope);
    if (entry.kind === 'fault' || entry.signature.status === 'valid-trusted') return entry;
    const { sender, identifier, sent } = entry.alert;
    return { ...unreadable(IN_CDATA), signature: entry.signature, id: { sender, identifier, sent } };
  });
}

function readEnvelope(text: string, options: ReadCapOptions, feed: CapFeed): void {
  const mended = splitAlerts(text);
  const isQuoting = mended.reopenedCdata && !parseXml(text).fault;
  const { alerts, envelope } = isQuoting ? splitAlerts(text, 'quotation') : mended;
  const { root, fault } = parseXml(envelope);
  if (fault?.refused) throw new Refusal(fault.reason);
  let taken = 0;
  const visit = (element: XmlElement, outer: Namespaces): void => {
    const scope = Object.keys(element.declared).length ? Object.assign(Object.create(outer), element.declared) : outer;
    if (element.local === 'alert') {
      const source = alerts[taken++] ?? '';
      feed.entries.push(...(isQuoting ? readQuoting(source, options, scope) : [readAlert(source, options, scope)]));
    } else if (element.local === 'entry' && !holdsAlert(element)) {
      const escaped = escapedAlert(element);
      const entry = escaped && readLoneAlert(escaped, options);
      const link = linkOf(element, 'alternate');
      if (entry) feed.entries.push(entry);
      else if (link) feed.links.push(link);
      if (feed.entries.length > MAX_ALERTS) throw new Refusal(TOO_MANY_ALERTS);
    } else {
      for (const child of element.children) if (isElement(child)) visit(child, scope);
    }
  };
  if (root) visit(root, Object.create(null));
  // The envelope broke before these, so the root's namespaces are all that is known of theirs.
  for (const source of alerts.slice(taken))
    feed.entries.push(readAlert(source, options, root?.declared ?? Object.create(null)));
  if (fault) {
    // An alert that is cut short takes the envelope's end tags with it: that is one fault, not two.
    const reported = feed.entries.some((entry) => entry.kind === 'fault' && entry.isMalformed);
    if (!alerts.length) feed.entries.push(unreadable(`${fault.reason} (line ${fault.line})`));
    else if (!reported) feed.entries.push(unreadable(`outside the alerts, ${fault.reason}`));
  } else if (root && !feed.entries.length && !['feed', 'alerts', 'entry'].includes(root.local)) {
    throw new Refusal(`the document is ${quote(root.name)}, not a CAP alert, an IPAWS list or an Atom feed`);
  }
  feed.next = root && linkOf(root, 'next');
}

function readFeature(feature: unknown, options: ReadCapOptions): CapEntry {
  if (feature instanceof Refusal) return unreadable(feature.message);
  const xml = archivedXml(feature);
  if (xml === undefined) return toEntry(draftFromJson(feature), JSON.stringify(feature));
  // The record's other fields are a copy, which no signature covers.
  return readLoneAlert(xml, options) ?? unreadable(NO_ORIGINAL);
}

function readInto(feed: CapFeed, input: Uint8Array | string, options: ReadCapOptions): void {
  if (input.length > MAX_CAP_BYTES || Buffer.byteLength(input) > MAX_CAP_BYTES) throw new Refusal(TOO_LARGE);
  const decoded = typeof input === 'string' ? { text: input, warning: undefined } : decodeText(input);
  if (decoded.warning) feed.warnings.push(decoded.warning);
  // Editors leave blank lines before the declaration, and DOS tools an end-of-file mark.
  const text = (decoded.text.endsWith('\x1a') ? decoded.text.slice(0, -1) : decoded.text).trim();
  if (text.startsWith('<') && isCmac(text)) {
    feed.entries = readCmac(text).map((each) =>
      'fault' in each ? unreadable(each.fault) : toEntry(each.draft, each.source),
    );
  } else if (text.startsWith('<')) {
    const entry = readLoneAlert(text, options);
    if (entry) feed.entries.push(entry);
    else readEnvelope(text, options, feed);
  } else if (text.startsWith('{') || text.startsWith('[')) {
    const { features, next } = parseFeatures(text);
    feed.entries = features.map((feature) => readFeature(feature, options));
    feed.next = next;
  } else if (/^.*\boriginalMessage\b/.test(text.slice(0, 2000))) {
    throw new Refusal("the input is OpenFEMA's archive as a table; download it as JSON");
  } else {
    throw new Refusal(text ? `the input is neither XML nor JSON: it starts ${quote(text, 20)}` : 'the input is empty');
  }
}

/** As `readCap`, with what a poller also needs: an index's links and the next page. */
export function readCapFeed(input: Uint8Array | string, options: ReadCapOptions = {}): CapFeed {
  const feed: CapFeed = { entries: [], links: [], warnings: [] };
  try {
    readInto(feed, input, options);
    return feed;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { entries: [unreadable(error.message)], links: [], warnings: feed.warnings };
  }
}

/** Every alert in the input, with its signature checked, or the reason why it cannot be used. */
export function readCap(input: Uint8Array | string, options: ReadCapOptions = {}): CapEntry[] {
  return readCapFeed(input, options).entries;
}
