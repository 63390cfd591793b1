// A backup is a gzipped tar file, laid out as the station's folder is, so `tar` can unpack it too. Its first file is
// this manifest, which has the hash of every other.

import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { z } from 'zod';
import { TocsinError } from '../errors.js';

export const MANIFEST_FILE = 'tocsin-backup.json';
export const CONFIG_FILE = 'tocsin.toml';
/** Holds, under their whole paths, the keys and certificates that lay outside the station's folder. */
export const OUTSIDE_FOLDER = 'outside';
export const VERSION = 1;

const staysInside = (path: string): boolean => path.split(/[/\\]/).every((part) => !['', '.', '..'].includes(part));

const MANIFEST = z.object({
  version: z.literal(VERSION),
  station: z.string(),
  madeAt: z.iso.datetime(),
  /** The settings had an absolute `state_dir`, or one outside their folder, and the backup's copy has another. */
  formerStateDir: z.string().optional(),
  files: z
    .array(z.object({ path: z.string().refine(staysInside), sha256: z.string(), isProgram: z.boolean() }))
    .refine((files) => files.some(({ path }) => path === CONFIG_FILE)),
});

export type Manifest = z.output<typeof MANIFEST>;

export const damaged = (cause: string): TocsinError =>
  new TocsinError(`The backup is damaged: ${cause}. Nothing was changed. Copy it again, or use another.`);

export function parseManifest(text: string): Manifest {
  let stored: { version?: unknown } | null = null;
  try {
    stored = JSON.parse(text);
  } catch {
    // The schema refuses it below.
  }
  if (Number(stored?.version) > VERSION) throw new TocsinError('The backup is from a later release. Upgrade Tocsin.');
  const { data } = MANIFEST.safeParse(stored);
  if (!data) throw damaged('its list of files cannot be read');
  return data;
}

export async function hashOf(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  return hash.digest('hex');
}
