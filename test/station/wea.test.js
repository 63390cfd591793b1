import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs } from '../support/needs.js';
import { readAir, replay, secondsOf } from '../support/station.js';
import { AREA, pduOf, square } from '../wea/support.js';

const hex = (message) => Buffer.from(pduOf(message)).toString('hex');
const PDUS = [
  hex({ geometries: AREA }),
  hex({ geometries: AREA }),
  'rubbish',
  hex({ serial: 0x4020, text: 'Elsewhere.', geometries: [square(40, -90)] }),
];
const settings = (more = '') => ({
  more: `[wea]\nfile = "pdus.txt"\nposition = [35.5, -97.5]\n${more}
[wea.speaker]\nfile = "speaker.wav"\nrate_hz = 22050\n[[relay]]\nrole = "wea"`,
  files: { 'pdus.txt': PDUS.join('\r\n') },
});

test('a presented alert sounds and pulses its line, and never goes to air', async () => {
  const run = await replay(settings());
  assert.equal(
    run.having('wea').map(({ detail }) => detail.decision),
    ['presented', 'duplicate', 'held'],
  );
  assert.not.match(JSON.stringify(run.entries), 'Elsewhere');
  assert.is(run.having('rejected').length, 1);
  const edges = run.having('relay').map(({ seconds }) => Math.floor(seconds * 10) / 10);
  assert.equal(edges, [0, 2, 2.5, 3.5, 4, 5, 5.5, 7.5, 8, 9, 9.5, 10.5]);
  assert.is(Math.round(secondsOf(readAir(join(run.folder, 'speaker.wav')), 853)), 8);
  assert.is(run.samples.length, 0);
  const again = await replay({ ...settings(), folder: run.folder });
  assert.not.match(again.reasons('wea'), 'presented');
});

needs(test, 'espeak-ng')('it can be spoken after its signal', async () => {
  const run = await replay(settings('speak = true'));
  assert.ok(readAir(join(run.folder, 'speaker.wav')).length / 22_050 > 12);
  assert.is(run.samples.length, 0);
});

test('acknowledging stops the signal and clears the display', async () => {
  const run = await replay({
    ...settings(),
    direct: ({ station, at }) =>
      at(1, () => {
        assert.equal(
          station.weaView().unacknowledged.map(({ text }) => text),
          ['Take shelter now.'],
        );
        station.controls.acknowledge('a test');
        assert.equal([station.weaView().unacknowledged.length, station.weaView().history.length], [0, 1]);
      }),
  });
  assert.is(run.having('relay').length, 2);
  assert.ok(readAir(join(run.folder, 'speaker.wav')).length <= 22_050);
});

test.run();
