// Which of each carrier's cells would broadcast an alert: every one whose range touches the area, since the whole
// area must be reached (47 CFR 10.450). Only those are kept, so a list of the whole world fits in memory.

import { TocsinError } from '../../errors.js';
import { type Cell, RADIOS } from './cells.js';
import type { Target } from './target.js';

/** About the furthest that a cell can serve. Crowd-sourced lists have ranges that span a continent. */
const MAX_RANGE_M = 100_000;
const MAX_BROADCASTING = 10_000_000;
const MAX_CARRIERS = 2000;

/** The numbers of one cell in a block. */
const [LAT, LON, RANGE_M, ID, AREA_AND_RADIO, STRIDE] = [0, 1, 2, 3, 4, 5];
const BLOCK_CELLS = 1024;
const CDMA = RADIOS.indexOf('CDMA');

const NAMES: Record<string, string> = {
  '310-120': 'Sprint',
  '310-260': 'T-Mobile',
  '310-410': 'AT&T',
  '311-480': 'Verizon',
  '311-580': 'UScellular',
  '313-100': 'FirstNet',
};

export interface Site {
  radio: string | null;
  area: number | null;
  cell: number | null;
  /** Its longitude is unwrapped. */
  lat: number;
  lon: number;
  rangeM: number;
}

function codeOf({ mcc, net, radio }: Cell): string {
  if (mcc < 0 && net < 0) return 'unknown';
  // CDMA has a system number there, which is no network code. North America's codes have three digits.
  const network = radio === CDMA ? `CDMA-${net}` : String(net).padStart(Math.floor(mcc / 100) === 3 ? 3 : 2, '0');
  return `${mcc < 0 ? '?' : mcc}-${net < 0 ? '?' : network}`;
}

export class Carrier {
  readonly name: string | null;
  /** How many of its cells would broadcast. */
  count = 0;
  readonly #blocks: Float64Array[] = [];

  /** The `code` is the country's and the network's, such as 310-260. */
  constructor(readonly code: string) {
    this.name = NAMES[code] ?? null;
  }

  add({ lat, cell, area, radio }: Cell, lon: number, rangeM: number): void {
    const at = (this.count++ % BLOCK_CELLS) * STRIDE;
    if (!at) this.#blocks.push(new Float64Array(BLOCK_CELLS * STRIDE));
    const block = this.#blocks.at(-1) as Float64Array;
    block[at + LAT] = lat;
    block[at + LON] = lon;
    block[at + RANGE_M] = rangeM;
    block[at + ID] = cell;
    block[at + AREA_AND_RADIO] = (area >= 0 && area < 2 ** 32 ? Math.floor(area) + 1 : 0) * RADIOS.length + radio;
  }

  eachDisc(visit: (lat: number, lon: number, rangeM: number) => void): void {
    for (const [index, block] of this.#blocks.entries()) {
      const end = Math.min(BLOCK_CELLS, this.count - index * BLOCK_CELLS) * STRIDE;
      for (let at = 0; at < end; at += STRIDE)
        visit(block[at + LAT] as number, block[at + LON] as number, block[at + RANGE_M] as number);
    }
  }

  site(index: number): Site {
    const block = this.#blocks[Math.floor(index / BLOCK_CELLS)];
    const field = (offset: number): number => block?.[(index % BLOCK_CELLS) * STRIDE + offset] ?? 0;
    const area = Math.floor(field(AREA_AND_RADIO) / RADIOS.length) - 1;
    return {
      radio: RADIOS[field(AREA_AND_RADIO) % RADIOS.length] || null,
      area: area >= 0 ? area : null,
      cell: field(ID) >= 0 ? field(ID) : null,
      lat: field(LAT),
      lon: field(LON),
      rangeM: field(RANGE_M),
    };
  }
}

export class Carriers {
  /** How many cells were offered. */
  listed = 0;
  broadcasting = 0;
  #cut = 0;
  #rangeless = 0;
  readonly #byKey = new Map<number, Carrier>();

  constructor(readonly target: Target) {}

  /** Those with a cell near the area, the one with the most broadcasting cells first. */
  get all(): Carrier[] {
    return [...this.#byKey.values()].sort((a, b) => b.count - a.count || a.code.localeCompare(b.code));
  }

  get warnings(): string[] {
    return [
      this.#cut && `the range of ${this.#cut} of the broadcasting cells is over 100 km, and is taken as 100 km`,
      this.#rangeless &&
        `the list has no range for ${this.#rangeless} of the broadcasting cells, so they reach nothing`,
      this.listed &&
        !this.#byKey.size &&
        'no cell is within 100 km of the area: check that the list covers it, and that longitudes west are negative',
    ].flatMap((warning) => warning || []);
  }

  take(cell: Cell): void {
    this.listed++;
    const lon = this.target.unwrap(cell.lon);
    if (!this.target.isNear(cell.lat, lon, MAX_RANGE_M)) return;
    const key = (((cell.mcc + 1) << 17) | (cell.net + 1)) * 2 + Number(cell.radio === CDMA && cell.net >= 0);
    let carrier = this.#byKey.get(key);
    if (!carrier) {
      carrier = new Carrier(codeOf(cell));
      if (this.#byKey.set(key, carrier).size > MAX_CARRIERS)
        throw new TocsinError(`It has over ${MAX_CARRIERS} networks near the area. Check its mcc and net columns.`);
    }
    const rangeM = Math.min(cell.rangeM, MAX_RANGE_M);
    if (!this.target.touches(cell.lat, lon, rangeM)) return;
    if (++this.broadcasting > MAX_BROADCASTING)
      throw new TocsinError('Over 10 million cells would broadcast. Give one carrier or one region at a time.');
    if (rangeM < cell.rangeM) this.#cut++;
    if (!rangeM) this.#rangeless++;
    carrier.add(cell, lon, rangeM);
  }
}
