import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { Geofence } from '../../dist/core/geofence.js';
import { loadCountyOutlines } from '../../dist/devices/county-outlines.js';
import { findCounties } from '../../dist/wea/preview/counties.js';
import { toGeoJson } from '../../dist/wea/preview/geojson.js';
import { readPlaces } from '../../dist/wea/preview/places.js';
import { reachOf } from '../../dist/wea/preview/reach.js';
import { toSvg } from '../../dist/wea/preview/svg.js';
import { capXml } from './support.js';

const outlines = loadCountyOutlines();
const reach = (fields, places = []) => reachOf(readCap(capXml(fields))[0].alert, places, outlines, {});

test('a list of places is read however it was saved', () => {
  const point = {
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [-86.3, 32.38, 70] },
    properties: { NAME: 'A, b', FIPS: 1101 },
  };
  const forms = [
    'name,lat,lon,county\n"A, b",32.38,-86.3,01101\n',
    '\ufeffsep=;\r\nMy places\r\n\r\nLongitude;Latitude;Place Name;County;FIPS\r\n-86,3;32,38;A, b;Montgomery;1101\r\n;;;;\r\n',
    'Name\tLat (deg)\tLNG\tSAME\rA, b\t32.38° N\t86.3 W\t001101',
    '"name" , "lat" , "lon" , "fips"\n"A, b" , "+32,38" , −8.63e1 , 1101.0,\n',
    JSON.stringify(point),
    ` ${JSON.stringify({ type: 'FeatureCollection', features: [point] })}`,
  ];
  for (const text of forms)
    assert.equal(readPlaces(text), [{ name: 'A, b', position: [32.38, -86.3], county: '001101' }], text);
});

test('a place that cannot be read is refused by line, never guessed', () => {
  const cases = {
    'A,32,-86': /No row names the columns/,
    'name,lat,lon\nA,32,-86\nB,,-86': /Line 3/,
    'name,lat,lon\nA,-97.5,35.5': /Line 2 has latitude "-97.5"/,
    'name,lat,lon\nA,32,38,-86,3': /Line 2 has more cells/,
    'name,lat,lon\nA,32 W,86 N': /Line 2/,
    'name,lat,lon\n"A,32,-86': /quotation marks/,
    '{"type": "Point", "coordinates": [35.5, -97.5]}': /\[longitude, latitude\]/,
    '{"type": "LineString", "coordinates": []}': /not a GeoJSON Point/,
    '{"type":': /not valid JSON/,
  };
  for (const [text, pattern] of Object.entries(cases)) assert.throws(() => readPlaces(text), pattern);
});

test('counties are found inland, in an enclave, on a shore and past the antimeridian', () => {
  const cases = [
    [[41.3748, -83.6513], '039173'], // Bowling Green
    [[38.0293, -78.4767], '051540'], // Charlottesville, within Albemarle County
    [[24.5551, -81.78], '012087'], // Key West
    [[52.9, 172.9], '002016'], // Attu
    [[18.2011, -67.1396], '072097'], // Mayagüez
    [[19.4326, -99.1332], undefined], // Mexico City
  ];
  assert.equal(
    findCounties(
      cases.map(([position]) => position),
      outlines,
    ),
    cases.map(([, code]) => code),
  );
});

test('an alert with no shapes reaches its counties, and the sender is told of gaps', () => {
  const places = [
    { name: 'Tulsa', position: [36.15, -95.99] },
    { name: 'Norman', position: [35.22, -97.44] },
  ];
  assert.equal(
    reach({ shapes: '', counties: ['040000'] }, places).places.map((place) => place.status),
    ['inside', 'inside'],
  );
  assert.match(reach({}, places).warnings.join(), 'leave out 1 of the places');
  assert.match(reach({ counties: [] }, places).places[0].status, 'outside');
});

/** The words on a map. */
const wordsOn = (fields) => toSvg(reach(fields), '', outlines).replace(/<[^>]*>/g, '');

test('the texts that phones would show are given in each language, and every reason for a refusal', () => {
  const infos = [
    { CMAMtext: 'Leave now.', CMAMlongtext: 'Leave now by Main Street.' },
    { language: 'es-US', CMAMtext: 'Salga ya.' },
  ];
  assert.equal(
    reach({ infos }).texts.map(({ language, form, text }) => `${language} ${form} ${text}`),
    ['en long Leave now by Main Street.', 'en short Leave now.', 'es long Salga ya.', 'es short Salga ya.'],
  );
  assert.match(wordsOn({ infos }), /Leave now by Main Street\..*Spanish.*Alerta.*Salga ya\./s);
  const faulty = { CMAMtext: 'x'.repeat(91), CMAMlongtext: 'y '.repeat(200), shapes: '<circle>35,-97 0</circle>' };
  for (const reason of ['has 91 characters', 'has 399 characters', 'encloses nothing']) {
    assert.match(reach(faulty).reasons.join(), reason);
    assert.match(wordsOn(faulty), new RegExp(`Refused: .*${reason}`));
  }
});

test('a Cancel is drawn as one, with or without an area', () => {
  for (const fields of [{}, { infos: [] }]) {
    const xml = capXml({ ...fields, updates: ['first'] }).replace('>Update<', '>Cancel<');
    const cancel = reachOf(readCap(xml)[0].alert, [], outlines, {});
    const svg = toSvg(cancel, '', outlines);
    assert.equal([cancel.result, cancel.texts], ['cancel', []]);
    assert.match(svg, /<title>Cancel: .*stops the broadcast of first/s);
    assert.not.match(svg, /Warning area|#d7263d/);
  }
});

test('a shape away from its counties draws a warning, and the map names counties and towns', () => {
  const inWood = (shapes) => ({ shapes, counties: ['039173'] });
  const polygon = (corner) => `<polygon>41.3,-83.7 41.45,-83.7 ${corner} 41.3,-83.7</polygon>`;
  const warned = (shapes) => reach(inWood(shapes)).warnings.join();
  assert.is(warned(polygon('41.45,-83.3')), '');
  assert.is(warned('<circle>41.37,-82 200</circle>'), '');
  assert.match(warned(polygon('41.45,-88.5')), /corner at 41.45,-88.5, about 3\d0 km .* IL/);
  assert.match(warned(polygon('41.45,-83.5').replaceAll('-', '')), /polygon lies about .* in no US county/);
  assert.match(warned('<circle>39.96,-83 5</circle>'), /circle lies about 1\d0 km .* Franklin County, OH/);
  for (const shapes of ['', '<circle>41.37,-83.65 2</circle>']) {
    const svg = toSvg(reach(inWood(shapes)), '', outlines);
    for (const name of ['>Wood<', '>Bowling Green<', 'GeoNames']) assert.match(svg, name);
  }
  assert.match(wordsOn(inWood('<circle>41.375,-83.7 0.3</circle>')), 'To Bowling Green →');
});

test('GeoJSON has a circle true to its radius, and is cut at the antimeridian', () => {
  const circle = reach({ shapes: '<circle>60,-150 300</circle>' });
  const [ring] = toGeoJson(circle, []).features[0].geometry.coordinates;
  const fence = new Geofence(circle.geometries);
  assert.ok(ring.length > 90 && ring.every(([lon, lat]) => fence.distanceToBoundaryM(lat, lon) < 0.1));
  assert.equal(ring[0], ring.at(-1));
  const { geometry } = toGeoJson(reach({ shapes: '<polygon>51,179 51,-179 53,-179 53,179 51,179</polygon>' }), [])
    .features[0];
  const longitudes = geometry.coordinates.map(([part]) => [...new Set(part.map(([lon]) => lon))].sort());
  assert.equal(
    [geometry.type, longitudes],
    [
      'MultiPolygon',
      [
        [179, 180],
        [-179, -180],
      ],
    ],
  );
});

test('the map frames the area, in one piece across the antimeridian', () => {
  for (const shapes of [
    '<polygon>51,179 51,-179 53,-179 51,179</polygon>',
    '<circle>35,-97 0.05</circle>',
    '<circle>89,0 500</circle>',
  ]) {
    const svg = toSvg({ ...reach({ shapes, counties: [] }), warnings: [] }, '', outlines);
    const numbers = /<path d="([^"]+)" fill="#d7263d"/
      .exec(svg)[1]
      .match(/-?[\d.]+/g)
      .map(Number);
    const [xs, ys] = [0, 1].map((axis) => numbers.filter((_, i) => i % 2 === axis));
    assert.ok(xs.every((x) => x > 24 && x < 936) && ys.every((y) => y > 76 && y < 636), shapes);
    assert.ok(Math.max(...xs) - Math.min(...xs) > 250, shapes);
    assert.not.match(svg, 'NaN');
  }
});

test.run();
