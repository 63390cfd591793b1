// The geofence beside npm's point-in-polygon packages: 100 vertices, points spread over the bounding box.
// Each figure is the best of several interleaved rounds, in CPU time. Ours include making the Geofence.

import pointInPolygon from 'point-in-polygon';
import hao from 'point-in-polygon-hao';
import robust from 'robust-point-in-polygon';
import { Geofence } from '../dist/core/geofence.js';

const VERTICES = 100;
const POINTS = 200_000;
const ROUNDS = 5;

let seed = 1;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

const around = (radius) =>
  Array.from({ length: VERTICES }, (_, i) => {
    const angle = (2 * Math.PI * i) / VERTICES;
    const reach = radius(angle);
    return [35 + reach * Math.sin(angle), -97 + reach * Math.cos(angle)];
  });

const POLYGONS = {
  'smooth, concave': around((angle) => 0.4 + 0.1 * Math.sin(3 * angle) + 0.05 * Math.cos(7 * angle)),
  'jagged star': around(() => 0.2 + 0.3 * random()),
  'self-crossing scribble': Array.from({ length: VERTICES }, () => [35 + random(), -97 + random()]),
};

function measure(name, ring) {
  const [lats, lons] = [0, 1].map((axis) => ring.map((point) => point[axis]));
  const between = (values) => Math.min(...values) + random() * (Math.max(...values) - Math.min(...values));
  const pairs = Array.from({ length: POINTS }, () => [between(lats), between(lons)]);
  const flatPoints = Float64Array.from(pairs.flat());
  const flatRing = Float64Array.from(ring.flat());
  const closed = [[...ring, ring[0]]];
  const fence = (build) => new Geofence([{ type: 'polygon', points: ring }], { build });

  // Every contender has a loop of its own, so that each call site sees one function and can be inlined.
  const peers = {
    'point-in-polygon': () => pairs.reduce((n, point) => n + pointInPolygon.nested(point, ring), 0),
    'point-in-polygon, flat ring': () => pairs.reduce((n, point) => n + pointInPolygon.flat(point, flatRing), 0),
    'point-in-polygon-hao': () => pairs.reduce((n, point) => n + (hao(point, closed) !== false), 0),
    'robust-point-in-polygon': () => pairs.reduce((n, point) => n + (robust(ring, point) <= 0), 0),
  };
  const singly = (area) => pairs.reduce((n, point) => n + area.contains(point[0], point[1]), 0);
  const ours = {
    'Tocsin, batch': () => fence().containsEach(flatPoints),
    'Tocsin, batch of pairs': () => fence().containsEach(pairs),
    'Tocsin, batch, no SIMD': () => fence('scalar').containsEach(flatPoints),
    'Tocsin, single calls': () => singly(fence()),
  };

  const bestNs = {};
  const counts = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [label, run] of Object.entries({ ...peers, ...ours })) {
      // Ours are repeated so that they last long enough for the CPU clock.
      const repeats = label in ours ? 10 : 1;
      const started = process.cpuUsage();
      let result;
      for (let i = 0; i < repeats; i++) result = run();
      const { user, system } = process.cpuUsage(started);
      bestNs[label] = Math.min(bestNs[label] ?? Infinity, ((user + system) * 1000) / POINTS / repeats);
      counts.add(typeof result === 'number' ? result : result.reduce((sum, inside) => sum + inside, 0));
    }
  }
  // The peers fill by the even-odd rule, which differs from ours where a ring crosses itself.
  if (counts.size > (name.includes('self-crossing') ? 2 : 1))
    throw new Error(`The answers differ: ${[...counts]} points inside.`);

  const fastestPeerNs = Math.min(...Object.keys(peers).map((label) => bestNs[label]));
  console.log(`\n${name}: ${[...counts].at(-1)} of ${POINTS} points inside`);
  for (const [label, ns] of Object.entries(bestNs)) {
    console.log(
      `  ${label.padEnd(30)}${ns.toFixed(1).padStart(8)} ns a point ${(fastestPeerNs / ns).toFixed(1).padStart(6)}x`,
    );
  }
}

for (const [name, ring] of Object.entries(POLYGONS)) measure(name, ring);
