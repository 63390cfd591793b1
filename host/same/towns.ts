// The towns of the US and its territories, from GeoNames (CC BY 4.0). The table is large, so load it only to use it.

import { TOWNS } from './generated/towns.js';

export interface Town {
  name: string;
  /** SSCCC. A town may reach into others. */
  county: string;
  /** 0 where it is not known. */
  population: number;
  lat: number;
  lon: number;
}

/** The largest first. */
export const allTowns = (): Town[] =>
  TOWNS.split('\n').map((line) => {
    const [name = '', population, lat, lon] = line.slice(5).split(':');
    return { name, county: line.slice(0, 5), population: Number(population), lat: Number(lat), lon: Number(lon) };
  });

/** The largest first. */
export const townsWithin = ({
  south,
  west,
  north,
  east,
}: Record<'south' | 'west' | 'north' | 'east', number>): Town[] =>
  allTowns().filter(({ lat, lon }) => lat >= south && lat <= north && lon >= west && lon <= east);
