// Whether an alert's locations touch the places that someone cares about, and its codes match their patterns.

/** Codes for the same ground, the retired one first. An alert must not be missed over a renaming. */
const SUCCESSORS = ['02261 02063', '02261 02066', '02270 02158', '46113 46102', '51515 51019'];

/** Whether two PSSCCC codes share any ground. The order does not matter. */
export function placesOverlap(a: string, b: string): boolean {
  const [areaA, areaB] = [a.slice(1), b.slice(1)];
  if (areaA === '00000' || areaB === '00000') return true;
  if (areaA === areaB) return a[0] === b[0] || a[0] === '0' || b[0] === '0';
  if (a.slice(1, 3) !== b.slice(1, 3)) return false;
  // Nothing says which counties make up a part of a state, so a part counts as the whole.
  if (a.endsWith('000') || b.endsWith('000')) return true;
  return SUCCESSORS.includes(`${areaA} ${areaB}`) || SUCCESSORS.includes(`${areaB} ${areaA}`);
}

/**
 * Whether any of a header's `locations` overlaps any `wanted` place. An empty `wanted` is no filter, and so takes
 * everything. A national event may carry any location: callers that must not miss one ask `eventInfo` too.
 */
export function locationsTouch(locations: readonly string[], wanted: readonly string[]): boolean {
  return wanted.length === 0 || locations.some((location) => wanted.some((place) => placesOverlap(location, place)));
}

/** `*` is any code, and `?` any letter. No list is no filter. */
export function matchesCode(patterns: readonly string[] | undefined, code: string): boolean {
  const letters = code.toUpperCase();
  const fits = (pattern: string) => [...pattern].every((letter, at) => letter === '?' || letter === letters[at]);
  return !patterns || patterns.some((pattern) => pattern === '*' || fits(pattern));
}

/** Whether all of `inner` lies in `outer`. */
const placeCovers = (outer: string, inner: string): boolean =>
  placesOverlap(outer, inner) && fineness(outer) <= fineness(inner);

/** The nation, a state, a county, or a part of one. */
const fineness = (code: string): number =>
  code.endsWith('00000') ? 0 : code.endsWith('000') ? 1 : code.startsWith('0') ? 2 : 3;

export const locationsCover = (outer: readonly string[], inner: readonly string[]): boolean =>
  inner.every((place) => outer.some((each) => placeCovers(each, place)));

/** The ground that two lists share: of each two codes that overlap, the smaller place. */
export function sharedPlaces(locations: readonly string[], wanted: readonly string[]): string[] {
  const smaller = (location: string) =>
    wanted
      .filter((place) => placesOverlap(location, place))
      .map((place) => (placeCovers(place, location) ? location : place));
  return [...new Set(locations.flatMap(smaller))];
}
