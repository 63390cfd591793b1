// The GSM default alphabet (3GPP TS 23.038) and its packing into septets.

export const CR = 0x0d;
const ESCAPE = 0x1b;

const BASIC =
  '@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !"#¤%&\'()*+,-./0123456789:;<=>?' +
  '¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà';

const ESCAPED = new Map([
  [0x0a, '\f'],
  [0x14, '^'],
  [0x28, '{'],
  [0x29, '}'],
  [0x2f, '\\'],
  [0x3c, '['],
  [0x3d, '~'],
  [0x3e, ']'],
  [0x40, '|'],
  [0x65, '€'],
]);

const CODES = new Map<string, number[]>();
for (const [code, character] of [...BASIC].entries()) if (code !== ESCAPE) CODES.set(character, [code]);
for (const [code, character] of ESCAPED) CODES.set(character, [ESCAPE, code]);

/** The one or two codes of a character, or undefined if the alphabet lacks it. */
export function gsmCodes(character: string): number[] | undefined {
  return CODES.get(character);
}

export function gsmText(codes: readonly number[]): string {
  let text = '';
  let escaped = false;
  for (const code of codes) {
    if (code === ESCAPE) text += escaped ? ' ' : '';
    else text += (escaped ? ESCAPED.get(code) : undefined) ?? BASIC[code] ?? '\ufffd';
    escaped = code === ESCAPE && !escaped;
  }
  return text;
}

/** With the bytes read as one little-endian number, septet i is bits 7i to 7i + 6. */
export function unpackSeptets(bytes: Uint8Array): number[] {
  return Array.from({ length: Math.floor((bytes.length * 8) / 7) }, (_, i) => {
    const at = (i * 7) >> 3;
    return (((bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8)) >> ((i * 7) & 7)) & 0x7f;
  });
}

export function packSeptets(septets: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(Math.ceil((septets.length * 7) / 8));
  for (const [i, septet] of septets.entries()) {
    const at = (i * 7) >> 3;
    const bits = (bytes[at] ?? 0) | (septet << ((i * 7) & 7));
    bytes[at] = bits;
    if (bits > 0xff) bytes[at + 1] = bits >> 8;
  }
  return bytes;
}
