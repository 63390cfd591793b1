// Whether a signer is one whom the operator trusts. Certificates are judged at the time that the alert was sent, so
// an archive verifies forever. Revocation is not checked: that would need the network.

import { X509Certificate } from 'node:crypto';
import { TocsinError } from '../errors.js';
import { decodeText } from './encoding.js';
import { quote } from './limits.js';
import type { Signer } from './signer.js';

const OID = 0x06;
const SEQUENCE = 0x30;
const FIRST_OPTION = 0xa0;

/** The elements of a DER sequence or set: each whole, and its content. */
function* elementsOf(der: Buffer): Generator<{ tag: number; whole: Buffer; content: Buffer }> {
  for (let at = 0; at < der.length && der[at] !== 0; ) {
    const first = der.readUInt8(at + 1);
    const sizeBytes = first & 0x80 ? first & 0x7f : 0;
    const start = at + 2 + sizeBytes;
    // Some tools leave a container's length open, as BER allows. It then runs to the end.
    const end = first === 0x80 ? der.length : start + (sizeBytes ? der.readUIntBE(at + 2, sizeBytes) : first);
    yield { tag: der.readUInt8(at), whole: der.subarray(at, end), content: der.subarray(start, end) };
    at = end;
  }
}

/**
 * One certificate, or those of a PKCS #7 bundle (RFC 2315), which is how an authority publishes its own:
 *
 *   SEQUENCE { OID signedData, [0] { SEQUENCE { version, digests, content, [0] { certificate ... }, ... } } }
 */
function certificatesIn(der: Buffer): X509Certificate[] {
  const inside = (bytes: Buffer | undefined, wanted: number) =>
    bytes && [...elementsOf(bytes)].find(({ tag }) => tag === wanted)?.content;
  const [outer] = elementsOf(der);
  if (outer?.content[0] !== OID) return [new X509Certificate(der)];
  const list = inside(inside(inside(outer.content, FIRST_OPTION), SEQUENCE), FIRST_OPTION);
  if (!list?.length) throw new Error('no certificates');
  return Array.from(elementsOf(list), ({ whole }) => new X509Certificate(whole));
}

/** The certificates in a PEM, DER or PKCS #7 (`.p7c`, `.p7b`) file. */
export function parseTrustAnchors(file: Uint8Array | string): X509Certificate[] {
  try {
    const text = typeof file === 'string' ? file : decodeText(file).text;
    const blocks = [...text.matchAll(/-----BEGIN (?:CERTIFICATE|PKCS7|CMS)-----([^-]*)/g)].map(
      ([, base64 = '']) => base64,
    );
    if (blocks.length) return blocks.flatMap((base64) => certificatesIn(Buffer.from(base64, 'base64')));
    return text.includes('-----BEGIN') ? [new X509Certificate(text)] : certificatesIn(Buffer.from(file));
  } catch {
    throw new TocsinError('It is not an X.509 certificate. Give certificates in PEM, in DER, or in a .p7c bundle.');
  }
}

const dayOf = (time: string): string => new Date(time).toISOString().slice(0, 10);
const shortName = (name = ''): string => quote(/^CN=(.*)$/m.exec(name)?.[1] ?? name.replaceAll('\n', ', '), 100);

/** Why a certificate was not in force, if it was not. */
export function lapseOf(certificate: X509Certificate, atMs = Number.NaN): string | undefined {
  if (inForce(certificate, atMs)) return undefined;
  const { validFrom, validTo } = certificate;
  return atMs < Date.parse(validFrom) ? `began only on ${dayOf(validFrom)}` : `expired on ${dayOf(validTo)}`;
}

/** What is wanted to complete a chain that ends at this certificate. */
function missingIssuer(top: X509Certificate, known: readonly X509Certificate[], sentMs: number): string {
  const lapse = known
    .filter((each) => top.checkIssued(each))
    .map((each) => lapseOf(each, sentMs))
    .find(Boolean);
  const address = /^CA Issuers - URI:(https?:\/\/[!-~]{1,200})$/m.exec(top.infoAccess ?? '')?.[1];
  // Anyone can put any address in a certificate.
  const where = address
    ? `. The certificate says to get it from ${address}: check that this is the authority's own`
    : '';
  return `its issuer ${shortName(top.issuer)} ${lapse ?? 'is not among the trust anchors'}${where}`;
}

function inForce(certificate: X509Certificate, atMs: number): boolean {
  return Date.parse(certificate.validFrom) <= atMs && atMs <= Date.parse(certificate.validTo);
}

function issued(issuer: X509Certificate, subject: X509Certificate, atMs: number): boolean {
  return issuer.ca && inForce(issuer, atMs) && subject.checkIssued(issuer) && subject.verify(issuer.publicKey);
}

/** Why the signer is not trusted, or undefined if it is. `carried` may supply the authorities in between. */
export function distrust(
  signer: Signer,
  carried: readonly Signer[],
  anchors: readonly X509Certificate[],
  sentMs = Number.NaN,
): string | undefined {
  if (!anchors.length) return 'no trust anchors are set';
  const pinned = anchors.filter(({ publicKey }) => publicKey.equals(signer.key));
  if (pinned.some((anchor) => inForce(anchor, sentMs))) return undefined;
  const certificate = signer.certificate ?? pinned[0];
  if (!certificate) return 'it has no certificate, and its key is not that of a trust anchor';
  const lapse = lapseOf(certificate, sentMs);
  if (lapse) return `its certificate was not in force when the alert was sent: it ${lapse}`;
  // A set visits what is added to it on the way, and each certificate once.
  const reached = new Set([certificate]);
  for (const subject of reached) {
    if (anchors.some((anchor) => issued(anchor, subject, sentMs))) return undefined;
    for (const { certificate: issuer } of carried) if (issuer && issued(issuer, subject, sentMs)) reached.add(issuer);
  }
  const known = [...anchors, ...carried.flatMap((each) => each.certificate ?? [])];
  const missing = missingIssuer([...reached].at(-1) ?? certificate, known, sentMs);
  return `its certificate does not lead to a trust anchor that was in force when the alert was sent: ${missing}`;
}
