// The Census Bureau's county boundaries (2017, public domain), simplified, from the us-atlas package.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { LatLon } from '../core/geofence.js';
import type { CountyOutline } from '../wea/preview/counties.js';

interface CountyFeature {
  id: string;
  properties: { name: string };
  geometry: { type: 'Polygon'; coordinates: number[][][] } | { type: 'MultiPolygon'; coordinates: number[][][][] };
}

export function loadCountyOutlines(): CountyOutline[] {
  const require = createRequire(import.meta.url);
  const { feature }: typeof import('topojson-client') = require('topojson-client');
  // Required, it would stay in memory for good.
  const atlas = JSON.parse(readFileSync(require.resolve('us-atlas/counties-10m.json'), 'utf8'));
  const { features } = feature(atlas, atlas.objects.counties) as unknown as { features: CountyFeature[] };
  return features.map(({ id, properties, geometry }) => {
    const rings = geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat();
    return {
      code: `0${id}`,
      name: properties.name,
      rings: rings.map((ring) => ring.map(([lon = 0, lat = 0]): LatLon => [lat, lon])),
    };
  });
}
