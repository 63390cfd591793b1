// Platform verification: a signed list of the installed files, and the check of the files against it.
//
// Three files stand beside package.json:
//   tocsin.manifest       JSON: each file's SHA-256 and mode, each link's target, each folder's mode
//   tocsin.manifest.sig   the 64-byte Ed25519 signature of those very bytes
//   tocsin.manifest.pub   the signer's public key, in PEM
//
// Everything here blocks, so a station runs it in a process of its own.

import { createHash, type KeyObject, sign, verify } from 'node:crypto';
import * as fs from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TocsinError } from '../errors.js';
import { fingerprint, publicHalf, readKey, sha256 } from './keys.js';

/** The folder that holds the running program's package.json. */
export const INSTALLED_HOME = resolve(fileURLToPath(new URL('../..', import.meta.url)));

const FORMAT = 1;
const MANIFEST = 'tocsin.manifest';
const SIGNATURE = `${MANIFEST}.sig`;
const PUBLIC_KEY = `${MANIFEST}.pub`;
const OWN_FILES = [MANIFEST, SIGNATURE, PUBLIC_KEY];
const MAX_MANIFEST_BYTES = 64 << 20;

/** A mode is in octal. `special` is a pipe, a socket or a device, and is never signed. */
type Item =
  | { type: 'file'; mode: string; size: number; sha256?: string }
  | { type: 'folder'; mode: string }
  | { type: 'link'; target: string }
  | { type: 'special' };

/** Paths are relative to the root, with forward slashes. */
export interface Manifest {
  format: number;
  home: string;
  own: string[];
  skip: string[];
  files: Record<string, Item>;
}

/** Each path is relative to the root. */
export interface Layout {
  /** Where package.json is, and the manifest goes. The default is the root itself. */
  home?: string;
  /** The folders in which any file that is not listed is a fault. The default is `home`. */
  own?: string[];
  /** What to leave out, with all that is below it: settings, or a package's control files. */
  skip?: string[];
  /** The mode that each will be installed with. The default is the one that it has. */
  modeOf?(path: string, isFolder: boolean): number;
}

export interface Problem {
  kind: 'changed' | 'missing' | 'added' | 'mode' | 'link' | 'type' | 'unreadable';
  path: string;
  reason: string;
}

export interface Verification {
  /** `unsigned`: there is no manifest, and no key was asked for. */
  state: 'verified' | 'failed' | 'unsigned';
  reason: string;
  /** The signer's fingerprint, once the signature is known to be good. */
  key: string | null;
  /** Whether the caller named that key. If not, whoever can change the files can also sign them. */
  pinned: boolean;
  /** The manifest's own SHA-256, which is the same on every unit with the same build. */
  digest: string | null;
  files: number;
  problems: Problem[];
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? String(error);
const isWithin = (path: string, folder: string) => folder === '.' || `${path}/`.startsWith(`${folder}/`);
const tidy = (path: string): string => posix.join('.', path, '.');

let block: Buffer | undefined;

function hashFile(path: string): string {
  block ??= Buffer.allocUnsafe(1 << 18);
  const hash = createHash('sha256');
  const file = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    for (let count = fs.readSync(file, block); count; count = fs.readSync(file, block))
      hash.update(block.subarray(0, count));
  } finally {
    fs.closeSync(file);
  }
  return hash.digest('hex');
}

/** With no hash yet. A link is never followed. */
function describe(path: string): Item {
  const stats = fs.lstatSync(path);
  const mode = (stats.mode & 0o7777).toString(8);
  if (stats.isSymbolicLink()) return { type: 'link', target: fs.readlinkSync(path) };
  if (stats.isDirectory()) return { type: 'folder', mode };
  return stats.isFile() ? { type: 'file', mode, size: stats.size } : { type: 'special' };
}

const isLeftOut = (path: string, { home, skip }: Manifest): boolean =>
  skip.some((skipped) => isWithin(path, skipped)) ||
  (posix.dirname(path) === home && OWN_FILES.includes(posix.basename(path)));

/** Lists every file and link under `root`. The same tree always gives the same manifest. */
export function makeManifest(root: string, { home = '.', own = [home], skip = [], modeOf }: Layout = {}): Manifest {
  const files: Manifest['files'] = Object.create(null);
  const manifest = { format: FORMAT, home: tidy(home), own: own.map(tidy), skip: skip.map(tidy), files };
  const visit = (path: string): void => {
    if (isLeftOut(path, manifest)) return;
    const full = join(root, path, path === '.' ? '/' : '');
    const item = describe(full);
    if (item.type === 'special') throw new TocsinError(`${full} is not a file, a folder or a link. Remove it.`);
    if (item.type === 'file') item.sha256 = hashFile(full);
    if (modeOf && 'mode' in item) item.mode = modeOf(path, item.type === 'folder').toString(8);
    // A folder such as /usr/bin is the system's, and on some systems a link.
    if (item.type !== 'folder' || manifest.own.some((folder) => isWithin(path, folder))) files[path] = item;
    if (item.type === 'folder') for (const name of fs.readdirSync(full).sort()) visit(posix.join(path, name));
  };
  visit('.');
  return manifest;
}

/** Writes the three files. Sign last. */
export function signTree(
  root: string,
  key: KeyObject,
  layout: Layout = {},
): { key: string; digest: string; files: number } {
  try {
    const manifest = makeManifest(root, layout);
    const bytes = Buffer.from(`${JSON.stringify(manifest)}\n`);
    const contents = [bytes, sign(null, bytes, key), publicHalf(key).export({ type: 'spki', format: 'pem' })];
    for (const [index, name] of OWN_FILES.entries()) {
      const path = join(root, manifest.home, name);
      fs.rmSync(path, { force: true });
      fs.writeFileSync(path, contents[index] as Buffer | string);
      fs.chmodSync(path, 0o644);
    }
    return { key: fingerprint(key), digest: sha256(bytes), files: countFiles(manifest) };
  } catch (error) {
    const { path } = error as NodeJS.ErrnoException;
    if (!path) throw error;
    throw new TocsinError(`Cannot sign ${root}: ${path} failed with ${codeOf(error)}. Check the path and its owner.`);
  }
}

const countFiles = ({ files }: Manifest): number => Object.values(files).filter(({ type }) => type !== 'folder').length;

function compare(root: string, manifest: Manifest): Problem[] {
  const problems: Problem[] = [];
  /** Folders that have been reported, so that what is in them need not be. */
  const gone: string[] = [];
  for (const [name, signed] of Object.entries(manifest.files)) {
    if (gone.some((folder) => isWithin(name, folder))) continue;
    const path = join(root, name);
    const report = (kind: Problem['kind'], reason: string) => problems.push({ kind, path, reason });
    try {
      const found = describe(path);
      if (found.type !== signed.type) {
        report(
          'type',
          `it was a ${signed.type}, and is now a ${found.type === 'special' ? 'special file' : found.type}`,
        );
        gone.push(name);
        continue;
      }
      if ('mode' in found && 'mode' in signed && found.mode !== signed.mode) {
        report('mode', `its mode was ${signed.mode}, and is now ${found.mode}`);
      }
      if (found.type === 'link' && signed.type === 'link' && found.target !== signed.target) {
        report('link', `it pointed to ${signed.target}, and now points to ${found.target}`);
      } else if (found.type === 'file' && signed.type === 'file') {
        if (found.size !== signed.size || hashFile(path) !== signed.sha256) report('changed', 'its contents differ');
      } else if (found.type === 'folder') {
        for (const child of fs.readdirSync(path).sort()) {
          const childName = posix.join(name, child);
          if (Object.hasOwn(manifest.files, childName) || isLeftOut(childName, manifest)) continue;
          problems.push({ kind: 'added', path: join(path, child), reason: 'it is not in the manifest' });
        }
      }
    } catch (error) {
      if (['ENOENT', 'ENOTDIR'].includes(codeOf(error))) report('missing', `the ${signed.type} is gone`);
      else report('unreadable', `it cannot be read (${codeOf(error)})`);
      gone.push(name);
    }
  }
  return problems;
}

function readOwn(home: string, name: string): Buffer {
  const path = join(home, name);
  let cause = 'it is no ordinary file of a likely size';
  try {
    const stats = fs.statSync(path);
    if (stats.isFile() && stats.size <= MAX_MANIFEST_BYTES) return fs.readFileSync(path);
  } catch (error) {
    cause = codeOf(error) === 'ENOENT' ? 'it is missing' : codeOf(error);
  }
  throw new TocsinError(`${path} cannot be read: ${cause}`);
}

/** Nothing in a manifest is believed, or even parsed, until its signature is good. */
function openManifest(home: string, wantedKey: string | undefined) {
  const [bytes, signature] = [readOwn(home, MANIFEST), readOwn(home, SIGNATURE)];
  let signer: KeyObject;
  try {
    signer = readKey(join(home, PUBLIC_KEY), 'public');
  } catch {
    throw new TocsinError(`${join(home, PUBLIC_KEY)} is missing, or is no Ed25519 public key`);
  }
  if (!verify(null, bytes, signer, signature)) throw new TocsinError('the manifest does not match its signature');
  const key = fingerprint(signer);
  if (wantedKey && wantedKey.toLowerCase() !== key) {
    throw new TocsinError(`the manifest was signed by ${key}, which is not the trusted key`);
  }
  let manifest: Manifest | undefined;
  try {
    manifest = JSON.parse(bytes.toString());
  } catch {
    // It is refused below.
  }
  if (manifest?.format !== FORMAT || !manifest.files || !manifest.skip || typeof manifest.home !== 'string') {
    throw new TocsinError('the manifest is in a format that this release does not know');
  }
  return { manifest, key, digest: sha256(bytes) };
}

/** The result when there is no manifest to go by. */
export function unverified(state: 'failed' | 'unsigned', reason: string, wantedKey?: string): Verification {
  return { state, reason, key: null, pinned: Boolean(wantedKey), digest: null, files: 0, problems: [] };
}

/** The result at once, if there is nothing to check. With a key named, a lost manifest is a failure. */
export function unsigned(home: string, wantedKey?: string): Verification | undefined {
  if (wantedKey || OWN_FILES.some((name) => fs.existsSync(join(home, name)))) return undefined;
  return unverified('unsigned', `${home} has no signed manifest, so its files were not checked`);
}

/** `home` holds the manifest. `wantedKey` is the fingerprint that must have signed it. */
export function verifyTree(home = INSTALLED_HOME, wantedKey?: string): Verification {
  const result = unsigned(home, wantedKey);
  if (result) return result;
  try {
    const { manifest, key, digest } = openManifest(home, wantedKey);
    const real = fs.realpathSync(home);
    const root = resolve(real, posix.relative(`/${manifest.home}`, '/'));
    // Otherwise some other copy would be checked in place of this one.
    if (resolve(root, manifest.home) !== real)
      throw new TocsinError(`the manifest is for /${manifest.home}, not ${real}`);
    const problems = compare(root, manifest);
    const files = countFiles(manifest);
    const [first] = problems;
    const more = problems.length > 1 ? `, and ${problems.length - 1} more` : '';
    const reason = first
      ? `the files differ from the signed manifest: ${first.path} (${first.kind})${more}`
      : `${files} ${files === 1 ? 'file matches' : 'files match'} the manifest signed by ${key}`;
    return { state: first ? 'failed' : 'verified', reason, key, pinned: Boolean(wantedKey), digest, files, problems };
  } catch (error) {
    if (!(error instanceof TocsinError)) throw error;
    return unverified('failed', error.message, wantedKey);
  }
}

export const REINSTALL = 'Install the package again, or flash the card again, from a copy that you trust.';
