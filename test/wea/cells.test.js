import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCells } from '../../dist/cli/wea/cell-input.js';
import { CellReader } from '../../dist/wea/preview/cells.js';
import { scratch, tocsin } from '../support/cli.js';
import { Random } from '../support/random.js';
import { capXml, range } from './support.js';

const HEADER = 'radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal\n';
const ROW = 'LTE,310,260,11,123456789,0,-97.5,35.25,1500,9,1,1700000000,1760000000,0\n';
const CELL = { radio: 3, mcc: 310, net: 260, area: 11, cell: 123456789, lat: 35.25, lon: -97.5, rangeM: 1500 };

function read(text, pieceBytes = 1 << 16) {
  const cells = [];
  const reader = new CellReader((cell) => cells.push({ ...cell }));
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += pieceBytes) reader.push(bytes.subarray(at, at + pieceBytes));
  const warning = reader.end();
  return { cells, warning };
}

function file(content, name = 'cells.csv') {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

test('a list is read however it was saved, in pieces of any size', () => {
  const forms = [
    HEADER + ROW,
    ROW.trim(),
    `\ufeff${ROW}`,
    `${HEADER}${HEADER}\n# note\n${ROW},,,\n\x1a`,
    'sep=;\r\nOur cells\r\n\r\nRadio;MCC;MNC;TAC;Cell ID;Latitude;Longitude;Range (m)\r\nlte;310;260;11;123.456.789;35,25;-97,5;1.500\r\n',
    'note,"radio",mcc,net,area,cell,lat,lon,range_km\r"a ""b"",\nc", "LTE" ,310.0,260,11,"123,456,789", +35.25 ,−9.75e1,1.5\r',
    'mast\tradio\tmcc\tnet\tarea\tcell\tlat\tlon\trange\n12" dish\tLTE\t310\t260\t11\t123456789\t35.250000000000000\t-97.5\t1 500',
  ];
  for (const text of forms)
    for (const pieceBytes of [1, 7, 999])
      assert.equal(read(text, pieceBytes), { cells: [CELL], warning: undefined }, text);
});

test('with no header, a first row whose radio is unknown is still a cell', () => {
  assert.equal(read(ROW.replace('LTE', '6G') + ROW).cells, [{ ...CELL, radio: 0 }, CELL]);
});

test('its numbers are those that csv-parse finds', () => {
  const random = new Random(2);
  const degrees = (most) => random.between(-most, most).toFixed(random.below(15));
  const rows = range(1, 2000).map(() => `NR,311,480,1,${random.below(2 ** 36)},,${degrees(180)},${degrees(90)},7\n`);
  assert.equal(
    read(rows.join('')).cells.map(({ cell, lon, lat }) => [cell, lon, lat]),
    parse(rows.join('')).map((fields) => [4, 6, 7].map((column) => Number(fields[column]))),
  );
});

test('a bad row is left out by its line, and a file with no good one is refused', () => {
  const faults = {
    'LTE,310,260,11,1,0,35.25,-97.5,1500': /line 3 has lat "-97.5" and lon "35.25"/,
    'LTE,310,260,11,1,0,-97.5,,1500': /line 3 has lat ""/,
    'LTE,310,260,11,1,0,-97.5,35.2': /range ""/,
    'LTE,310,260,11,1,0,-97.5,35.25,far': /range "far"/,
    'LTE,310,AT&T,11,1,0,-97.5,35.25,1': /net "AT&T"/,
    'LTE,310,260,11,1,0,-97,5,35,25,1500,9,1,1,1,0': /more fields than/,
  };
  for (const [row, pattern] of Object.entries(faults)) {
    const { cells, warning } = read(`${HEADER}${ROW}${row}\n${ROW}`);
    assert.equal(cells, [CELL, CELL]);
    assert.match(warning, pattern);
    assert.throws(() => read(`${HEADER}\n${row}`), pattern);
  }
  assert.match(read(`LTE,310,260,11,1,0,-97,5,35,25,1500,9,1,1,1,0\n${ROW}`).warning, 'more fields');
  for (const text of ['', 'name,lat,lon\nA,35,-97', 'x'.repeat(1 << 17)])
    assert.throws(() => read(text), /no list of cells/);
  assert.throws(() => read(`${HEADER}"${ROW}${ROW}`), /Line 2 has no end/);
  assert.is(read(HEADER).warning, 'it lists no cell');
});

test('gzip and UTF-16 are told by content, and a download that was cut short is refused', async () => {
  const wide = Buffer.from(`\ufeff${HEADER}${ROW}${ROW}`, 'utf16le');
  const joined = Buffer.concat([gzipSync(HEADER + ROW), gzipSync(ROW)]);
  for (const content of [joined, wide, gzipSync(Buffer.from(wide).swap16())]) {
    const cells = [];
    await readCells(file(content), (cell) => cells.push({ ...cell }));
    assert.equal(cells, [CELL, CELL]);
  }
  const refusal = (content) => readCells(file(content), () => {}).catch(({ message }) => message);
  assert.match(await refusal(joined.subarray(0, -12)), 'cut short');
  assert.match(await refusal(gzipSync('a,b\n'.repeat(99))), 'no list of cells');
  assert.match(await refusal('PK\x03\x04...'), 'ZIP');
});

test('preview reports the footprint of an alert that was made into CMAC', () => {
  const made = tocsin(['wea', 'encode', '-', '--format', 'cmac', '--generate-text'], {
    input: capXml({ CMAMtext: '' }),
  });
  const [svg, places] = [file('', 'map.svg'), file('name,lat,lon\nMast,35.25,-97.5\nFarm,35.9,-97.5', 'places.csv')];
  const lists = [gzipSync(ROW), `${HEADER}GSM,310,410,1,2,0,-97.5,36.1,1000\n`].flatMap((each, i) => [
    '--cells',
    file(each, `${i}.csv`),
  ]);
  const { status, lines } = tocsin(['wea', 'preview', '-', '--json', '--svg', svg, '--places', places, ...lists], {
    input: made.stdout,
  });
  const [area, mast, farm, , footprint, carrier, cell, other] = lines.map((line) => JSON.parse(line));
  assert.equal([status, mast.carriers, farm.carriers], [0, ['310-260'], []]);
  assert.match(area.title, /^Tornado Warning in this area/);
  assert.equal([footprint.listed, footprint.broadcasting, Math.round(footprint.areaKm2)], [2, 1, 10_066]);
  assert.equal(
    [carrier.name, carrier.reachKm2.toFixed(2), other.cells, other.gapKm2],
    ['T-Mobile', '7.07', 0, footprint.areaKm2],
  );
  assert.equal(
    [cell.radio, cell.area, cell.cell, cell.position, cell.rangeM],
    ['LTE', 11, 123456789, [35.25, -97.5], 1500],
  );
  assert.match(readFileSync(svg, 'utf8'), 'T-Mobile (310-260): 1 cell');
});

test.run();
