// An <alert> element to the model. The order of elements does not matter: the guide's own examples get it wrong.

import type { CapArea, CapDraft, CapId, CapInfo, CapResource, CapValue } from './alert.js';
import { addCircle, addPolygon, emptyArea } from './geometry.js';
import { isElement, textOf, type XmlElement } from './xml.js';

export const CAP_1_2 = 'urn:oasis:names:tc:emergency:cap:1.2';
const VERSIONS = new Map<string, CapDraft['version']>([
  ['urn:oasis:names:tc:emergency:cap:1.1', '1.1'],
  [CAP_1_2, '1.2'],
]);

/** The children of one element, by name. Other namespaces are left out, and with them the unsigned <Signature>. */
class Fields {
  private readonly byName = new Map<string, XmlElement[]>();

  constructor(parent: XmlElement) {
    for (const child of parent.children) {
      if (!isElement(child) || child.uri !== parent.uri) continue;
      const known = this.byName.get(child.local);
      if (known) known.push(child);
      else this.byName.set(child.local, [child]);
    }
  }

  text(name: string): string | undefined {
    return textOf(this.byName.get(name)?.[0]).trim() || undefined;
  }

  texts(name: string): string[] {
    return (this.byName.get(name) ?? []).map((element) => textOf(element).trim()).filter(Boolean);
  }

  blocks<Block>(name: string, read: (fields: Fields) => Block): Block[] {
    return (this.byName.get(name) ?? []).map((element) => read(new Fields(element)));
  }
}

/** `sender,identifier,sent`, separated by white space. CAP forbids spaces in the first two, but senders use them. */
function readReferences(text = ''): CapId[] {
  const parts = text.split(',');
  const references: CapId[] = [];
  let sender = parts[0] ?? '';
  for (let index = 1; index + 1 < parts.length; index += 2) {
    const [, sent = '', next = ''] = /^\s*(\S*)(.*)$/s.exec(parts[index + 1] ?? '') ?? [];
    references.push({ sender: sender.trim(), identifier: (parts[index] ?? '').trim(), sent });
    sender = next;
    // A comma, not a space, came before the next reference.
    if (!sender.trim()) sender = parts[++index + 1] ?? '';
  }
  return references;
}

function readValue(fields: Fields): CapValue {
  return { name: fields.text('valueName') ?? '', value: fields.text('value') ?? '' };
}

function readResource(fields: Fields): CapResource {
  const size = Number(fields.text('size'));
  return {
    description: fields.text('resourceDesc'),
    mimeType: fields.text('mimeType'),
    sizeBytes: Number.isSafeInteger(size) ? size : undefined,
    uri: fields.text('uri'),
    derefUri: fields.text('derefUri'),
    digest: fields.text('digest'),
  };
}

function readArea(fields: Fields): CapArea {
  const area = emptyArea(fields.text('areaDesc'));
  for (const text of fields.texts('polygon')) addPolygon(area, text);
  for (const text of fields.texts('circle')) addCircle(area, text);
  area.geocodes = fields.blocks('geocode', readValue);
  return area;
}

function readInfo(fields: Fields): CapInfo {
  return {
    language: fields.text('language') ?? 'en-US',
    categories: fields.texts('category'),
    event: fields.text('event'),
    responseTypes: fields.texts('responseType'),
    urgency: fields.text('urgency'),
    severity: fields.text('severity'),
    certainty: fields.text('certainty'),
    audience: fields.text('audience'),
    eventCodes: fields.blocks('eventCode', readValue),
    effective: fields.text('effective'),
    onset: fields.text('onset'),
    expires: fields.text('expires'),
    senderName: fields.text('senderName'),
    headline: fields.text('headline'),
    description: fields.text('description'),
    instruction: fields.text('instruction'),
    web: fields.text('web'),
    contact: fields.text('contact'),
    parameters: fields.blocks('parameter', readValue),
    resources: fields.blocks('resource', readResource),
    areas: fields.blocks('area', readArea),
  };
}

/** Undefined if the element is in neither CAP namespace. */
export function draftFromXml(alert: XmlElement): CapDraft | undefined {
  const version = VERSIONS.get(alert.uri);
  if (!version) return undefined;
  const fields = new Fields(alert);
  return {
    version,
    identifier: fields.text('identifier'),
    sender: fields.text('sender'),
    sent: fields.text('sent'),
    status: fields.text('status'),
    msgType: fields.text('msgType'),
    scope: fields.text('scope'),
    source: fields.text('source'),
    codes: fields.texts('code'),
    note: fields.text('note'),
    references: fields.texts('references').flatMap((text) => readReferences(text)),
    infos: fields.blocks('info', readInfo),
  };
}
