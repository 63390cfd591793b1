// Whom an alert would reach, by its warning area and by whole counties (DHS 2.6 and appendix A).

import { type CapAlert, firstParameter, valuesNamed } from '../../cap/alert.js';
import { Geofence, type Geometry, type LatLon } from '../../core/geofence.js';
import { locationsTouch } from '../../same/match.js';
import { type CapToWeaOptions, isForWea, languageOf, MAX_SHAPES, shapesOf } from '../gateway.js';
import { type CountyOutline, findCounties } from './counties.js';
import { type Outcome, outcomeOf } from './phones.js';
import type { ListedPlace } from './places.js';
import { strayShapes } from './stray.js';

export interface PlaceReach {
  name: string;
  position: LatLon;
  /** `needless` is outside the warning area, yet alerted if whole counties are. */
  status: 'inside' | 'needless' | 'outside';
  inside: boolean;
  /** Whether county-level targeting alerts it. */
  byCounty: boolean;
  /** To the nearest edge of the warning area; null if the alert has no shapes. */
  distanceM: number | null;
  county: string | null;
  /** The codes of the carriers whose broadcast reaches it, if cells were given. */
  carriers?: string[];
}

export interface Reach extends Outcome {
  title: string;
  geometries: Geometry[];
  /** The alert's SAME geocodes. */
  counties: string[];
  places: PlaceReach[];
  /** A shape could not be read and was left out, so `places` cannot be trusted. */
  hasFaultyShape: boolean;
  /** What else the sender should know. */
  warnings: string[];
}

export function reachOf(
  alert: CapAlert,
  places: readonly ListedPlace[],
  outlines: readonly CountyOutline[],
  options: CapToWeaOptions,
): Reach {
  const english = alert.infos.filter((info) => languageOf(info) === 'en');
  const infos = [english.filter(isForWea), english, alert.infos].find((each) => each.length) ?? [];
  const areas = infos.flatMap((info) => info.areas);
  const geometries = infos.flatMap(shapesOf);
  const codes = areas.flatMap((area) => ['SAME', 'FIPS6'].flatMap((name) => valuesNamed(area.geocodes, name)));
  const counties = [...new Set(codes.filter((code) => /^\d{6}$/.test(code)))];

  const { warnings, ...outcome } = outcomeOf(alert, options);
  const [fault] = areas.flatMap((area) => area.geometryFaults);
  if (fault) warnings.push(`the preview leaves out a shape, because ${fault}`);
  else if (outcome.result !== 'cancel' && !geometries.length) {
    warnings.push(
      counties.length
        ? 'the alert has no shapes, so its area is the whole of its counties'
        : 'the alert has no polygon, circle or SAME geocode, so it reaches nobody',
    );
  }
  if (outcome.result !== 'cancel') warnings.push(...strayShapes(geometries.slice(0, MAX_SHAPES), counties, outlines));

  const unknown = places.filter((place) => !place.county);
  const looked = findCounties(
    unknown.map((place) => place.position),
    outlines,
  );
  const lookedUp = new Map(unknown.map((place, index) => [place, looked[index]]));
  const fence = new Geofence(geometries);
  const reached = places.map((place): PlaceReach => {
    const { name, position } = place;
    const county = place.county ?? lookedUp.get(place) ?? null;
    const byCounty = county !== null && locationsTouch(counties, [county]);
    const inside = geometries.length ? fence.contains(...position) : byCounty;
    const distanceM = geometries.length ? Math.round(fence.distanceToBoundaryM(...position)) : null;
    return {
      name,
      position,
      status: inside ? 'inside' : byCounty ? 'needless' : 'outside',
      inside,
      byCounty,
      distanceM,
      county,
    };
  });
  const missed = reached.filter((place) => place.inside && !place.byCounty).length;
  if (missed)
    warnings.push(`the alert's counties leave out ${missed} of the places inside the area: add their SAME geocodes`);
  const abroad = reached.filter((place) => place.county === null).length;
  if (abroad) warnings.push(`no US county holds ${abroad} of the places`);
  // CMAC names no event.
  const firstText = infos[0] && firstParameter(infos[0], 'CMAMtext');
  const name = infos[0]?.event ?? firstText;
  const title =
    outcome.result === 'cancel'
      ? `Cancel: ${name ?? outcome.cancels[0] ?? alert.identifier}`
      : (name ?? alert.identifier);
  return { title, ...outcome, geometries, counties, places: reached, hasFaultyShape: Boolean(fault), warnings };
}
