// The keys and certificates that a signature carries in <KeyInfo>. None of this is signed, or trusted for being there.

import { createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { Refusal } from './limits.js';
import { childNamed, childrenNamed, textOf, type XmlElement } from './xml.js';

export interface Signer {
  key: KeyObject;
  certificate?: X509Certificate;
}

const MAX_CERTIFICATES = 8;
const MAX_KEY_CHARACTERS = 16_384;
const MAX_REMEMBERED = 256;
const DSA_OID = Buffer.from('06072a8648ce380401', 'hex');

/** A feed repeats a few certificates, and parsing one costs more than checking a signature with it. */
const remembered = new Map<string, Signer>();

export function base64Of(element: XmlElement | undefined): Buffer {
  const text = textOf(element).replace(/[ \t\r\n]+/g, '');
  const bytes = Buffer.from(text.length > MAX_KEY_CHARACTERS ? '' : text, 'base64');
  // Node skips what is not base64, which would let a damaged value pass.
  if (!element || bytes.toString('base64') !== text) throw new Refusal(`a value in it is missing or is not base64`);
  return bytes;
}

function certificateSigner(element: XmlElement): Signer {
  const text = textOf(element);
  let signer = remembered.get(text);
  if (!signer) {
    const certificate = new X509Certificate(base64Of(element));
    signer = { certificate, key: certificate.publicKey };
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    // The copy keeps the key from holding on to the whole feed that it was cut from.
    if (text.length < 2 * MAX_KEY_CHARACTERS) remembered.set(Buffer.from(text).toString(), signer);
  }
  return signer;
}

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

/** Node imports DSA keys only as a SubjectPublicKeyInfo (RFC 3279 section 2.3.2). */
function dsaKey(value: XmlElement): KeyObject {
  const integer = (name: string): Buffer => {
    const bytes = base64Of(childNamed(value, name));
    return der(0x02, Buffer.alloc((bytes[0] ?? 0) >> 7), bytes);
  };
  const algorithm = der(0x30, DSA_OID, der(0x30, ...['P', 'Q', 'G'].map(integer)));
  const key = der(0x30, algorithm, der(0x03, Buffer.alloc(1), integer('Y')));
  return createPublicKey({ key, format: 'der', type: 'spki' });
}

function rsaKey(value: XmlElement): KeyObject {
  const [n, e] = ['Modulus', 'Exponent'].map((name) => base64Of(childNamed(value, name)).toString('base64url'));
  return createPublicKey({ key: { kty: 'RSA', n, e }, format: 'jwk' });
}

/** Everyone who may have made the signature: each certificate, as their order is not fixed, and any bare key. */
export function signersIn(keyInfo: XmlElement | undefined): Signer[] {
  const certificates = childrenNamed(keyInfo, 'X509Data').flatMap((data) => childrenNamed(data, 'X509Certificate'));
  const keyValue = childNamed(keyInfo, 'KeyValue');
  const rsa = childNamed(keyValue, 'RSAKeyValue');
  const dsa = childNamed(keyValue, 'DSAKeyValue');
  try {
    const signers = certificates.slice(0, MAX_CERTIFICATES).map(certificateSigner);
    if (rsa) signers.push({ key: rsaKey(rsa) });
    if (dsa) signers.push({ key: dsaKey(dsa) });
    return signers;
  } catch {
    throw new Refusal('its certificate or key is damaged');
  }
}
