// [journal]: how much is kept.

import { between, table, whole } from './fields.js';

export const journal = table({
  // Two years: 47 CFR 11.35(a).
  keep_days: whole(1, 36_500).default(731),
  audio_mb: between(0, 1_000_000).default(500),
});
