// What a CAP alert brought that a WEA message has no room for: its counties, pictures and sound. They lie in the state
// folder under a name made from the message, so they can be found only by someone who has been shown it.

import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile } from '../devices/replace-file.js';

interface BroadcastId {
  messageId: number;
  serial: number;
  text: string;
}

export interface Attachment {
  /** Told from the content. */
  type: string;
  description: string;
  bytes: Uint8Array;
}

export interface Extras {
  locations: string[];
  attachments: Omit<Attachment, 'bytes'>[];
}

const VERSION = 1;
/** An alert may be held for a day, and then be in the history for another. */
const KEEP_MS = 2 * 86_400_000;
const MAX_FOLDER_BYTES = 256 << 20;

const folderIn = (stateDir: string): string => join(stateDir, 'attachments');

function baseOf(stateDir: string, { messageId, serial, text }: BroadcastId): string {
  return join(
    folderIn(stateDir),
    createHash('sha256').update(`${messageId} ${serial} ${text}`).digest('hex').slice(0, 32),
  );
}

async function prune(folder: string): Promise<void> {
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  const files = await Promise.all(
    paths.map(async (path) => ({ path, ...(await stat(path).catch(() => ({ size: 0, mtimeMs: 0 }))) })),
  );
  let totalBytes = 0;
  for (const { path, size, mtimeMs } of files.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    totalBytes += size;
    if (totalBytes > MAX_FOLDER_BYTES || Date.now() - mtimeMs > KEEP_MS) await rm(path, { force: true });
  }
}

export async function writeExtras(
  stateDir: string,
  message: BroadcastId,
  locations: string[],
  files: Attachment[],
): Promise<void> {
  const base = baseOf(stateDir, message);
  await mkdir(folderIn(stateDir), { recursive: true });
  for (const [index, { bytes }] of files.entries()) await replaceFile(`${base}.${index}`, bytes);
  const attachments = files.map(({ type, description }) => ({ type, description }));
  await replaceFile(`${base}.json`, JSON.stringify({ version: VERSION, locations, attachments }));
  await prune(folderIn(stateDir));
}

/** Empty for an alert that came some other way. */
export async function readExtras(stateDir: string, message: BroadcastId): Promise<Extras> {
  const stored = await readFile(`${baseOf(stateDir, message)}.json`, 'utf8')
    .then(JSON.parse)
    .catch(() => undefined);
  const { locations = [], attachments = [] } = stored?.version === VERSION ? stored : {};
  return { locations, attachments };
}

export async function readAttachment(
  stateDir: string,
  message: BroadcastId,
  index: number,
): Promise<Attachment | undefined> {
  const listed = (await readExtras(stateDir, message)).attachments[index];
  const bytes = listed && (await readFile(`${baseOf(stateDir, message)}.${index}`).catch(() => undefined));
  return listed && bytes && { ...listed, bytes };
}
