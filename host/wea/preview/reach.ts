// Whom an alert would reach, by its warning area and by whole counties (DHS 2.6 and appendix A).

import { type CapAlert, firstParameter, valuesNamed } from '../../cap/alert.js';
import { Geofence, type Geometry, type LatLon } from '../../core/geofence.js';
import { TocsinError } from '../../errors.js';
import { locationsTouch } from '../../same/match.js';
import { type CapToWeaOptions, capToWea, isForWea, languageOf, shapesOf } from '../gateway.js';
import { type CountyOutline, findCounties } from './counties.js';
import type { ListedPlace } from './places.js';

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

export interface Reach {
  title: string;
  geometries: Geometry[];
  /** The alert's SAME geocodes. */
  counties: string[];
  places: PlaceReach[];
  /** What the sender should know, such as why the gateway would not send it. */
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
  const [fault] = areas.flatMap((area) => area.geometryFaults);
  if (fault) throw new TocsinError(`In its area, ${fault}. Correct it, or take it out.`);
  const geometries = infos.flatMap(shapesOf);
  const codes = areas.flatMap((area) => ['SAME', 'FIPS6'].flatMap((name) => valuesNamed(area.geocodes, name)));
  const counties = [...new Set(codes.filter((code) => /^\d{6}$/.test(code)))];
  if (!geometries.length && !counties.length)
    throw new TocsinError('The alert has no polygon, circle or SAME geocode, so it reaches nobody.');

  const sent = capToWea(alert, options);
  const warnings = sent.result === 'accepted' ? sent.warnings : [`this would not be broadcast: ${sent.reason}`];
  if (!geometries.length) warnings.push('the alert has no shapes, so its area is the whole of its counties');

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
  return { title: infos[0]?.event ?? firstText ?? alert.identifier, geometries, counties, places: reached, warnings };
}
