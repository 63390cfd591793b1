import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readPlaces } from '../../dist/wea/preview/places.js';

test('rows that are no place are left out, and a slip in a position is pointed out', () => {
  const warnings = [];
  const rows = [
    'A,41.4,83.7',
    ',,',
    'To do,,',
    'Guam,13.4,144.8',
    'B,-83.7,41.4',
    'Total Wine,41,-83',
    'TOTAL:,82.8,-167.4',
    'From: a, b, c, d',
  ];
  const places = readPlaces(`name,lat,lon\n${rows.join('\n')}`, (words) => warnings.push(words));
  assert.equal(
    places.map(({ name }) => name),
    ['A', 'Guam', 'B', 'Total Wine'],
  );
  assert.match(
    warnings.join('\n'),
    /^left out.*line 4.*line 8.*line 9.*\n.*: "A"\. A minus sign.*\n.*: "B"\. Latitude.*$/,
  );
});

test('a county code survives a thousands separator', () => {
  for (const code of ['"39,173"', '39.173', '39 173'])
    assert.is(readPlaces(`name,lat,lon,fips\nA,41,-83,${code}`)[0].county, '039173');
});

test.run();
