// The builder's Ed25519 key, as PEM files that OpenSSL also reads and writes.

import { createHash, createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { decodeText } from '../cap/encoding.js';
import { TocsinError } from '../errors.js';

const MAX_KEY_BYTES = 1 << 16;

export const sha256 = (bytes: Uint8Array): string => `sha256:${createHash('sha256').update(bytes).digest('hex')}`;

export const publicHalf = (key: KeyObject): KeyObject => (key.type === 'public' ? key : createPublicKey(key));

/** The SHA-256 of the public key in DER. */
export const fingerprint = (key: KeyObject): string => sha256(publicHalf(key).export({ type: 'spki', format: 'der' }));

export function readKey(file: string, type: 'public' | 'private'): KeyObject {
  let cause = `it is not an Ed25519 ${type} key in PEM form, with no passphrase`;
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size <= MAX_KEY_BYTES) {
      const pem = decodeText(readFileSync(file))
        .text.replace(/\s*[\r\n]\s*/g, '\n')
        .trim();
      const key = (type === 'public' ? createPublicKey : createPrivateKey)(pem);
      if (key.asymmetricKeyType === 'ed25519') return key;
    }
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall) cause = code === 'ENOENT' ? 'there is no such file' : `it cannot be read (${code})`;
  }
  throw new TocsinError(`Cannot use the key ${file}: ${cause}. Check the path.`);
}

/** Reads the builder's private key, or makes one there that only its owner can read. */
export function builderKey(file: string): { key: KeyObject; isNew: boolean } {
  if (existsSync(file)) return { key: readKey(file, 'private'), isNew: false };
  const key = generateKeyPairSync('ed25519').privateKey;
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(file, key.export({ type: 'pkcs8', format: 'pem' }), { flag: 'wx', mode: 0o600, flush: true });
  } catch (error) {
    throw new TocsinError(
      `Cannot write a new key to ${file} (${(error as NodeJS.ErrnoException).code}). Choose another path.`,
    );
  }
  return { key, isNew: true };
}
