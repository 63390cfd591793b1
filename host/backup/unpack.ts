// Unpacks a backup into a folder of its own, and checks every part of it there.

import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { UnpackSync } from 'tar';
import { parseConfig, readConfigText } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import { Database, journalPath } from '../store/database.js';
import { versionOf } from '../store/migrations.js';
import { CONFIG_FILE, damaged, hashOf, MANIFEST_FILE, type Manifest, parseManifest } from './manifest.js';
import { roomIn } from './staging.js';
import { isFile, pathWithin } from './station-files.js';

const MAX_MANIFEST_BYTES = 16 << 20;
const MAX_FILES = 100_000;

const notABackup = () =>
  new TocsinError('That is not a backup. Give a file that `tocsin backup` or the console has made.');

async function extract(source: AsyncIterable<Uint8Array>, staging: string): Promise<void> {
  let fault: Error | undefined;
  let count = 0;
  let roomBytes = roomIn(staging);
  const archive = new UnpackSync({
    cwd: staging,
    strict: true,
    preserveOwner: false,
    // Silence shrinks more than the library thinks is honest. The room on the disk is the limit.
    maxDecompressionRatio: Infinity,
    filter(path, entry) {
      roomBytes -= entry.size;
      if (!count && (posix.normalize(path) !== MANIFEST_FILE || entry.size > MAX_MANIFEST_BYTES))
        fault ??= notABackup();
      else if (++count > MAX_FILES || !('type' in entry) || entry.type !== 'File')
        fault ??= damaged('it holds something that is not one of its files');
      else if (roomBytes < 0) fault ??= Object.assign(new Error('no room'), { code: 'ENOSPC' });
      return !fault;
    },
  });
  archive.on('error', (error: NodeJS.ErrnoException) => {
    const isBroken = count > 0 || error.code?.startsWith('Z_');
    fault ??= error.syscall ? error : isBroken ? damaged('it is cut short, or has been changed') : notABackup();
  });
  for await (const chunk of source) {
    archive.write(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength));
    if (fault) throw fault;
  }
  archive.end();
  if (fault || !count) throw fault ?? notABackup();
}

function checkJournal(path: string): void {
  const database = new Database(path, 0);
  try {
    versionOf(database);
    if (!database.number("SELECT quick_check = 'ok' FROM pragma_quick_check(1)")) throw new Error('failed');
  } catch (error) {
    if (error instanceof TocsinError) throw new TocsinError('The backup is from a later release. Upgrade Tocsin.');
    throw damaged('its journal cannot be read');
  } finally {
    database.close();
  }
}

/** The settings are read as they will be once they are `configFile`. */
export async function unpack(
  source: AsyncIterable<Uint8Array>,
  staging: string,
  configFile: string,
): Promise<{ manifest: Manifest; config: Config }> {
  await extract(source, staging);
  const manifest = parseManifest(await readFile(join(staging, MANIFEST_FILE), 'utf8'));
  for (const { path, sha256 } of manifest.files) {
    const file = join(staging, path);
    if (!isFile(file) || (await hashOf(file)) !== sha256)
      throw damaged(`${JSON.stringify(path)} is not as it was saved`);
  }
  const { text } = await readConfigText(join(staging, CONFIG_FILE));
  const config = parseConfig(text, configFile, { needsSecrets: false });
  const stateDir = pathWithin(config.folder, config.station.state_dir);
  if (stateDir === undefined) throw damaged('its state_dir is outside its folder');
  const journal = journalPath(join(staging, stateDir));
  if (isFile(journal)) checkJournal(journal);
  return { manifest, config };
}
