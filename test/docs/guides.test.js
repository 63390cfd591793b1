// Follows each guide in an empty folder. A block that opens with a file's name in a comment is saved, an `sh` block is
// run, and each line of a `text` block must be in what the last one printed.

import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { MAIN, scratch } from '../support/cli.js';
import { ROOT, readPage } from '../support/manual.js';
import { needs } from '../support/needs.js';
import { serve } from '../support/web-server.js';

const bin = scratch();
symlinkSync(MAIN, join(bin, 'tocsin'));

/** A live station never ends, and would open devices and feeds, so its settings are only checked. */
const offline = (commands) => commands.replace(/^tocsin run$/gm, '$& --check');

/** Resolves with the folder. `adapt` changes each block first. */
async function follow(guide, adapt = (code) => code) {
  const folder = scratch();
  const options = { cwd: folder, env: { ...process.env, PATH: bin + delimiter + process.env.PATH } };
  let printed = '';
  for (const block of readPage(`docs/guides/${guide}.md`).blocks) {
    const code = adapt(block.code);
    const [, name] = /^(?:#|\/\/|<!--) ([\w-]+\.\w+)(?: -->)?\n/.exec(code) ?? [];
    if (name) writeFileSync(join(folder, name), code);
    else if (block.language === 'sh')
      printed = (await promisify(execFile)('sh', ['-ec', offline(code)], options)).stdout;
    else if (block.language === 'text')
      for (const line of code.trimEnd().split('\n')) assert.ok(printed.includes(line), `"${line}" in:\n${printed}`);
  }
  return folder;
}

test('the phone gets a test, and then a warning, which the speaker sounds too', async () => {
  const notices = [];
  const ntfy = await serve(async (request) => {
    notices.push(await text(request));
    return '{}';
  });
  try {
    // The doctor's status also judges this machine's clock and disk.
    const adapt = (code) => code.replace(/https:\/\/[^/]+/g, ntfy.url).replace('--notify', '$& || true');
    assert.ok(readFileSync(join(await follow('home', adapt), 'speaker.wav')).length > 200_000);
  } finally {
    await ntfy.stop();
  }
  assert.match(notices[0], 'This is a test');
  assert.match(notices[1], 'Tornado Warning for Wood County, OH, until 2:44 PM EDT');
});

test('the station relays a monthly test, and has it in its record', async () => {
  assert.match(readFileSync(join(await follow('station'), 'june.html'), 'utf8'), 'of the 60 minutes allowed');
});

test('a folder of recordings becomes a table, with a year only where its path has one', async () => {
  const table = readFileSync(join(await follow('recordings'), 'alerts.csv'), 'utf8');
  assert.equal(table.match(/2026-\d\d-\d\dT[\d:]{5}/g), ['2026-06-08T18:29']);
});

needs(test, 'multimon-ng')('multimon-ng is tested, and gets a page', async () => {
  const shorter = (code) => code.replace('--suite sensitivity', '$& --from 12 --to 17');
  assert.match(
    readFileSync(join(await follow('decoder', shorter), 'score.html'), 'utf8'),
    /Sensitivity: 90% at 1[3-5]\.\d dB/,
  );
});

test('a program of its own hears an alert', async () => {
  // test/package.test.js installs the real tarball.
  const link = `mkdir node_modules; ln -s '${ROOT}' node_modules/tocsin`;
  await follow('program', (code) => (code.includes('npm install') ? link : code));
});

test.run();
