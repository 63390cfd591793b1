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
  assert.match(reach({ CMAMtext: 'x'.repeat(91) }).warnings.join(), /would not be broadcast.*91/);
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
    const svg = toSvg(reach({ shapes }), '', outlines);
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
