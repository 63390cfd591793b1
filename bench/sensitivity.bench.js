// How weak and how damaged a header can be: the suites of `tocsin score`, beside multimon-ng on the same audio.
//   --trials=N  messages for each row (100)    --seed=N    --plot  rewrites docs/sensitivity.svg

import { ownDecoder } from '../dist/lab/score/run.js';
import { flag } from './measure.js';
import { compare, multimon, reportSweep } from './scoring.js';

// multimon-ng takes no other rate.
const settings = {
  sampleRateHz: 22_050,
  trials: Number(flag('trials') ?? 100),
  seed: Number(flag('seed') ?? 1),
  toDb: 18,
};
const decoders = {
  'Tocsin, matched only': ownDecoder(settings, ({ validation }) => validation === 'matched'),
  'multimon-ng': multimon,
};

reportSweep(await compare('sensitivity', settings, decoders), 'Eb/N0 of one burst (dB)', 'sensitivity.svg');
await compare('channels', settings, decoders);
