// Reads cell sites in OpenCelliD's CSV layout, a piece at a time:
//
//   radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal
//
// A download has tens of millions of rows, so numbers are taken straight from the bytes, where a CSV library would
// make a string of every field. Whatever a spreadsheet has made of a number takes a slower path.

import { quote } from '../../cap/limits.js';
import { TocsinError } from '../../errors.js';

export const RADIOS = ['', 'GSM', 'UMTS', 'LTE', 'NR', 'CDMA', 'NBIOT'];

/** A code or number that the list leaves out is -1. */
export interface Cell {
  /** An index into RADIOS. */
  radio: number;
  mcc: number;
  net: number;
  area: number;
  cell: number;
  lat: number;
  lon: number;
  /** 0 if the list leaves it out. */
  rangeM: number;
}

/** Matched in small letters, with nothing between the words. */
const HEADINGS = {
  radio: /^(radio|radiotype|technology)$/,
  mcc: /^mcc$/,
  net: /^(net|mnc)$/,
  area: /^(area|lac|tac)$/,
  cell: /^(cell|cellid|cid)$/,
  lon: /^(lon|lng|long|longitude)(deg(rees)?)?$/,
  lat: /^(lat|latitude)(deg(rees)?)?$/,
  range: /^(range|radius)(m|met(re|er)s|km)?$/,
};
type Columns = Record<keyof typeof HEADINGS, number>;
const HEADLESS: Columns = { radio: 0, mcc: 1, net: 2, area: 3, cell: 4, lon: 6, lat: 7, range: 8 };
const HEADLESS_FIELDS = 14;

const [LF, CR, SPACE, QUOTE, MINUS, POINT, ZERO] = [10, 13, 32, 34, 45, 46, 48];
const MAX_FIELDS = 256;
const MAX_ROW_BYTES = 1 << 16;
/** Titles and notes may stand above the header. */
const MAX_HEADER_ROW = 30;
/** So many faults with no sound row among them mean that it is some other file. */
const MAX_FIRST_FAULTS = 100;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => 10 ** power);
const NOT_CELLS =
  'It is no list of cells. Give CSV as OpenCelliD does, or with a header that names lat, lon, range, mcc and net.';

const unquoted = (text: string): string => text.replace(/^[\s"'=]+|(?<![\s"])[\s"]+$/g, '');
const keyOf = (heading: string): string => heading.toLowerCase().replace(/[^a-z]/g, '');
const radioOf = (text: string): number => Math.max(RADIOS.indexOf(keyOf(text).toUpperCase()), 0);

function columnsOf(fields: readonly string[]): Columns | undefined {
  const keys = fields.map(keyOf);
  const found = Object.entries(HEADINGS).map(([name, pattern]) => [name, keys.findIndex((key) => pattern.test(key))]);
  const columns: Columns = Object.fromEntries(found);
  return Math.min(columns.lat, columns.lon, columns.range) >= 0 ? columns : undefined;
}

export class CellReader {
  /** How many rows were cells. */
  count = 0;
  #faults = 0;
  #firstFault = '';
  #line = 0;
  #columns: Columns | undefined;
  #delimiter = 0;
  #rangeUnitM = 1;
  #mostFields = MAX_FIELDS;
  /** The row in hand: field i runs from starts[i] up to the delimiter before starts[i + 1]. */
  #bytes: Buffer = Buffer.alloc(0);
  readonly #starts = new Int32Array(MAX_FIELDS + 1);
  #fields = 0;
  #unread: Buffer = Buffer.alloc(0);
  #store: Buffer = Buffer.alloc(0);
  readonly #radios = new Map<number, number>();
  readonly #cell: Cell = { radio: 0, mcc: 0, net: 0, area: 0, cell: 0, lat: 0, lon: 0, rangeM: 0 };

  /** `take` is given the same object each time. */
  constructor(private readonly take: (cell: Cell) => void) {}

  /** Takes UTF-8, or any encoding that agrees with ASCII. */
  push(piece: Uint8Array): void {
    // One buffer serves every piece: the collector lets dead ones pile up by tens of megabytes.
    const length = this.#unread.length + piece.length;
    if (this.#store.length < length) this.#store = Buffer.alloc(length + MAX_ROW_BYTES);
    this.#store.set(this.#unread);
    this.#store.set(piece, this.#unread.length);
    this.#bytes = this.#store.subarray(0, length);
    let at = 0;
    for (let end = this.#split(at); end >= 0; end = this.#split(at)) {
      if (this.#columns) this.#readRow(this.#columns);
      else if (this.#findLayout(this.#bytes.toString('utf8', at, end))) continue;
      this.#line++;
      at = end;
    }
    this.#unread = this.#bytes.subarray(at);
    if (this.#unread.length > MAX_ROW_BYTES) throw this.#unfinished();
  }

  /** Returns a warning, if rows were left out. */
  end(): string | undefined {
    this.push(Buffer.from('\n\n'));
    if (this.#unread.length > 1) throw this.#unfinished();
    if (!this.#columns) throw new TocsinError(NOT_CELLS);
    if (!this.#faults) return this.count ? undefined : 'it lists no cell';
    if (!this.count) throw this.#allFaulty();
    return `${this.#faults === 1 ? 'a row is' : `${this.#faults} rows are`} left out: ${this.#firstFault}`;
  }

  #unfinished(): TocsinError {
    return new TocsinError(this.#columns ? `Line ${this.#line + 1} has no end: check its quotation marks.` : NOT_CELLS);
  }

  #allFaulty(): TocsinError {
    return new TocsinError(`No row is a cell: ${this.#firstFault}.`);
  }

  /** Finds the fields of the row at `start`. Returns where the next row starts, or -1 if this one is not all here. */
  #split(start: number): number {
    const bytes = this.#bytes;
    const starts = this.#starts;
    const delimiter = this.#delimiter;
    let fields = 0;
    starts[0] = start;
    // The last byte waits, since a CR may have its LF in the next piece.
    for (let at = start; at < bytes.length - 1; at++) {
      const byte = bytes[at] as number;
      if (byte === delimiter) {
        if (fields < MAX_FIELDS - 1) starts[++fields] = at + 1;
      } else if (byte > QUOTE) {
        // Most bytes end here.
      } else if (byte === LF || byte === CR) {
        starts[++fields] = at + 1;
        this.#fields = fields;
        return at + (byte === CR && bytes[at + 1] === LF ? 2 : 1);
      } else if (byte === QUOTE && this.#columns && this.#opensQuote(at, starts[fields] as number)) {
        at = bytes.indexOf(QUOTE, at + 1);
        if (at < 0) break;
      }
    }
    return -1;
  }

  /** One in the middle of a field, as in 12" dish, is only a character. */
  #opensQuote(at: number, fieldStart: number): boolean {
    const before = this.#bytes[at - 1];
    return at === fieldStart || before === QUOTE || (before === SPACE && at === fieldStart + 1);
  }

  /** Returns whether the row is already a cell, and so must be read again. */
  #findLayout(row: string): boolean {
    for (const delimiter of ',;\t|') {
      const fields = row.split(delimiter);
      const named = columnsOf(fields);
      const isCell =
        fields.length > HEADLESS.range && (radioOf(fields[0] ?? '') || /^\W*\d{3}\b/.test(fields[1] ?? ''));
      if (!named && !isCell) continue;
      this.#columns = named ?? HEADLESS;
      this.#delimiter = delimiter.charCodeAt(0);
      this.#mostFields = named ? fields.length : HEADLESS_FIELDS;
      if (named && keyOf(fields[named.range] ?? '').endsWith('km')) this.#rangeUnitM = 1000;
      return !named;
    }
    if (this.#line >= MAX_HEADER_ROW) throw new TocsinError(NOT_CELLS);
    return false;
  }

  #text(column: number): string {
    if (column < 0 || column >= this.#fields) return '';
    return unquoted(this.#bytes.toString('utf8', this.#starts[column], (this.#starts[column + 1] as number) - 1));
  }

  /** `empty` stands for an empty field. Degrees have a decimal mark, and other numbers may have thousands. */
  #number(column: number, empty: number, isDegrees = false): number {
    if (column < 0) return empty;
    if (column >= this.#fields) return Number.NaN;
    const bytes = this.#bytes;
    const end = (this.#starts[column + 1] as number) - 1;
    let at = this.#starts[column] as number;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0) at++;
    const isShort = at < end && end - at < POWERS_OF_TEN.length;
    let digits = 0;
    let decimals = 0;
    for (; isShort && at < end; at++) {
      const digit = (bytes[at] as number) - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (digit === POINT - ZERO && isDegrees && !decimals && at < end - 1) decimals = end - at - 1;
      else break;
    }
    if (isShort && at === end) return (sign * digits) / (POWERS_OF_TEN[decimals] as number);
    return this.#typedNumber(this.#text(column), empty, isDegrees);
  }

  #typedNumber(text: string, empty: number, isDegrees: boolean): number {
    if (!text) return empty;
    let plain = text.replace(/[−–]/, '-').replace('°', '');
    if (!isDegrees && /^\d{1,3}(\D\d{3})+(\D\d\d?)?$/.test(plain)) {
      // Whichever mark the latitude does not use for its decimals separates thousands.
      const hasDecimalComma = this.#text(this.#columns?.lat ?? -1).includes(',');
      plain = plain.replace(hasDecimalComma ? /[.\s'’]/g : /[,\s'’]/g, '');
    }
    return /^[-+\d.,e]+$/i.test(plain) ? Number(plain.replace(',', '.')) : Number.NaN;
  }

  #radio(column: number): number {
    if (column < 0 || column >= this.#fields) return 0;
    let hash = 0;
    for (let at = this.#starts[column] as number; at < (this.#starts[column + 1] as number) - 1; at++)
      hash = (hash * 131 + (this.#bytes[at] as number)) & 0xfffff;
    const radio = this.#radios.get(hash) ?? radioOf(this.#text(column));
    this.#radios.set(hash, radio);
    return radio;
  }

  #readRow(columns: Columns): void {
    const cell = this.#cell;
    cell.lat = this.#number(columns.lat, Number.NaN, true);
    cell.lon = this.#number(columns.lon, Number.NaN, true);
    cell.rangeM = this.#number(columns.range, 0) * this.#rangeUnitM;
    cell.mcc = this.#number(columns.mcc, -1);
    cell.net = this.#number(columns.net, -1);
    const fault = this.#faultOf(cell, columns);
    if (fault) {
      this.#leaveOut(fault);
      return;
    }
    cell.radio = this.#radio(columns.radio);
    cell.area = this.#number(columns.area, -1);
    cell.cell = this.#number(columns.cell, -1);
    this.count++;
    this.take(cell);
  }

  #faultOf({ lat, lon, rangeM, mcc, net }: Cell, columns: Columns): string | undefined {
    // Decimal commas between commas would shift every column, to numbers that may look sound.
    for (let column = this.#mostFields; column < this.#fields; column++)
      if (this.#text(column))
        return 'more fields than there are columns, so put quotes round any that holds the separator';
    if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180))
      return `lat ${this.#quoted(columns.lat)} and lon ${this.#quoted(columns.lon)}, which must be decimal degrees`;
    if (!(rangeM >= 0)) return `range ${this.#quoted(columns.range)}, which must be a number of meters`;
    if (Number.isInteger(mcc) && Number.isInteger(net) && mcc >= -1 && mcc < 1000 && net >= -1 && net < 1 << 16) return;
    return `mcc ${this.#quoted(columns.mcc)} and net ${this.#quoted(columns.net)}, which must be a network's codes`;
  }

  #quoted(column: number): string {
    return quote(this.#text(column), 20);
  }

  #leaveOut(fault: string): void {
    const fields = Array.from({ length: this.#fields }, (_, column) => this.#text(column));
    // Files that were joined repeat the header, and DOS tools end one with Ctrl-Z.
    if (fields.every((field) => !field || field === '\x1a') || fields[0]?.startsWith('#') || columnsOf(fields)) return;
    this.#firstFault ||= `line ${this.#line + 1} has ${fault}`;
    if (++this.#faults >= MAX_FIRST_FAULTS && !this.count) throw this.#allFaulty();
  }
}
