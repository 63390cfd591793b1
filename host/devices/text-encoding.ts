// Bytes to text as they arrive, for logs whose content is ASCII but for a pasted dash or an alert's own words.

import { decodeMixed } from '../cap/encoding.js';

/** A serial capture may open with a stray 00 or FF, so one byte is not enough to tell UTF-16. */
function wideEncodingOf([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  return (a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d) ? 'utf-16be' : undefined;
}

const UNFINISHED_UTF8 = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

/** UTF-16 if it opens so, and otherwise UTF-8 with any stray byte as Windows-1252. */
export class LogDecoder {
  #wide: TextDecoder | false | undefined;
  #rest = Buffer.alloc(0);

  /** Dropping zeros also reads UTF-32, and what PowerShell appends in UTF-16 to a file that began in UTF-8. */
  decode(bytes: Uint8Array): string {
    const encoding = this.#wide === undefined && wideEncodingOf(bytes);
    this.#wide ??= encoding ? new TextDecoder(encoding) : false;
    const text = this.#wide ? this.#wide.decode(bytes, { stream: true }) : this.#narrow(bytes);
    return text.replace(/[\0\ufeff]|ÿþ|þÿ/g, '');
  }

  #narrow(bytes: Uint8Array): string {
    const all = Buffer.concat([this.#rest, bytes]);
    const end = all.length - (UNFINISHED_UTF8.exec(all.subarray(-3).toString('latin1'))?.[0].length ?? 0);
    this.#rest = all.subarray(end);
    return decodeMixed(all.subarray(0, end));
  }
}
