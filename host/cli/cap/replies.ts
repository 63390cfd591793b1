// Writes the replies of `--replies`. Their names are made here, never taken from a message.

import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { capReply } from '../../cap/reply.js';
import type { Translation } from '../../cap/translate.js';
import { TocsinError } from '../../errors.js';

/** The path written, or undefined for an Ack or an Error: two devices would answer each other forever. */
export async function writeReply(
  folder: string,
  translation: Translation,
  station: string,
): Promise<string | undefined> {
  if (translation.msgType === 'Ack' || translation.msgType === 'Error') return undefined;
  const identifier = randomUUID();
  const sender = station.trim().replace(/[ ,<&]/g, '_');
  const path = join(folder, `${identifier}.xml`);
  // Whatever watches the folder must never see half a reply.
  const temporary = join(folder, `.${identifier}.tmp`);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(temporary, capReply(translation, { sender, identifier, sentMs: Date.now() }));
    await rename(temporary, path);
    return path;
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    const { code, message } = error as NodeJS.ErrnoException;
    throw new TocsinError(
      `Cannot write a reply in ${folder} (${code ?? message}): name a folder that you may write to.`,
    );
  }
}
