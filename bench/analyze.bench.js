// How closely `tocsin analyze` measures signals whose bit rate, tones and noise are known.

import { errorsOf, SENDERS } from '../test/support/lab.js';
import { Random } from '../test/support/random.js';
import { row } from './measure.js';

const RATES_HZ = [8000, 11_025, 16_000, 22_050, 44_100, 48_000];
const random = new Random(1);

console.log(`The worst error among ${3 * RATES_HZ.length} header bursts and as many EOMs`);
row('sender, SNR', 'header baud %', 'EOM baud %', 'SNR dB', 'header Hz', 'bursts');
for (const [name, sender] of Object.entries(SENDERS)) {
  for (const snrDb of [0, 10, 20, 40]) {
    const errors = RATES_HZ.flatMap((rateHz) => errorsOf(sender, snrDb, rateHz, random));
    const worst = (field, digits, kind) =>
      Math.max(...errors.filter(({ burst }) => !kind || burst.kind === kind).map((each) => each[field])).toFixed(
        digits,
      );
    const baud = ['header', 'eom'].map((kind) => worst('baudPercent', 4, kind));
    row(`${name}, ${snrDb} dB`, ...baud, worst('snrDb', 1), worst('toneHz', 1, 'header'), errors.length);
  }
}
