// Finds the recordings in a folder, and in the folders inside it.

import fs from 'node:fs';
import { extname, sep } from 'node:path';
import { ByteReader } from '../../audio/byte-reader.js';
import { formatWithExtension } from '../../audio/other-formats.js';
import { sniff } from '../../audio/sniff.js';
import { openSource } from '../../devices/open-source.js';
import { hasIqName } from './input.js';

/** These count whatever they hold: some have no signature, and one that is damaged has to be reported. */
const AUDIO_NAME = /\.(wave?|w64|mp[23]|og[gav]|flac|aif[fc]?|au|caf|wv|flv|raw|pcm|s16(le)?|sln|(mu|u|a)law|[ua]l)$/i;
/** Bare samples may go by any name, but are looked for only where the user has described them. */
const BARE_NAME = /\.(bin|dat|iq)$|(^|[\\/])[^.]*$/i;

export interface Listing {
  /** Sorted by character code, so that the order is the same on every machine. */
  paths: string[];
  /** Why some of them are known to be unreadable. */
  faults: Map<string, string>;
  /** How many files are not recordings. */
  otherFiles: number;
}

async function isRecording(path: string, takesBare: boolean): Promise<boolean> {
  // SigMF's samples are reached through their description.
  if (hasIqName(path)) return !/\.sigmf-data$/i.test(path);
  if (AUDIO_NAME.test(path) || formatWithExtension(extname(path).slice(1).toLowerCase())) return true;
  let source: ReturnType<typeof openSource> | undefined;
  try {
    source = openSource(path);
    return Boolean(await sniff(new ByteReader(source))) || (takesBare && BARE_NAME.test(path));
  } catch {
    return false;
  } finally {
    source?.close();
  }
}

function describeFault(path: string, { code, message }: NodeJS.ErrnoException): string {
  if (code === 'EACCES') return 'Permission to read it was denied. Check its owner and mode.';
  if (code !== 'ENOENT') return `It could not be read (${message}).`;
  return path.includes('\ufffd') ? 'Its name is not UTF-8. Rename it.' : 'It is a link to nothing. Mend or remove it.';
}

/** Hidden files and folders are left out. Links are followed, but no folder is entered twice. */
export async function listRecordings(root: string, takesBare: boolean): Promise<Listing> {
  const listing: Listing = { paths: [], faults: new Map(), otherFiles: 0 };
  const entered = new Set<string>();
  const visit = async (path: string): Promise<void> => {
    try {
      const stats = fs.statSync(path);
      if (!stats.isDirectory()) {
        if (stats.isFile() && (await isRecording(path, takesBare))) listing.paths.push(path);
        else listing.otherFiles++;
        return;
      }
      const realPath = fs.realpathSync(path);
      if (entered.has(realPath)) return;
      entered.add(realPath);
      const prefix = path.endsWith(sep) || path.endsWith('/') ? path : path + sep;
      for (const name of fs.readdirSync(path).sort()) if (!name.startsWith('.')) await visit(prefix + name);
    } catch (error) {
      listing.paths.push(path);
      listing.faults.set(path, describeFault(path, error as NodeJS.ErrnoException));
    }
  };
  await visit(root);
  listing.paths.sort();
  return listing;
}
