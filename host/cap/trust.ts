// Whether a signer is one whom the operator trusts. Certificates are judged at the time that the alert was sent, so
// an archive verifies for ever. Revocation is not checked: that would need the network.

import { X509Certificate } from 'node:crypto';
import { TocsinError } from '../errors.js';
import { decodeText } from './encoding.js';
import type { Signer } from './signer.js';

/** The certificates in a PEM file, or the one in a DER file. */
export function parseTrustAnchors(file: Uint8Array | string): X509Certificate[] {
  try {
    const text = typeof file === 'string' ? file : decodeText(file).text;
    const blocks = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)/g)];
    if (!blocks.length) return [new X509Certificate(file)];
    return blocks.map(([, base64 = '']) => new X509Certificate(Buffer.from(base64, 'base64')));
  } catch {
    throw new TocsinError('It is not an X.509 certificate. Give certificates in PEM, or one in DER.');
  }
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
  if (!inForce(certificate, sentMs)) return 'its certificate was not in force when the alert was sent';
  // A set visits what is added to it on the way, and each certificate once.
  const reached = new Set([certificate]);
  for (const subject of reached) {
    if (anchors.some((anchor) => issued(anchor, subject, sentMs))) return undefined;
    for (const { certificate: issuer } of carried) if (issuer && issued(issuer, subject, sentMs)) reached.add(issuer);
  }
  return 'its certificate does not lead to a trust anchor that was in force when the alert was sent';
}
