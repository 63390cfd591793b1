// The two usual slips in a typed position, told by where the United States lies.

/** South, north, west and east, in degrees, with room for the coastal waters. */
const BOXES = [
  [24, 50, -126, -66], // the 48 states
  [51, 72, -180, -129], // Alaska
  [51, 54, 172, 180], // the western Aleutians
  [18, 23, -161, -154], // Hawaii
  [17, 19, -68, -64], // Puerto Rico and the Virgin Islands
  [13, 21, 144, 147], // Guam and the Northern Marianas
  [-15, -11, -172, -168], // American Samoa
] as const;

const isNear = (lat: number, lon: number): boolean =>
  BOXES.some(([south, north, west, east]) => lat >= south && lat <= north && lon >= west && lon <= east);

/** What would bring a position that lies abroad into the country: a minus sign, or its two numbers changing places. */
export function slipIn([lat, lon]: readonly [number, number]): 'sign' | 'order' | undefined {
  if (isNear(lat, lon)) return undefined;
  if (lon > 0 && (isNear(lat, -lon) || isNear(-lat, -lon))) return 'sign';
  return isNear(lon, lat) ? 'order' : undefined;
}
