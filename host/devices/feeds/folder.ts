// Polls a folder for CAP files. Polling, unlike inotify, also works on a network share and after a remount.

import { constants, open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { MAX_CAP_BYTES, TOO_LARGE } from '../../cap/limits.js';
import { type CapEntry, readCapFeed } from '../../cap/read.js';
import { TocsinError } from '../../errors.js';
import { earliestFirst, type Found, found, isUnreadable, type PollContext, type Poller } from './poller.js';

/** Hidden files, those that copying programs have yet to rename, and audio that came with an alert. */
const PASSED_OVER = /^[.~]|~$|\.(tmp|temp|part|partial|filepart|crdownload|swp|mp3|wav)$/i;
/** A file that cannot be read may be half written. It is a fault only after it has stayed so for this many polls. */
const POLLS_TO_SETTLE = 5;

interface Watched {
  /** Changes when the file does. */
  stamp: string;
  unchangedPolls: number;
  /** Nothing more can come of the file until it changes. */
  finished: boolean;
  delivered: Set<string>;
}

const unreadable = (reason: string): CapEntry[] => [
  { kind: 'fault', reason, clause: 'ECIG 6.5(1)', signature: { status: 'absent' } },
];

async function readEntries(path: string, sizeBytes: number, context: PollContext): Promise<CapEntry[]> {
  if (sizeBytes > MAX_CAP_BYTES) return unreadable(TOO_LARGE);
  try {
    const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return readCapFeed(await file.readFile().finally(() => file.close()), context).entries;
  } catch (error) {
    return unreadable(
      `the file could not be read (${(error as NodeJS.ErrnoException).code}); check its owner and mode`,
    );
  }
}

export function folderPoller(folder: string, context: PollContext): Poller {
  let files = new Map<string, Watched>();

  async function poll(): Promise<number> {
    const names = await readdir(folder).catch(({ code }: NodeJS.ErrnoException) => {
      throw new TocsinError(`the folder cannot be read (${code}); create it, or check its owner and mode`);
    });
    const present = new Map<string, Watched>();
    const items: (Found & { file: Watched })[] = [];
    const finished: Watched[] = [];
    for (const name of names.filter((name) => !PASSED_OVER.test(name)).sort()) {
      context.signal.throwIfAborted();
      const path = join(folder, name);
      const stats = await stat(path).catch(() => undefined);
      if (!stats?.isFile()) continue;
      const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
      let file = files.get(name);
      if (file?.stamp === stamp) file.unchangedPolls++;
      else file = { stamp, unchangedPolls: 0, finished: false, delivered: file?.delivered ?? new Set() };
      present.set(name, file);
      if (file.finished) continue;
      const all = (await readEntries(path, stats.size, context)).map((entry) => found(entry, path));
      const ready = file.unchangedPolls < POLLS_TO_SETTLE ? all.filter(({ entry }) => !isUnreadable(entry)) : all;
      for (const item of ready) items.push({ ...item, file });
      if (ready.length < all.length) continue;
      finished.push(file);
      // A file that is rewritten for years must not be remembered for years.
      const { delivered } = file;
      file.delivered = new Set(all.map(({ key }) => key).filter((key) => delivered.has(key)));
    }
    files = present;
    for (const { entry, origin, key, file } of earliestFirst(items)) {
      if (!file.delivered.has(key)) context.onEntry(entry, origin);
      file.delivered.add(key);
    }
    for (const file of finished) file.finished = true;
    return 0;
  }

  return { name: folder, poll };
}
