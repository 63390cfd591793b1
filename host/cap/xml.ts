// Text to a small XML tree. One strict parser feeds both the signature check and the alert, so the two cannot
// disagree about what a document says.

import { SaxesParser } from 'saxes';
import { MAX_DEPTH, MAX_ELEMENTS, NO_DTD, quote, Refusal, TOO_DEEP } from './limits.js';

export type Namespaces = Record<string, string>;

/** As saxes gives it. Its own declarations fail a strict check, so ours must not refer to them. */
export interface XmlAttribute {
  name: string;
  prefix: string;
  local: string;
  uri: string;
  value: string;
}

export interface XmlElement {
  kind: 'element';
  /** With its prefix. */
  name: string;
  local: string;
  uri: string;
  /** By name, with the namespace declarations. */
  attributes: Record<string, XmlAttribute>;
  /** The namespaces that this element declares, by prefix. */
  declared: Namespaces;
  children: XmlNode[];
}

export type XmlNode =
  string | XmlElement | { kind: 'comment'; text: string } | { kind: 'instruction'; target: string; body: string };

export interface XmlDocument {
  /** The root and the processing instructions around it; after a fault, as much as came before it. */
  nodes: XmlNode[];
  root?: XmlElement;
  /** `refused` is set when a limit was passed, rather than a rule of XML broken. */
  fault?: { reason: string; line: number; refused: boolean };
}

export function isElement(node: XmlNode): node is XmlElement {
  return typeof node !== 'string' && node.kind === 'element';
}

/** `inherited` holds the namespaces in scope where the text was cut from. `rootOffset` refuses a DTD beforehand. */
export function parseXml(text: string, inherited: Namespaces = Object.create(null)): XmlDocument {
  const resolvePrefix = (prefix: string): string | undefined => inherited[prefix];
  const parser = new SaxesParser({ xmlns: true, position: false, resolvePrefix });
  const nodes: XmlNode[] = [];
  const outer: XmlNode[][] = [];
  let siblings = nodes;
  let elementCount = 0;
  const addText = (characters: string): void => {
    if (outer.length) siblings.push(characters);
  };
  parser.on('opentag', ({ name, local, uri, attributes, ns }) => {
    if (outer.length === MAX_DEPTH) throw new Refusal(TOO_DEEP);
    if (++elementCount > MAX_ELEMENTS) throw new Refusal(`the XML has more than ${MAX_ELEMENTS} elements`);
    const children: XmlNode[] = [];
    siblings.push({ kind: 'element', name, local, uri, attributes, declared: ns, children });
    outer.push(siblings);
    siblings = children;
  });
  parser.on('closetag', () => {
    siblings = outer.pop() ?? nodes;
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('comment', (comment) => siblings.push({ kind: 'comment', text: comment }));
  parser.on('processinginstruction', ({ target, body }) => siblings.push({ kind: 'instruction', target, body }));
  let fault: XmlDocument['fault'];
  try {
    parser.write(text).close();
  } catch (error) {
    const { message } = error as Error;
    let reason = `the XML is not well formed: ${quote(message.replace(/\.$/, ''), 100).slice(1, -1)}`;
    if (error instanceof Refusal) reason = message;
    else if (message.includes('doctype')) reason = NO_DTD;
    fault = { reason, line: parser.line, refused: error instanceof Refusal };
  }
  return { nodes, root: nodes.find(isElement), fault };
}

/** The child elements with this name in the parent's own namespace. */
export function childrenNamed(parent: XmlElement | undefined, local: string): XmlElement[] {
  if (!parent) return [];
  return parent.children.filter(
    (child): child is XmlElement => isElement(child) && child.local === local && child.uri === parent.uri,
  );
}

export function childNamed(parent: XmlElement | undefined, local: string): XmlElement | undefined {
  return childrenNamed(parent, local)[0];
}

/** All the text inside. A comment is not signed, so it must not split or end a value. */
export function textOf(element: XmlElement | undefined): string {
  let text = '';
  for (const child of element?.children ?? []) {
    if (typeof child === 'string') text += child;
    else if (child.kind === 'element') text += textOf(child);
  }
  return text;
}

export function attributeOf(element: XmlElement | undefined, name: string): string | undefined {
  return element?.attributes[name]?.value;
}
