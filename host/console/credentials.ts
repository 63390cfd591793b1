// The password and the API tokens, kept only as hashes in the state folder. The commands write them, and the server reads.

import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { chownSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../devices/replace-file.js';
import { TocsinError } from '../errors.js';

/** `display` is for a kiosk: it works the WEA display, shows the crawl, and can put nothing on air. */
export const SCOPES = ['full', 'read', 'display'] as const;
export type Scope = (typeof SCOPES)[number];

export interface Token {
  name: string;
  scope: Scope;
  sha256: string;
  createdAt: string;
}

interface PasswordHash {
  scrypt: { N: number; r: number; p: number };
  salt: string;
  hash: string;
}

export interface Credentials {
  version: 1;
  password?: PasswordHash;
  tokens: Token[];
}

/** 47 CFR 11.35(d). */
const MIN_PASSWORD_LENGTH = 15;
export const MAX_PASSWORD_LENGTH = 1024;
/** One of OWASP's settings. It needs 32 MB, which the smallest Pi can spare. */
const COST = { N: 2 ** 15, r: 8, p: 3 };

export const credentialsPath = (stateDir: string): string => join(stateDir, 'access.json');
export const newSecret = (): string => randomBytes(32).toString('base64url');
/** Enough for a secret of 256 random bits, which no one can guess however fast the hash is. */
export const digest = (secret: string): string => createHash('sha256').update(secret).digest('hex');

function derive(password: string, salt: string, cost: PasswordHash['scrypt']): Promise<Buffer> {
  // Keyboards differ in how they compose an accented letter, and some add a space.
  const text = password.trim().normalize('NFKC');
  return new Promise((resolve, reject) =>
    scrypt(text, salt, 32, { ...cost, maxmem: 1 << 28 }, (error, key) => (error ? reject(error) : resolve(key))),
  );
}

export async function hashPassword(password: string): Promise<PasswordHash> {
  const length = [...password.trim().normalize('NFC')].length;
  if (length < MIN_PASSWORD_LENGTH || password.length > MAX_PASSWORD_LENGTH) {
    throw new TocsinError(
      `The password has ${length} characters. It needs at least ${MIN_PASSWORD_LENGTH}, as 47 CFR 11.35(d) requires, and at most ${MAX_PASSWORD_LENGTH}.`,
    );
  }
  const salt = newSecret();
  return { scrypt: COST, salt, hash: (await derive(password, salt, COST)).toString('hex') };
}

export async function isPassword(given: string, { scrypt: cost, salt, hash }: PasswordHash): Promise<boolean> {
  return timingSafeEqual(await derive(given, salt, cost), Buffer.from(hash, 'hex'));
}

export function readCredentials(stateDir: string): Credentials {
  const path = credentialsPath(stateDir);
  let stored: Partial<Credentials> | null;
  try {
    stored = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return { version: 1, tokens: [] };
    if (code) throw new TocsinError(`Cannot read ${path} (${code}). Run this as the station's user.`);
    stored = null;
  }
  if (Number(stored?.version) > 1) throw new TocsinError(`${path} is from a later release. Upgrade Tocsin.`);
  const isWhole = stored?.version === 1 && Array.isArray(stored.tokens) && stored.tokens.every((each) => each?.sha256);
  if (isWhole) return stored as Credentials;
  throw new TocsinError(`${path} is damaged. Delete it, then set the password and make the tokens again.`);
}

export async function writeCredentials(stateDir: string, credentials: Credentials): Promise<void> {
  const path = credentialsPath(stateDir);
  try {
    mkdirSync(stateDir, { recursive: true });
    await replaceFile(path, `${JSON.stringify(credentials, null, 2)}\n`, 0o600);
    // Under sudo, the station's own user must still be able to read it.
    const { uid, gid } = statSync(stateDir);
    if (process.getuid?.() === 0) chownSync(path, uid, gid);
  } catch (error) {
    throw new TocsinError(
      `Cannot write ${path} (${(error as NodeJS.ErrnoException).code}). Run this as the station's user.`,
    );
  }
}
