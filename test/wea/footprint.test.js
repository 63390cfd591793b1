import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Geofence } from '../../dist/core/geofence.js';
import { loadCountyOutlines } from '../../dist/devices/county-outlines.js';
import { Carriers } from '../../dist/wea/preview/carriers.js';
import { footprintOf } from '../../dist/wea/preview/footprint.js';
import { toGeoJson } from '../../dist/wea/preview/geojson.js';
import { addSpan, holds, subtract } from '../../dist/wea/preview/spans.js';
import { toSvg } from '../../dist/wea/preview/svg.js';
import { Target } from '../../dist/wea/preview/target.js';
import { Random } from '../support/random.js';
import { range } from './support.js';

const KM_PER_DEG = (6371 * Math.PI) / 180;
const circle = (center, km) => ({ type: 'circle', center, radiusM: km * 1000 });
const cell = ([lat, lon], km, net = 260) => ({
  radio: 3,
  mcc: 310,
  net,
  area: 1,
  cell: 2,
  lat,
  lon,
  rangeM: km * 1000,
});
const north = ([lat, lon], km) => [lat + km / KM_PER_DEG, lon];
const disc = (km) => Math.PI * km ** 2;
const HERE = [41, -84];

function measure(shapes, cells, { places = [], counties = [] } = {}) {
  const carriers = new Carriers(new Target(shapes, counties));
  for (const each of cells) carriers.take(each);
  return { ...footprintOf(carriers, places, 'all'), warnings: carriers.warnings };
}

function assertNear(actual, expected, part = 0.002) {
  for (const [index, value] of expected.entries())
    assert.ok(Math.abs(actual[index] - value) <= part * value, `${actual} is not ${expected}`);
}
const figures = ({ reachKm2, overshootKm2, gapKm2 }) => [reachKm2, overshootKm2, gapKm2];

test('reach, overshoot and gaps agree with the geometry of circles, for each carrier', () => {
  const lens = 100 * ((2 * Math.PI) / 3 - Math.sqrt(3) / 2);
  for (const here of [HERE, [65, -150], [52, 180], [-14.3, -170.7]]) {
    const cells = [
      ...[cell(here, 4, 1), cell(here, 4, 1), cell(here, 2, 1), cell(north(here, 12), 1.99, 1)],
      ...[cell(north(here, 10), 10, 2), cell(here, 25, 3), cell(north(here, 30), 5, 4), cell(north(here, 300), 5, 5)],
    ];
    const { areaKm2, carriers } = measure([circle(here, 10)], cells, { places: [here, north(here, 15)] });
    assertNear([areaKm2], [disc(10)]);
    assert.equal(
      carriers.map(({ carrier, reachesPlace }) => `${carrier.code} ${carrier.count} ${reachesPlace.at(-1)}`),
      ['310-001 3 false', '310-002 1 true', '310-003 1 true', '310-004 0 false'],
    );
    assertNear(figures(carriers[0]), [disc(4), 0, disc(10) - disc(4)]);
    assertNear(figures(carriers[1]), [disc(10), disc(10) - lens, disc(10) - lens]);
    assertNear(figures(carriers[2]), [disc(25), disc(25) - disc(10), 0]);
    assertNear(figures(carriers[3]), [0, 0, disc(10)]);
  }
});

test('small areas are measured closely, far apart or under the edge of a large cell', () => {
  const far = north(HERE, 900);
  const { areaKm2, carriers } = measure([circle(HERE, 0.1), circle(far, 0.1)], [cell(north(HERE, 90), 90)]);
  assertNear([areaKm2, carriers[0].gapKm2], [2 * disc(0.1), 1.5 * disc(0.1)]);
});

test('a cell broadcasts exactly when the geofence finds the area within its range', () => {
  const random = new Random(5);
  for (const [lat, lon] of [HERE, [64, -179.9], [13.5, 144.8]]) {
    const near = (degrees) => [
      lat + random.between(-degrees, degrees),
      ((lon + random.between(-degrees, degrees) + 540) % 360) - 180,
    ];
    for (const corners of [5, 300]) {
      const shapes = [{ type: 'polygon', points: range(1, corners).map(() => near(0.3)) }, circle(near(0.5), 9)];
      const [fence, target] = [new Geofence(shapes), new Target(shapes, [])];
      for (let trial = 0; trial < 300; trial++) {
        const position = near(0.7);
        const offM = fence.contains(...position) ? 0 : fence.distanceToBoundaryM(...position);
        const touches = (rangeM) => target.touches(position[0], target.unwrap(position[1]), rangeM);
        assert.equal([touches(offM * 1.001), offM > 0 && touches(offM * 0.999)], [true, false], `${position}`);
      }
    }
  }
});

test('with no shapes the area is the counties, less any city that one surrounds', () => {
  const outlines = loadCountyOutlines();
  const counties = outlines.filter(({ code }) => code === '051003');
  const charlottesville = [38.035, -78.485];
  const { carriers } = measure([], [cell(charlottesville, 0.3, 1), cell(charlottesville, 10, 2)], { counties });
  assert.equal([carriers[0].carrier.code, carriers[1].carrier.count], ['310-002', 0]);
  assertNear([carriers[0].overshootKm2], [26.6], 0.3);
  // The Census Bureau's figure for Colorado.
  assertNear(
    [measure([], [], { counties: outlines.filter(({ code }) => code.startsWith('008')) }).areaKm2],
    [269_601],
    0.005,
  );
});

test('a range that is missing or absurd is warned of', () => {
  const { carriers, warnings } = measure([circle(HERE, 1)], [cell(HERE, 0), cell(HERE, 5000), cell([45, -84], 5000)]);
  assertNear([carriers[0].carrier.count, carriers[0].reachKm2], [2, disc(100)]);
  assert.match(warnings.join(), /1 of the broadcasting cells is over 100 km.*no range for 1/);
  assert.match(measure([circle(HERE, 1)], [cell([41, 84], 1)]).warnings.join(), 'longitudes west');
});

test('spans unite and subtract as sets do', () => {
  const pairs = fc.array(fc.tuple(fc.nat(20), fc.integer({ min: 1, max: 6 })));
  const property = fc.property(pairs, pairs, (...lists) => {
    const [a, b] = lists.map((list) => {
      const spans = [];
      for (const [start, length] of list) addSpan(spans, start, start + length);
      return spans;
    });
    const left = subtract(a, b);
    for (const spans of [a, left]) assert.ok(spans.every((value, i) => !i || value > spans[i - 1]));
    for (let x = -0.5; x < 27; x++) {
      const [inA, inB] = lists.map((list) => list.some(([start, length]) => start < x && x < start + length));
      assert.equal([holds(a, x), holds(left, x)], [inA, inA && !inB]);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('the GeoJSON outlines enclose the areas that are reported, with their holes, across the antimeridian too', () => {
  const random = new Random(8);
  for (const lon of [-84, 180]) {
    const wrapped = (degrees) => ((degrees + 540) % 360) - 180;
    const cells = range(1, 150).map(() =>
      cell([41 + random.between(-0.2, 0.2), wrapped(lon + random.between(-0.3, 0.3))], 2.5),
    );
    const [footprint] = measure([circle([41, lon], 20)], cells).carriers;
    const regions = [footprint.reach, footprint.gaps].map((polygons) => ({ polygons, properties: {} }));
    const { features } = toGeoJson({ geometries: [], places: [] }, [], regions);
    const signedKm2 = (ring) =>
      ring.slice(1).reduce((sum, [x, y], i) => sum + (ring[i][0] - x) * (ring[i][1] + y - 82), 0) *
      0.5 *
      KM_PER_DEG ** 2 *
      Math.cos((41 * Math.PI) / 180);
    const areas = features.map(({ geometry }) =>
      geometry.coordinates.flat().reduce((sum, ring) => sum + signedKm2(ring), 0),
    );
    assertNear(areas, [footprint.reachKm2, footprint.gapKm2], 0.01);
    assert.ok(features[0].geometry.coordinates.some((rings) => rings.length > 1));
    assert.ok(features[0].geometry.coordinates.flat(2).every(([x]) => Math.abs(x) <= 180));
  }
});

test('the map has a panel for each of six carriers, and owns up to the rest', () => {
  const geometries = [circle(HERE, 5)];
  const cells = [410, 410, 1, 2, 3, 4, 5, 6].map((net) => cell(north(HERE, 5), 3, net));
  const svg = toSvg(
    { title: 'T', result: 'accepted', reasons: [], texts: [], warnings: [], geometries, counties: [], places: [] },
    '',
    [],
    measure(geometries, cells),
  );
  assert.is(svg.match(/% reached/g).length, 6);
  assert.match(svg, /AT&#38;T \(310-410\): 2 cells.*in the report only: 1\./s);
  assert.not.match(svg, /NaN|Infinity|undefined/);
});

test.run();
