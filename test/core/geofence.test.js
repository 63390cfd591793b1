import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Geofence } from '../../dist/core/geofence.js';
import { needs, shared } from '../support/needs.js';

const BUILDS = ['simd', 'scalar'];
const polygon = (...points) => ({ type: 'polygon', points });
const circle = (center, radiusM) => ({ type: 'circle', center, radiusM });
const bits = new DataView(new ArrayBuffer(8));

/** A double as a whole number of 2^-1074. */
function exactly(value) {
  bits.setFloat64(0, Math.abs(value));
  const [exponent, fraction] = [bits.getBigUint64(0) >> 52n, bits.getBigUint64(0) & (2n ** 52n - 1n)];
  const size = exponent ? (fraction + 2n ** 52n) << (exponent - 1n) : fraction;
  return value < 0 ? -size : size;
}

/** The double `steps` places further from zero. */
function nudge(value, steps) {
  if (value === 0) return steps * Number.MIN_VALUE;
  bits.setFloat64(0, value);
  bits.setBigInt64(0, bits.getBigInt64(0) + BigInt(steps));
  return bits.getFloat64(0) || 0;
}

const TURN = exactly(360);

/** Non-zero winding in BigInt, with a ray going north where the core's goes east. */
function reference(points) {
  const ring = points.map(([lat, lon]) => [exactly(lon), exactly(lat)]);
  for (let i = 1; i < ring.length; i++) {
    while (2n * (ring[i][0] - ring[i - 1][0]) > TURN) ring[i][0] -= TURN;
    while (2n * (ring[i][0] - ring[i - 1][0]) < -TURN) ring[i][0] += TURN;
  }
  const between = (value, a, b) => (a <= value && value <= b) || (b <= value && value <= a);
  const covers = (x, y) => {
    let winding = 0;
    for (const [i, [ax, ay]] of ring.entries()) {
      const [bx, by] = ring[(i + 1) % ring.length];
      if (!between(x, ax, bx)) continue;
      const left = (bx - ax) * (y - ay) - (x - ax) * (by - ay);
      if (left === 0n && between(y, ay, by)) return true;
      if (ax <= x && x < bx && left < 0n) winding++;
      if (bx <= x && x < ax && left > 0n) winding--;
    }
    return winding !== 0;
  };
  return ([lat, lon]) => [0n, TURN, -TURN].some((turn) => covers(exactly(lon) + turn, exactly(lat)));
}

const wrap = (lon) => (lon > 180 ? lon - 360 : lon < -180 ? lon + 360 : lon);

/** Vertices, points along edges, the doubles beside them, and points level with vertices. */
function awkwardPoints(points, fractions) {
  return points
    .flatMap(([lat, lon], i) => {
      const [nextLat, nextLon] = points[(i + 1) % points.length];
      const along = (t) => [lat + t * (nextLat - lat), wrap(lon + t * wrap(nextLon - lon))];
      const [y, x] = along(fractions[i % fractions.length]);
      const [midLat, midLon] = along(0.5);
      const other = points[(i + 2) % points.length];
      const near = [1, -1].flatMap((step) => [
        [nudge(y, step), x],
        [midLat, nudge(midLon, step)],
        [lat, nudge(lon, step)],
        [y + step * 1e-7 * (other[0] - lat), x],
      ]);
      return [[lat, lon], [y, x], [midLat, midLon], [lat, other[1]], [y, other[1]], [other[0], x], ...near];
    })
    .filter(([lat, lon]) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180);
}

const fraction = fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })).map((n) => n / (2 ** 30 + 1));
const ringOf = (point, maxLength = 12) => fc.array(point, { minLength: 3, maxLength, size: 'max' });
const scattered = (lat, lon, spanDeg) =>
  fc.tuple(fraction, fraction).map(([y, x]) => [lat + (y - 0.5) * spanDeg, wrap(lon + (x - 0.5) * spanDeg)]);
const lattice = (lat, lon, stepDeg) =>
  fc.tuple(fc.nat(6), fc.nat(6)).map(([y, x]) => [lat + (y - 3) * stepDeg, wrap(lon + (x - 3) * stepDeg)]);
const anyDouble = fc.double({ min: -80, max: 80, noNaN: true });

const RINGS = {
  'self-crossing rings': [ringOf(scattered(35, -97, 1)), 60],
  'rings of up to 100 vertices': [ringOf(scattered(35, -97, 1), 100), 6],
  'rings on a lattice, with level, repeated and overlapping edges': [ringOf(lattice(35, -97, 0.25)), 80],
  'rings in hundredths of a degree': [ringOf(lattice(35.01, -97.07, 0.01)), 60],
  'rings across the antimeridian': [ringOf(fc.oneof(scattered(52, 180, 4), lattice(52, 180, 0.5))), 80],
  'rings that start on the antimeridian': [ringOf(lattice(0, -177, 1)), 30],
  'rings a few doubles wide': [ringOf(lattice(52, 180, 2 ** -45)), 40],
  'rings a meter wide': [ringOf(scattered(52, 180, 1e-5)), 40],
  'rings the size of a continent': [ringOf(scattered(0, 150, 170)), 40],
  'rings of any doubles, down to the least': [ringOf(fc.tuple(anyDouble, anyDouble)), 80],
};

for (const [name, [rings, numRuns]] of Object.entries(RINGS)) {
  test(`both builds agree with BigInt on ${name}`, () => {
    const property = fc.property(rings, fc.array(fraction, { minLength: 5 }), (points, fractions) => {
      const probes = awkwardPoints(points, fractions);
      const expected = probes.map(reference(points));
      for (const build of BUILDS) {
        const fence = new Geofence([polygon(...points)], { build });
        // The second batch meets a grid that the first has filled.
        for (let i = 0; i < 2; i++) assert.equal([...fence.containsEach(probes)].map(Boolean), expected);
        assert.equal(
          probes.map((point) => fence.contains(...point)),
          expected,
        );
      }
    });
    fc.assert(property, { seed: 4370, numRuns: numRuns * Number(process.env.TOCSIN_TEST_SCALE ?? 1) });
  });
}

test('a cell of the grid never lends its answer across an edge', () => {
  for (const [seed, lon] of [180, 180, -97, -97, 0, 0].entries()) {
    const [points] = fc.sample(ringOf(scattered(35, lon, 1), 20), { seed, numRuns: 1 });
    const probes = fc.sample(scattered(35, lon, 1), { seed: 9, numRuns: 3000 });
    const answers = new Geofence([polygon(...points)]).containsEach(Float64Array.from(probes.flat()));
    assert.equal([...answers].map(Boolean), probes.map(reference(points)));
  }
});

test('the middle of a five-pointed star is inside, open or closed, either way round', () => {
  const star = [0, 2, 4, 1, 3].map((i) => [Math.cos(i * 0.4 * Math.PI), Math.sin(i * 0.4 * Math.PI)]);
  for (const ring of [star, [...star, star[0]], star.toReversed()]) {
    assert.ok(new Geofence([polygon(...ring)]).contains(0, 0));
    assert.not(new Geofence([polygon(...ring)]).contains(-0.7, 0));
  }
});

test('180 and -180 are one meridian', () => {
  for (const side of [1, -1]) {
    const fence = new Geofence([polygon([0, 179 * side], [1, 180 * side], [-1, 180 * side])]);
    assert.equal(
      [fence.contains(0, 180), fence.contains(0, -180), fence.contains(0, -179.5 * side)],
      [true, true, false],
    );
  }
});

test('an area is the union of its shapes, however many', () => {
  const shapes = Array.from({ length: 300 }, (_, i) =>
    i % 2 ? circle([i / 10, 0], 1000) : polygon([i / 10 - 0.01, -0.01], [i / 10 - 0.01, 0.01], [i / 10 + 0.01, 0]),
  );
  const answers = new Geofence(shapes).containsEach(Array.from({ length: 600 }, (_, i) => [i / 20, 0]));
  assert.ok(answers.every((inside, i) => inside === 1 - (i % 2)));
  assert.not(new Geofence([]).contains(0, 0));
});

test('a comb of 20,000 long edges is taken', () => {
  const teeth = Array.from({ length: 20_000 }, (_, i) => [i % 2, i / 1024]);
  const fence = new Geofence([polygon(...teeth, [-1, 19_999 / 1024], [-1, 0])]);
  assert.equal([fence.contains(0.5, 7001 / 1024), fence.contains(0.5, 7002 / 1024)], [true, false]);
});

const RADIAN = 180 / Math.PI;
const vector = ([lat, lon]) => {
  const [y, x] = [lat / RADIAN, lon / RADIAN];
  return [Math.cos(y) * Math.cos(x), Math.cos(y) * Math.sin(x), Math.sin(y)];
};
/** From the chord, where the core uses the haversine. */
const apartM = (a, b) => 2 * 6_371_000 * Math.asin(Math.hypot(...vector(a).map((v, i) => v - vector(b)[i])) / 2);

test('a circle holds its rim and no more, at the poles and the antimeridian too', () => {
  const pairs = fc
    .tuple(fc.constantFrom([35, -97], [88, 0], [-70, 180], [0, 179.9]), fc.constantFrom(0.01, 3.9))
    .chain(([[lat, lon], span]) => fc.tuple(scattered(lat, lon, span), scattered(lat, lon, span)));
  const property = fc.property(pairs, ([center, point]) => {
    const radiusM = apartM(center, point);
    fc.pre(radiusM > 1);
    assert.ok(new Geofence([circle(center, radiusM)]).contains(...point));
    assert.not(new Geofence([circle(center, radiusM - 1e-5)]).contains(...point));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  assert.ok(new Geofence([circle([89, 0], 300_000)]).contains(89, 180));
});

test('the distance to the boundary is the least over points along every edge', () => {
  const cases = fc
    .constantFrom([35, -97, 1], [65, 180, 8], [0, 0, 120])
    .chain((region) => fc.tuple(ringOf(scattered(...region), 6), scattered(...region)));
  const property = fc.property(cases, ([points, point]) => {
    let leastM = Infinity;
    for (const [i, [lat, lon]] of points.entries()) {
      const [nextLat, nextLon] = points[(i + 1) % points.length];
      const at = (t) => apartM(point, [lat + t * (nextLat - lat), lon + t * wrap(nextLon - lon)]);
      let best = 0.5;
      for (let step = 1e-2; step > 1e-11; step /= 50) {
        const tries = Array.from({ length: 101 }, (_, k) => Math.min(1, Math.max(0, best + (k - 50) * step)));
        const distances = tries.map(at);
        best = tries[distances.indexOf(Math.min(...distances))];
      }
      leastM = Math.min(leastM, at(best));
    }
    const measuredM = new Geofence([polygon(...points)]).distanceToBoundaryM(...point);
    assert.ok(Math.abs(measuredM - leastM) < 0.001, `${measuredM} m, not ${leastM} m`);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
  assert.is(new Geofence([circle([10, 10], 500)]).distanceToBoundaryM(10, 10), 500);
});

test('what is not a shape or a place is refused', () => {
  const fence = new Geofence([polygon([-1, -1], [-1, 1], [1, 0])]);
  for (const point of [[91, 0], [0, 181], [Number.NaN, 0], [null, 0], ['0', '0'], [0]]) {
    assert.throws(() => fence.contains(...point), /not a position/);
    assert.throws(() => fence.distanceToBoundaryM(...point), /not a position/);
    assert.throws(() => fence.containsEach([...Array(700).fill([0, 0]), point]), /Point 701 /);
    assert.throws(() => new Geofence([circle(point, 1)]), /shape 1/);
  }
  assert.throws(() => fence.containsEach(new Float64Array(3)), /two numbers/);
  assert.throws(() => new Geofence([polygon([0, 0], [1, 1])]), /3 points/);
  assert.throws(() => new Geofence([circle([0, 0], -1)]), /radius/);
  assert.throws(() => new Geofence([{ type: 'Polygon', coordinates: [] }]), /type: "polygon"/);
  assert.throws(() => new Geofence([polygon([80, 0], [80, 120], [80, -120])]), /round the Earth/);
  assert.throws(() => new Geofence([{ type: 'polygon', points: Array(100_001).fill([0, 0]) }]), /simplify/);
});

needs(test, 'shared')("Android's geometry vectors hold", () => {
  const { geometry } = JSON.parse(readFileSync(shared('data/wea/vectors.json'), 'utf8'));
  assert.is(geometry.length, 7);
  for (const build of BUILDS) {
    for (const { id, a, b, metres: meters, tolerance, shape, inside = [], outside = [] } of geometry) {
      const fence = new Geofence([shape ?? circle(a, 0)], { build });
      if (!shape) assert.ok(Math.abs(fence.distanceToBoundaryM(...b) - meters) <= tolerance, id);
      for (const point of inside) assert.ok(fence.contains(...point), `${id} ${point}`);
      for (const point of outside) assert.not(fence.contains(...point), `${id} ${point}`);
    }
  }
});

test.run();
