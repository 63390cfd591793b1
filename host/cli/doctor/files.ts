// The installed files, in one line. `tocsin verify` gives the detail.

import type { Config } from '../../config/schema.js';
import { verifyInBackground } from '../../unit/background.js';
import { REINSTALL } from '../../unit/manifest.js';
import { failed, ok, skipped, type Verdict } from './finding.js';

export async function checkFiles(config: Config | undefined): Promise<Verdict> {
  const { state, reason } = await verifyInBackground(config?.verify?.key, new AbortController().signal);
  if (state === 'failed') return failed(reason, `See tocsin verify. ${REINSTALL}`);
  return state === 'verified' ? ok(reason) : skipped(reason);
}
