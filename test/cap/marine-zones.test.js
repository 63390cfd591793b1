import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { translateCap } from '../../dist/cap/translate.js';
import { alert } from '../support/cap.js';

function placesSaid(description, numbers, options) {
  const [entry] = readCap(alert());
  const geocodes = numbers.flatMap((number) => [
    { name: 'SAME', value: `096${number}` },
    { name: 'UGC', value: `LEZ${number}` },
  ]);
  Object.assign(entry.alert.infos[0].areas[0], { description, geocodes });
  return / for (.*), from /.exec(translateCap(entry, { station: 'A', ...options }).text)[1];
}

test('a marine zone has the name that its message gives, unless a table is given', () => {
  assert.is(placesSaid('Gull\x1b Bay;\nTern Point', [142, 143]), 'Gull Bay and Tern Point');
  assert.is(placesSaid('Gull Bay', [142], { marineZones: new Map([['96142', 'Heron Bay']]) }), 'Heron Bay');
});

test('zones are numbered when the names cannot be paired with them, or would crowd out the message', () => {
  assert.is(placesSaid('Gull Bay', [142, 143]), 'Lake Erie, zone 142 and Lake Erie, zone 143');
  assert.match(placesSaid(Array(3).fill('Bay '.repeat(40)).join(';'), [142, 143, 144]), /^Lake Erie, zone 142;/);
});

test.run();
