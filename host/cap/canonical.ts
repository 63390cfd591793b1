// Canonical XML, which is what a signature covers. The canonicalizers are xml-crypto's; they are given a copy of the
// tree that the alert is read from, never the text, so no second parser can see something else in it.

import { createRequire } from 'node:module';
import type { Document as DomDocument, Element as DomElement } from '@xmldom/xmldom';
import { quote, Refusal } from './limits.js';
import { attributeOf, isElement, type Namespaces, type XmlElement, type XmlNode } from './xml.js';

const INCLUSIVE = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
// Version 1.1 differs only in xml:id and xml:base on an ancestor, which CAP does not have.
const INCLUSIVE_1_1 = 'http://www.w3.org/2006/12/xml-c14n11';
const CANONICALIZERS = new Map([
  [INCLUSIVE, 'C14nCanonicalization'],
  [`${INCLUSIVE}#WithComments`, 'C14nCanonicalizationWithComments'],
  [INCLUSIVE_1_1, 'C14nCanonicalization'],
  [`${INCLUSIVE_1_1}#WithComments`, 'C14nCanonicalizationWithComments'],
  [EXCLUSIVE, 'ExclusiveCanonicalization'],
  [`${EXCLUSIVE}WithComments`, 'ExclusiveCanonicalizationWithComments'],
] as const);
/** The canonicalizers copy their list of namespaces for each node, so its length must be bounded. */
const MAX_NAMESPACES = 64;
/** About 100,000 nodes. Namespace names count too, as the exclusive form may repeat one on every element. */
const MAX_WEIGHT = 32_000_000;
const NODE_WEIGHT = 256;

// Most feeds are unsigned, and these two packages take longer to load than the rest of the command.
const require = createRequire(import.meta.url);
let libraries: [typeof import('@xmldom/xmldom'), typeof import('xml-crypto')] | undefined;

export interface CanonicalOptions {
  /** A <CanonicalizationMethod> or <Transform>; inclusive canonicalization if there is none. */
  method?: XmlElement;
  /** The namespaces declared above the nodes, when they are not a whole document. */
  inherited?: Namespaces;
  /** Set for a whole document: its enveloped signature is left out, and so are its comments (XMLDSig 4.4.3.3). */
  signature?: XmlElement;
}

interface Copy {
  document: DomDocument;
  signature?: XmlElement;
  /** What is left of MAX_WEIGHT. */
  weight: number;
}

function copyInto(copy: Copy, parent: DomDocument | DomElement, nodes: XmlNode[], namespaceCount: number): void {
  const { document, signature } = copy;
  for (const node of nodes) {
    copy.weight -= NODE_WEIGHT;
    if (copy.weight < 0) throw new Refusal('it covers far more XML than any alert needs');
    if (typeof node === 'string') {
      if (node) parent.appendChild(document.createTextNode(node));
    } else if (node.kind === 'instruction') {
      parent.appendChild(document.createProcessingInstruction(node.target, node.body));
    } else if (node.kind === 'comment') {
      if (!signature) parent.appendChild(document.createComment(node.text));
    } else if (node !== signature) {
      const attributes = Object.values(node.attributes);
      const inScope = namespaceCount + attributes.length;
      if (inScope > MAX_NAMESPACES) throw new Refusal(`it covers over ${MAX_NAMESPACES} attributes and namespaces`);
      const element = document.createElementNS(node.uri || null, node.name);
      for (const { uri, name, value } of attributes) element.setAttributeNS(uri || null, name, value);
      copy.weight -= attributes.reduce((sum, { uri }) => sum + NODE_WEIGHT + uri.length, node.uri.length);
      parent.appendChild(element);
      copyInto(copy, element, node.children, inScope);
    }
  }
}

export function canonicalize(nodes: XmlNode[], { method, inherited, signature }: CanonicalOptions): string {
  const algorithm = method ? (attributeOf(method, 'Algorithm') ?? '') : INCLUSIVE;
  const name = CANONICALIZERS.get(algorithm as typeof INCLUSIVE);
  if (!name) throw new Refusal(`the transform ${quote(algorithm)} is not supported`);
  libraries ??= [require('@xmldom/xmldom'), require('xml-crypto')];
  const [xmldom, xmlCrypto] = libraries;
  // The canonicalizer declares the default namespace of an element with no prefix itself, and would do so twice.
  const prefixed = nodes.find(isElement)?.name.includes(':');
  const ancestorNamespaces = Object.entries(inherited ?? {})
    .filter(([prefix, namespaceURI]) => namespaceURI && (prefix || prefixed))
    .map(([prefix, namespaceURI]) => ({ prefix, namespaceURI }));
  const document = new xmldom.DOMImplementation().createDocument(null, '');
  copyInto({ document, signature, weight: MAX_WEIGHT }, document, nodes, ancestorNamespaces.length);
  const prefixes = attributeOf(method?.children.find(isElement), 'PrefixList')?.match(/\S+/g) ?? [];
  const top = (signature ? document : document.documentElement) as unknown as Element;
  return new xmlCrypto[name]().process(top, {
    ancestorNamespaces,
    inclusiveNamespacesPrefixList: prefixes.slice(0, MAX_NAMESPACES),
  });
}
