// Enveloped XML signatures (CAP 1.2 section 3.3.4.1). Only one shape is accepted: a child of <alert> with a single
// reference to the whole alert. A signature over a part, or over anything outside, is invalid, so a valid one covers
// every element that the reader uses.

import { createHash, verify, type X509Certificate } from 'node:crypto';
import { canonicalize } from './canonical.js';
import { quote, Refusal } from './limits.js';
import { base64Of, type Signer, signersIn } from './signer.js';
import { distrust, lapseOf } from './trust.js';
import { attributeOf, childNamed, childrenNamed, isElement, type XmlElement, type XmlNode } from './xml.js';

/**
 * Anyone can make a signature that is valid but untrusted: it says nothing of who sent the alert. `lapse` says that
 * the signer's certificate was not in force, as in `expired on 2026-03-01`.
 */
export type CapSignature =
  | { status: 'absent' }
  | { status: 'invalid'; reason: string }
  | { status: 'valid-untrusted'; reason: string; signer?: string; lapse?: string }
  | { status: 'valid-trusted'; signer?: string };

const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
const XMLENC = 'http://www.w3.org/2001/04/xmlenc#';
const MAX_SIGNATURES = 4;

const DIGESTS = new Map([
  [`${DSIG}sha1`, 'sha1'],
  [`${XMLENC}sha256`, 'sha256'],
  [`${MORE}sha384`, 'sha384'],
  [`${XMLENC}sha512`, 'sha512'],
]);

const METHODS = new Map<string, [keyType: string, hash: string]>([
  [`${DSIG}rsa-sha1`, ['rsa', 'sha1']],
  [`${DSIG}dsa-sha1`, ['dsa', 'sha1']],
  ...['sha256', 'sha384', 'sha512'].flatMap((hash): [string, [string, string]][] => [
    [`${MORE}rsa-${hash}`, ['rsa', hash]],
    [`${MORE}ecdsa-${hash}`, ['ec', hash]],
  ]),
]);

function only(parent: XmlElement, name: string): XmlElement {
  const [first, second] = childrenNamed(parent, name);
  if (!first || second) throw new Refusal(`it must have exactly one <${name}>`);
  return first;
}

function algorithmOf<Value>(parent: XmlElement, name: string, known: Map<string, Value>): Value {
  const algorithm = attributeOf(only(parent, name), 'Algorithm') ?? '';
  const value = known.get(algorithm);
  if (!value) throw new Refusal(`the algorithm ${quote(algorithm)} is not supported`);
  return value;
}

const isSignature = (node: XmlNode | undefined): boolean =>
  node !== undefined && isElement(node) && node.local === 'Signature' && node.uri === DSIG;

/**
 * Each form that the alert may have had when `signature` was made, in canonical pieces. Another signature may have
 * been added since, with the white space on one side of it. Nothing in either is ever read as content.
 */
function* formsSigned(
  nodes: XmlNode[],
  alert: XmlElement,
  options: { method?: XmlElement; signature: XmlElement },
): Generator<string[]> {
  const { children } = alert;
  const others = children.flatMap((child, at) => (isSignature(child) && child !== options.signature ? at : []));
  const isBlank = (at: number): boolean => typeof children[at] === 'string' && !/[^ \t\r\n]/.test(children[at]);
  const loose = [
    ...new Set(others.flatMap((at) => [at - 1, at, at + 1].filter((each) => each === at || isBlank(each)))),
  ];
  // XML cannot hold a zero, so it can mark where the loose nodes lie, and the alert is canonicalized only once.
  const marked = {
    ...alert,
    children: children.flatMap((child, at) => (loose.includes(at) ? ['\0', child, '\0'] : [child])),
  };
  const pieces = canonicalize(
    nodes.map((node) => (node === alert ? marked : node)),
    options,
  ).split('\0');
  for (let choice = 0; choice < 2 ** others.length; choice++) {
    const added = others.filter((_, bit) => choice & (1 << bit));
    for (const side of choice ? [0, -1, 1] : [0]) {
      const isAdded = (at = -1): boolean => added.includes(at) || (isBlank(at) && added.includes(at - side));
      yield pieces.filter((_, index) => index % 2 === 0 || !isAdded(loose[(index - 1) / 2]));
    }
  }
}

function checkDigest(document: XmlNode[], alert: XmlElement, signature: XmlElement, reference: XmlElement): void {
  const uri = attributeOf(reference, 'URI') ?? '';
  const byId = ['Id', 'ID', 'id'].some((name) => alert.attributes[name] && uri === `#${attributeOf(alert, name)}`);
  if (uri && !byId) throw new Refusal(`it covers ${quote(uri)}, not the whole alert`);
  const [enveloped, method, extra] = childrenNamed(childNamed(reference, 'Transforms'), 'Transform');
  if (attributeOf(enveloped, 'Algorithm') !== `${DSIG}enveloped-signature` || extra) {
    throw new Refusal('its transforms must be the enveloped-signature one, and at most a canonicalization after it');
  }
  const hash = algorithmOf(reference, 'DigestMethod', DIGESTS);
  const signed = base64Of(only(reference, 'DigestValue'));
  for (const pieces of formsSigned(byId ? [alert] : document, alert, { method, signature })) {
    if (
      pieces
        .reduce((digest, piece) => digest.update(piece), createHash(hash))
        .digest()
        .equals(signed)
    )
      return;
  }
  throw new Refusal('the alert was changed after it was signed (indenting it again is enough)');
}

function nameOf({ certificate }: Signer): string | undefined {
  const subject = certificate?.subject;
  return subject && (/^CN=(.*)$/m.exec(subject)?.[1] ?? subject.replaceAll('\n', ', '));
}

function checkOne(
  document: XmlNode[],
  alert: XmlElement,
  signature: XmlElement,
  anchors: readonly X509Certificate[],
  sentMs: number | undefined,
): CapSignature {
  if (signature.uri !== DSIG) throw new Refusal('<Signature> is not in the XML Signature namespace');
  const signedInfo = only(signature, 'SignedInfo');
  checkDigest(document, alert, signature, only(signedInfo, 'Reference'));
  const [keyType, hash] = algorithmOf(signedInfo, 'SignatureMethod', METHODS);
  const method = only(signedInfo, 'CanonicalizationMethod');
  const inherited = { ...alert.declared, ...signature.declared };
  const signed = Buffer.from(canonicalize([signedInfo], { method, inherited }));
  const value = base64Of(only(signature, 'SignatureValue'));
  const carried = signersIn(childNamed(signature, 'KeyInfo'));
  const candidates = carried.length ? carried : anchors.map((each) => ({ certificate: each, key: each.publicKey }));
  if (!candidates.length) throw new Refusal("it carries no key; set the signer's certificate as a trust anchor");
  const signer = candidates.find(
    ({ key }) => key.asymmetricKeyType === keyType && verify(hash, signed, { key, dsaEncoding: 'ieee-p1363' }, value),
  );
  if (!signer) throw new Refusal("its value does not match the signer's key");
  const reason = distrust(signer, carried, anchors, sentMs);
  const lapse = signer.certificate && lapseOf(signer.certificate, sentMs);
  return reason
    ? { status: 'valid-untrusted', reason, signer: nameOf(signer), ...(lapse && { lapse }) }
    : { status: 'valid-trusted', signer: nameOf(signer) };
}

/**
 * Each signature covers the whole alert, so one that is trusted is enough. Otherwise all must hold: anyone could
 * alter a signed alert and add a signature of their own.
 */
export function checkSignature(
  document: XmlNode[],
  alert: XmlElement,
  anchors: readonly X509Certificate[],
  sentMs: number | undefined,
): CapSignature {
  // Either half of the name is enough, so that damage to the other cannot pass a signed alert off as unsigned.
  const signatures = alert.children.filter(isElement).filter(({ local, uri }) => local === 'Signature' || uri === DSIG);
  if (signatures.length > MAX_SIGNATURES) return { status: 'invalid', reason: `there are over ${MAX_SIGNATURES}` };
  const results = signatures.map((signature): CapSignature => {
    try {
      return checkOne(document, alert, signature, anchors, sentMs);
    } catch (error) {
      // The libraries throw on odd names and keys. That must cost this alert alone.
      const { message } = error as Error;
      return { status: 'invalid', reason: error instanceof Refusal ? message : `checking it gave ${quote(message)}` };
    }
  });
  const best = (status: CapSignature['status']) => results.find((result) => result.status === status);
  return best('valid-trusted') ?? best('invalid') ?? results[0] ?? { status: 'absent' };
}
