// A command of the owner's, for a mesh, packet radio or a repeater. It runs once for each notice, which it gets as JSON
// on standard input. The text is never an argument, so no shell can take it for anything else.

import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cut, MAX_SHORT_BYTES, type NoticeService } from './service.js';

/** Meshtastic's command alone can take a small Pi half a minute. */
const TIMEOUT_MS = 90_000;

export const command: NoticeService = {
  title: 'a command',
  keys: {
    command: { label: 'Command', isRequired: true },
    speech: { label: 'Give it a spoken WAV file too' },
  },
  takesAudio: false,
  async send({ command = [] }, { title, body, urgency, short: given, speech }, { signal, folder: cwd }) {
    const { runCommand } = await import('../hooks/run.js');
    const short = cut(given ?? `${title}. ${body}`.replace(/\s+/g, ' '), MAX_SHORT_BYTES, Buffer.byteLength);
    const folder = speech && (await mkdtemp(join(tmpdir(), 'tocsin-notice-')).catch(() => undefined));
    try {
      const path = folder && join(folder, 'notice.wav');
      // The words must go even from a full disk.
      const speechFile =
        path && speech
          ? await writeFile(path, speech).then(
              () => path,
              () => null,
            )
          : null;
      const environment = { TOCSIN_SHORT: short, TOCSIN_URGENCY: urgency, TOCSIN_SPEECH_FILE: speechFile ?? '' };
      const line = JSON.stringify({ title, body, short, urgency, speechFile });
      return await runCommand({ kind: 'command', command, cwd }, line, { timeoutMs: TIMEOUT_MS, signal, environment });
    } finally {
      if (folder) await rm(folder, { recursive: true, force: true });
    }
  },
};
