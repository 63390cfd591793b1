import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { localTime } from '../../dist/cap/local-time.js';
import { allCounties } from '../../dist/same/counties.js';
import { localTime as headerTime } from '../../dist/same/explain.js';
import { toLocationCode, toLocationCodes } from '../../dist/same/place-names.js';
import { searchPlaces } from '../../dist/same/place-search.js';
import { describePlace } from '../../dist/same/places.js';
import { timeZoneOf } from '../../dist/same/time-zones.js';
import { scratch, tocsin } from '../support/cli.js';

test('a county is found by its name as people write it', () => {
  for (const [code, ...names] of [
    ['039173', 'wood ohio', 'Wood Co., OH', 'Wood County (OH)', 'OHC173', '39173'],
    ['029510', 'Saint Louis City', 'City of St Louis, MO'],
    ['029186', 'Sainte Genevieve'],
    ['022071', 'Orleans Parish', 'Orleans County, LA'],
    ['051760', 'Richmond city, VA'],
    ['051095', 'James City, VA'],
    ['072097', 'Mayaguez', 'Municipio de Mayagüez, Puerto Rico', 'MAYAGU\u0308EZ, PR'],
    ['030049', 'Lewis & Clark County, MT'],
    ['011001', 'Washington, D.C.'],
    ['026085', 'Lake, Michigan'],
    ['092000', 'Lake Michigan'],
    ['096142', 'LEZ142', 'lez142', 'Lake Erie, zone 142'],
    ['008059', 'Jefferson, CO'],
    ['070150', 'Koror, Palau', 'PWC150'],
    ['064000', 'Micronesia'],
    ['054000', 'West Virginia'],
    ['139173', 'Northwest Wood County, OH'],
  ])
    for (const name of names) assert.equal([toLocationCode(name), toLocationCodes(name)], [code, [code]], name);
  assert.equal(toLocationCodes('Wood County, OH, 039095, Lake Erie; Ohio; Indiana'), [
    '039173',
    '039095',
    '096000',
    '039000',
    '018000',
  ]);
  assert.throws(() => toLocationCode('Baltimore, MD'), /"Baltimore County, MD" or "Baltimore city, MD"/);
  assert.throws(() => toLocationCode('OHZ006'), /not a marine zone/);
  assert.throws(() => toLocationCodes('Cuyahoga, TX'), /neither/);
  assert.equal(
    searchPlaces('Ohio')
      .slice(0, 4)
      .map(({ code }) => code),
    ['039000', '018115', '021183', '054069'],
  );
});

test('a name that is printed can be written in the settings', () => {
  const counties = allCounties().filter(
    ([, name], index) => index % 20 === 0 || !/^\w+ (County|Parish|Municipio)$/.test(name),
  );
  for (const [code] of counties) assert.is(toLocationCode(describePlace(`0${code}`).name), `0${code}`);
});

test('a town or ZIP code gives the county of most of its people first, and then the others', () => {
  for (const [query, ...codes] of [
    ['bowling green oh', '039173'],
    ['Toledo, OH 43604-1234, USA', '039095'],
    ["O'Fallon, Illinois", '017163'],
    ['62269', '017163', '017119'],
    ['Cañon City', '008043'],
    ['Sault Ste. Marie', '026033'],
    ['96910', '066010'],
    ['99686', '002063'],
    ['Moore, OK', '040027'],
    ['Houston, TX', '048201', '048225'],
    ['Aurora, CO', '008005', '008001'],
    ['West New York', '034017'],
    ['Stamford, CT', '009001'],
    ['57701', '046103', '046093'],
    ['48201', '026163', '048201'],
    ['Detroit, MI 48201', '026163'],
    ['70002', '022051'],
    ['96941', '064040'],
    ['NYC', '036005', '036047', '036061', '036081', '036085'],
    ['Nowhere at all'],
  ])
    assert.equal(
      searchPlaces(query).map(({ code }) => code),
      codes,
      query,
    );
  for (const [zip, code] of [
    ['80020', '008014'],
    ['00680', '072097'],
    ['06103', '009003'],
  ])
    assert.is(searchPlaces(zip)[0].code, code);
});

test('a near match is marked, and comes only when nothing has the very name', () => {
  for (const [query, code] of [
    ['Bowling Gr, OH', '039173'],
    ['Cincinatti', '039061'],
    ['Tuscon, AZ', '004019'],
    ['Canton Township, MI', '026163'],
    ['Toledo, MI', '039095'],
  ]) {
    const places = searchPlaces(query);
    assert.is(places[0].code, code, query);
    assert.ok(places.every(({ near, via }) => near && via.startsWith('near match')));
  }
  assert.not.ok(searchPlaces('Moore').some(({ near }) => near));
});

test("a marine zone is found by its name in the weather service's table", () => {
  const file = join(scratch(), 'marine.txt');
  writeFileSync(file, 'LE|96142|Gull Bay to Tern Point|41.7|-83.3\nLE|96143|Tern Point to the Islands|41.6|-83\n');
  for (const query of ['gull bay', 'LEZ142'])
    assert.match(tocsin(['places', query, '--marine-table', file]).stdout, /^096142 {2}Gull Bay to Tern Point\s*$/);
});

test("Guam's time is ChST", () => {
  const time = Date.UTC(2026, 5, 8, 2);
  assert.is(localTime(time, 'Pacific/Guam').clock, '12:00 PM ChST');
  assert.is(headerTime(new Date(time), 'Pacific/Saipan').clock, '12:00 PM ChST');
});

test('a county has the clocks of its seat, in winter and in summer', () => {
  const hoursOff = (timeZone) =>
    [0, 6]
      .map(
        (month) =>
          new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'shortOffset' })
            .format(Date.UTC(2026, month, 15))
            .split('GMT')[1],
      )
      .join('');
  for (const [offsets, ...names] of [
    ['-5-4', 'Marion, IN', 'Pulaski, IN', 'Wayne, KY', 'Hamilton, TN', 'Leon, FL', 'Marquette, MI'],
    [
      '-6-5',
      'Starke, IN',
      'Perry, IN',
      'Clinton, KY',
      'Bledsoe, TN',
      'Escambia, FL',
      'Iron, MI',
      'Williams, ND',
      'Morton, ND',
      'Kearny, KS',
      'Hughes, SD',
    ],
    [
      '-7-6',
      'El Paso, TX',
      'Hooker, NE',
      'Hettinger, ND',
      'Sherman, KS',
      'Oglala Lakota, SD',
      'Malheur, OR',
      'Ada, ID',
    ],
    ['-7-7', 'Maricopa, AZ', 'Navajo, AZ'],
    ['-8-7', 'Shoshone, ID', 'Multnomah, OR', 'Elko, NV'],
    ['-9-8', 'Nome, AK', 'Juneau, AK'],
    ['-10-10', 'Maui, HI'],
    ['-11-11', 'American Samoa'],
    ['-4-4', 'Ponce, PR', 'St. Croix, VI'],
    ['+10+10', 'Guam', 'Saipan'],
  ])
    for (const name of names) assert.is(hoursOff(timeZoneOf(toLocationCode(name))), offsets, name);
  assert.equal([timeZoneOf('000000'), timeZoneOf('077650')], [undefined, undefined]);
});

test('the command prints JSON, and lists the choices for a name that several places have', () => {
  const found = tocsin(['places', 'Wood', 'County', '--json']).lines.map(JSON.parse);
  assert.equal(found[0], { code: '039173', name: 'Wood County, OH', timeZone: 'America/New_York', via: null });
  assert.is(found.length, 4);
});

test.run();
