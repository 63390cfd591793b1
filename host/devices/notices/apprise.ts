// Hands a notice to the `apprise` command, which knows a hundred services.

import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { HookResult } from '../hooks/hook.js';
import { runCommand } from '../hooks/run.js';
import type { Notice, NoticeTarget, SendOptions } from './notice.js';
import { appriseType } from './requests.js';

export async function runApprise({ url }: NoticeTarget, notice: Notice, options: SendOptions): Promise<HookResult> {
  const { title, body, urgency, audio } = notice;
  const folder = await mkdtemp(join(tmpdir(), 'tocsin-notice-'));
  try {
    // On the command line, any user of the machine could read the address.
    const settings = join(folder, 'apprise.cfg');
    await writeFile(settings, `${url}\n`);
    const command = [
      'apprise',
      `--config=${settings}`,
      `--title=${title}`,
      `--notification-type=${appriseType(urgency)}`,
    ];
    if (audio) {
      await writeFile(join(folder, audio.name), audio.bytes);
      command.push(`--attach=${join(folder, audio.name)}`);
    }
    return await runCommand({ kind: 'command', command }, body, options);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
