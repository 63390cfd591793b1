// How much of a spoken alert a recognizer gets wrong.
//
// The rules were written with the even entries of the data in view (`--practice`), so the figures come from odd ones:
// every second of them, or with `--all` each.

import { existsSync, readFileSync } from 'node:fs';
import { gatherCapAudio, readCap, translateCap } from '../dist/index.js';
import { readingOf, textOf } from '../dist/spoken/reading.js';
import { shared, which } from '../test/support/needs.js';
import { compare, RECOGNIZER_RATE_HZ, recognize, respell, wordsOf } from './recognize.js';

const DATA = shared('data', 'nws', 'active.json');

const has = (flag) => process.argv.includes(flag);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** Each accepted alert of the sample, translated. */
function translations() {
  return readCap(readFileSync(DATA))
    .filter((_, index) => index % (has('--all') ? 2 : 4) === (has('--practice') ? 0 : 1))
    .map((entry) => translateCap(entry, { station: 'WXYZ/FM' }))
    .filter(({ result }) => result === 'accepted');
}

async function measure() {
  const alerts = translations();
  const total = {
    words: 0,
    errors: 0,
    respelledErrors: 0,
    plainWords: 0,
    plainMissed: 0,
    worst: 0,
    seconds: 0,
    cut: 0,
  };
  for (const translation of alerts) {
    const { message, parts } = await gatherCapAudio(translation, { sampleRateHz: RECOGNIZER_RATE_HZ });
    const said = wordsOf(textOf(readingOf(translation.renditions[0].script)));
    const heard = wordsOf(await recognize(message));
    const { errors, missed } = compare(said, heard);
    total.respelledErrors += compare(said, respell(said, heard)).errors;
    // The spoken form is this project's own, so the words that it leaves as written are counted by themselves too.
    const written = new Set(wordsOf(translation.text));
    total.plainWords += said.filter((word) => written.has(word)).length;
    total.plainMissed += missed.filter((word) => written.has(word)).length;
    total.words += said.length;
    total.errors += errors;
    total.worst = Math.max(total.worst, errors / said.length);
    total.seconds += parts[0].seconds;
    total.cut += parts[0].cut;
  }
  console.log(
    `${percent(total.errors / total.words)} of ${total.words} words wrong in ${alerts.length} alerts, ` +
      `${percent(total.respelledErrors / total.words)} with spelling forgiven, ` +
      `${percent(total.worst)} in the worst; ${percent(total.plainMissed / total.plainWords)} of the words said as ` +
      `written missed; ${Math.round(total.seconds / alerts.length)} s an alert, ${total.cut} cut`,
  );
}

if (!existsSync(DATA) || !['pocketsphinx_continuous', 'flite', 'espeak-ng'].every(which)) {
  console.log("SKIPPED: needs ../shared, and Debian's pocketsphinx, pocketsphinx-en-us, flite and espeak-ng");
} else {
  await measure();
}
