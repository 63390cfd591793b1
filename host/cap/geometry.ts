// CAP's polygons and circles (CAP 1.2 section 3.2.4). EAS uses neither, so a bad one is noted and costs no alert.

import type { CapArea, CapPoint } from './alert.js';
import { quote } from './limits.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

const decimal = (text = ''): number => (DECIMAL.test(text) ? Number(text) : Number.NaN);
const words = (text: string): string[] => text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').split(' ');
const onEarth = ([latitude, longitude]: CapPoint): boolean => Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;

function pointOf(word = ''): CapPoint {
  const [latitude, longitude, extra] = word.split(',', 3);
  return [decimal(latitude), extra === undefined ? decimal(longitude) : Number.NaN];
}

export function emptyArea(description: string | undefined): CapArea {
  return { description, polygons: [], circles: [], geocodes: [], geometryFaults: [] };
}

export function addRing(area: CapArea, ring: CapPoint[]): void {
  const bad = ring.findIndex((point) => !onEarth(point));
  if (bad >= 0) area.geometryFaults.push(`point ${bad + 1} of a polygon is not a latitude and a longitude in degrees`);
  else if (ring.length < 3) area.geometryFaults.push('a polygon has fewer than three points');
  else area.polygons.push(ring);
}

export function addPolygon(area: CapArea, text: string): void {
  addRing(area, words(text).map(pointOf));
}

export function addCircle(area: CapArea, text: string): void {
  const [point, radius, extra] = words(text);
  const circle = { center: pointOf(point), radiusKm: decimal(radius) };
  const usable = onEarth(circle.center) && circle.radiusKm >= 0 && Number.isFinite(circle.radiusKm);
  if (usable && extra === undefined) area.circles.push(circle);
  else area.geometryFaults.push(`the circle ${quote(text)} is not "latitude,longitude kilometers"`);
}
