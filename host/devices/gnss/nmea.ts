// Fixes from NMEA 0183 sentences: "$", a talker, a type, fields, "*", and the XOR of all between, in hex.
//
//   GGA  1 time  2-3 latitude  4-5 longitude  6 quality  7 satellites  8 HDOP
//   RMC  1 time  2 A or V  3-4 latitude  5-6 longitude  12 mode
//   GSA  16 HDOP
//   GST  6-7 one-sigma errors of latitude and longitude, in meters

import type { LatLon } from '../../core/geofence.js';
import type { PositionFix } from './gnss.js';

/** For a receiver that does not say. It is too coarse for the WEA receiver to hold back an alert. */
export const UNKNOWN_ACCURACY_M = 200;
/** Meters for each unit of HDOP, at about 95%, as gpsd reckons. */
const RANGE_ERROR_M = { plain: 19, differential: 4.75 };
/** What an earlier sentence said is used for this many more positions. */
const POSITIONS_REMEMBERED = 4;
const SENTENCE = /\$([A-Z]{2}(GGA|RMC|GSA|GST),[ -#%-)+-~]*)\*([\da-fA-F]{2})/;

function degrees(value = '', side = '', sides: string, limit: number): number {
  const [, whole, minutes] = /^(\d{1,3})([0-5]\d(?:\.\d*)?)$/.exec(value) ?? [];
  const size = Number(whole) + Number(minutes) / 60;
  return size <= limit && side.length === 1 ? size * ([1, -1][sides.indexOf(side)] ?? Number.NaN) : Number.NaN;
}

function positionOf([lat, northSouth, lon, eastWest]: string[]): LatLon | undefined {
  const position: LatLon = [degrees(lat, northSouth, 'NS', 90), degrees(lon, eastWest, 'EW', 180)];
  return position.every(Number.isFinite) ? position : undefined;
}

const positive = (value: unknown): number | undefined =>
  Number(value) > 0 && Number(value) < 1e7 ? Number(value) : undefined;

/** Pure. */
export class NmeaReader {
  #positions = 0;
  readonly #recent = new Map<string, { value: number | undefined; at: number }>();

  /** Gives a fix for a sentence that holds a measured position and the right checksum. */
  read(line: string): PositionFix | undefined {
    const [, body = '', type, checksum = ''] = SENTENCE.exec(line) ?? [];
    if (Buffer.from(body).reduce((sum, byte) => sum ^ byte, 0) !== Number.parseInt(checksum, 16)) return undefined;
    const fields = body.split(',');
    if (type === 'GSA') this.#note(type, positive(fields[16]));
    if (type === 'GST') this.#note(type, positive(2 * Math.hypot(Number(fields[6]), Number(fields[7]))));
    if (type === 'GGA') {
      this.#positions++;
      this.#note(type, 1);
      // Quality 6 to 8 is dead reckoning, typed in, or simulated.
      if (!/^[1-59]$/.test(fields[6] ?? '')) return undefined;
      return this.#fix(fields.slice(2), positive(fields[8]), fields[6] === '2');
    }
    if (type !== 'RMC') return undefined;
    this.#positions++;
    // GGA says more, so RMC is used only from a receiver that sends none.
    if (this.#recall('GGA') || fields[2] !== 'A' || /[EMSN]/.test(fields[12] ?? '')) return undefined;
    return this.#fix(fields.slice(3), undefined, fields[12] === 'D');
  }

  #fix(fields: string[], hdop: number | undefined, differential: boolean): PositionFix | undefined {
    const position = positionOf(fields);
    const dilution = hdop ?? this.#recall('GSA');
    const estimateM = dilution && dilution * RANGE_ERROR_M[differential ? 'differential' : 'plain'];
    return position && { position, accuracyM: this.#recall('GST') ?? estimateM ?? UNKNOWN_ACCURACY_M };
  }

  #note(type: string, value: number | undefined): void {
    this.#recent.set(type, { value, at: this.#positions });
  }

  #recall(type: string): number | undefined {
    const noted = this.#recent.get(type);
    return noted && this.#positions - noted.at <= POSITIONS_REMEMBERED ? noted.value : undefined;
  }
}
