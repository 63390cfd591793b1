// Reports on other people's recordings, against what is noted of each.

import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readAudioFile } from '../../dist/devices/read-audio-file.js';
import { analyze } from '../support/lab.js';
import { needs, shared } from '../support/needs.js';

const CAUSES = { 'bad-startstop': 'start-stop-bits', 'bad-msbfirst': 'bit-order', neg: 'no-signal' };
const bytesOf = (text) => text.split(' ').map((digits) => Number.parseInt(digits, 16));

needs(test, 'shared')('headers, causes, bit rates, gaps, preambles and trailing bytes are as noted', async () => {
  const rows = readFileSync(shared('data/recordings/expected.tsv'), 'utf8').trim().split('\n').slice(1);
  for (const [file, header, , notes] of rows.map((row) => row.split('\t'))) {
    const { samples, sampleRateHz } = await readAudioFile(shared('data/recordings', file), { rawRateHz: 22_050 });
    const { messages, cause } = analyze(samples, sampleRateHz);
    assert.equal(
      messages.flatMap((message) => message.header ?? []),
      header.startsWith('ZCZC') ? [header] : [],
      file,
    );
    const [, code] = Object.entries(CAUSES).find(([prefix]) => file.startsWith(prefix)) ?? [];
    if (code) assert.is(cause.code, code, file);

    const bursts = messages.flatMap((message) => message.bursts);
    const headers = bursts.filter(({ kind }) => kind === 'header');
    const noted = (pattern, holds) => {
      const [, value] = pattern.exec(notes) ?? [];
      if (value) assert.ok(headers.length && holds(value), `${file}: ${notes}`);
    };
    noted(/([\d.]+) baud/, (baud) => bursts.every((burst) => Math.abs(burst.baud / baud - 1) < 0.0002));
    noted(/gaps ([\d.]+)/, (seconds) => Math.abs(headers[1].gapSeconds - seconds) < 0.02);
    noted(/(\d+)-byte preamble/, (count) => headers.every(({ preambleBytes }) => preambleBytes === Number(count)));
    noted(/EOM preamble (\d+)/, (count) => bursts.at(-1).preambleBytes === Number(count));
    noted(/cut to about (\d+)/, (count) => bursts[0].preambleBytes === Number(count));
    noted(/tail ([\dA-F ]+)/, (tail) => bursts.every(({ trailingBytes }) => `${trailingBytes}` === `${bytesOf(tail)}`));
    noted(/(not locked)/, () =>
      bursts.every(({ tonesLocked, markHz }) => !tonesLocked && Math.abs(markHz - 2083.3) < 1),
    );
    // Real transmitters are on frequency, whatever echoes the recording has.
    if (/^(air|endec)/.test(file))
      assert.ok(
        bursts.every(({ spaceHz }) => Math.abs(spaceHz - 1562.5) < 7.8),
        file,
      );
  }
});

test.run();
