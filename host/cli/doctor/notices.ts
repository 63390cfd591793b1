// `--notify`: a test notice through each service.

import { notifyNames } from '../../config/notify.js';
import type { Config } from '../../config/schema.js';
import { sendTestNotice } from '../../station/tell/notices.js';
import { about, type Finding, failed, ok } from './finding.js';

export async function tryNotices(config: Config): Promise<Finding[]> {
  const { notify } = config;
  if (!notify.length)
    return [failed('there is no [[notify]]', 'Add one: docs/notices.md has an example for each service.')];
  const names = notifyNames(notify);
  return Promise.all(
    notify.map(async (target, index) => {
      const result = await sendTestNotice(target, config);
      const finding = result.ok
        ? ok('the service took a test notice')
        : failed(result.reason, target.command ? 'Check its command.' : 'Check its url and keys, and the network.');
      return about(names[index] ?? '', finding);
    }),
  );
}
