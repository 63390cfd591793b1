// How much of a spoken alert a recogniser gets wrong, beside release 0.1.0.
//
// The rules were written with the even entries of the data in view (`--practice`), so the figures come from odd ones:
// every second of them, or with `--all` each. `--alone` leaves out the release.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import * as current from '../dist/index.js';
import { readingOf, textOf } from '../dist/spoken/reading.js';
import { shared, which } from '../test/support/needs.js';
import { compare, RECOGNISER_RATE_HZ, recognise, respell, wordsOf } from './recognise.js';

const RELEASE_COMMIT = '8e8a999';
const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DATA = shared('data', 'nws', 'active.json');

const has = (flag) => process.argv.includes(flag);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** Each accepted alert of the sample, as this library translates it. */
function translations({ readCap, translateCap }) {
  return readCap(readFileSync(DATA))
    .filter((_, index) => index % (has('--all') ? 2 : 4) === (has('--practice') ? 0 : 1))
    .map((entry) => translateCap(entry, { station: 'WXYZ/FM' }))
    .filter(({ result }) => result === 'accepted');
}

async function measure(name, library) {
  const references = translations(current);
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
  for (const [index, translation] of translations(library).entries()) {
    const { message, parts } = await library.gatherCapAudio(translation, { sampleRateHz: RECOGNISER_RATE_HZ });
    const said = wordsOf(textOf(readingOf(references[index].renditions[0].script)));
    const heard = wordsOf(await recognise(message));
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
    `${name}: ${percent(total.errors / total.words)} of ${total.words} words wrong in ${references.length} alerts, ` +
      `${percent(total.respelledErrors / total.words)} with spelling forgiven, ` +
      `${percent(total.worst)} in the worst; ${percent(total.plainMissed / total.plainWords)} of the words said as ` +
      `written missed; ${Math.round(total.seconds / references.length)} s an alert, ${total.cut} cut`,
  );
}

async function measureRelease() {
  const folder = mkdtempSync(join(tmpdir(), 'tocsin-release-'));
  try {
    const archive = execFileSync('git', ['archive', RELEASE_COMMIT], { cwd: ROOT, maxBuffer: 1 << 28 });
    execFileSync('tar', ['x'], { cwd: folder, input: archive });
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    execFileSync(process.execPath, ['scripts/build.js'], { cwd: folder, stdio: 'pipe' });
    await measure('Release 0.1.0', await import(pathToFileURL(join(folder, 'dist', 'index.js'))));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (!existsSync(DATA) || !['pocketsphinx_continuous', 'flite', 'espeak-ng'].every(which)) {
  console.log("SKIPPED: needs ../shared, and Debian's pocketsphinx, pocketsphinx-en-us, flite and espeak-ng");
} else {
  await measure('This checkout', current);
  if (!has('--alone')) await measureRelease();
}
