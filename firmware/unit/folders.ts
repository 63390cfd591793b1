// Where a unit keeps things, and how root reads and writes among the station's files.

export interface Folders {
  boot: string;
  etc: string;
  notes: string;
}

export const FOLDERS: Folders = { boot: '/boot/firmware', etc: '/etc/tocsin', notes: '/run/tocsin-notes' };

/** The station reads its settings through this link, so that their relative paths start in its own folder. */
export const SETTINGS_LINK = '/var/lib/tocsin/tocsin.toml';

/** The station can write in `etc` and `notes`, so root must not follow what it finds there. */
export async function asStation<Result>(step: () => Result | Promise<Result>): Promise<Result> {
  process.setegid?.('tocsin');
  process.seteuid?.('tocsin');
  try {
    return await step();
  } finally {
    process.seteuid?.(0);
    process.setegid?.(0);
  }
}
