// Device-based geofencing (ATIS-0700036 6.8): what a position says about an alert. Every doubt ends in presenting.

import { checkGeometries, Geofence, type Geometry, type LatLon } from '../core/geofence.js';
import type { WeaSettings } from './settings.js';

export interface Fix {
  position: LatLon;
  accuracyM: number;
}

export interface Verdict {
  action: 'present' | 'hold' | 'wait';
  reason: string;
}

/** RQMT-0750: 0.1 mile. */
const REQUIRED_ACCURACY_M = 160.9344;

export const spellDistance = (meters: number): string =>
  meters < 10_000 ? `${Math.round(meters)} m` : `${Math.round(meters / 1000)} km`;

/** A circle of no radius or a ring of two corners was meant for someone, but would hold the alert from everyone. */
export function enclosesNothing(shape: Geometry): boolean {
  return shape.type === 'circle' ? shape.radiusM === 0 : new Set(shape.points.map(String)).size < 3;
}

/** Why an area cannot be used to hold an alert back, if it cannot. */
export function whyUnusable(area: readonly Geometry[]): string | undefined {
  if (!area.length) return 'no warning area (RQMT-0730)';
  if (area.every(enclosesNothing)) return 'the warning area encloses nothing, so it is ignored';
  try {
    // Each alert's own area has passed, but those that a WHAM joins may be too much together.
    checkGeometries(area);
    return undefined;
  } catch {
    return 'the warning area is too large to test, so it is ignored';
  }
}

export function judgeFix(area: readonly Geometry[], { position, accuracyM }: Fix): Verdict {
  const fence = new Geofence(area);
  if (fence.contains(...position)) return { action: 'present', reason: 'inside the warning area (RQMT-0770)' };
  if (accuracyM >= REQUIRED_ACCURACY_M) {
    return {
      action: 'wait',
      reason: `the position is too coarse, at ${spellDistance(accuracyM)}, to rule the alert out (RQMT-0750)`,
    };
  }
  const distanceM = fence.distanceToBoundaryM(...position);
  const outside = `${spellDistance(distanceM)} outside the warning area`;
  if (distanceM > accuracyM) return { action: 'hold', reason: `${outside} (RQMT-0780)` };
  return { action: 'wait', reason: `${outside}, which is within the position's error of ${spellDistance(accuracyM)}` };
}

/** A little under the truth, so that a circle's reach in degrees is never too small. */
const METERS_PER_DEGREE = 110_000;

function mayHold(shape: Geometry, [lat, lon]: LatLon): boolean {
  if (shape.type === 'circle') return Math.abs(lat - shape.center[0]) * METERS_PER_DEGREE <= shape.radiusM;
  const { points } = shape;
  const spans = (axis: 0 | 1, value: number): boolean =>
    points.some((point) => point[axis] <= value) && points.some((point) => point[axis] >= value);
  // A ring with longitudes of both signs may lie across the antimeridian.
  return spans(0, lat) && (spans(1, lon) || spans(1, 0));
}

/** For many areas at every fix. A fence is costly to make, and a Pi cannot keep many, so far ones get none. */
export function areaHolds(area: readonly Geometry[], position: LatLon): boolean {
  const near = area.filter((shape) => mayHold(shape, position));
  return near.length > 0 && new Geofence(near).contains(...position);
}

/** The names of the places of interest that lie in the area. */
export function placesWithin(area: readonly Geometry[], places: WeaSettings['places']): string[] {
  const near = places.filter(({ position }) => area.some((shape) => mayHold(shape, position)));
  if (!near.length) return [];
  const inside = new Geofence(area).containsEach(near.map((place) => place.position));
  return near.filter((_, index) => inside[index]).map((place) => place.name);
}
