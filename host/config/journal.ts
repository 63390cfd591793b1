// [journal]: how much is kept.

import { about } from './about.js';
import { between, table, whole } from './fields.js';

export const journal = table({
  // Two years: 47 CFR 11.35(a).
  keep_days: about(whole(1, 36_500).default(731), { label: 'Keep entries for, days' }),
  audio_mb: about(between(0, 1_000_000).default(500), { label: 'Keep audio up to, MB' }),
});
