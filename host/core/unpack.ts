// Reads a binary as ./generated holds it: deflated, which more than halves a bundle, and then in base64.

// Not 'fflate/browser', which the 32-bit package's Node 20.11 takes for CommonJS.
import { inflateSync } from 'fflate';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** An AudioWorklet has no `atob`. */
function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const values = new Uint8Array(128);
  for (let i = 0; i < BASE64.length; i++) values[BASE64.charCodeAt(i)] = i;
  const bytes = new Uint8Array((3 * text.length) / 4 - (text.endsWith('==') ? 2 : text.endsWith('=') ? 1 : 0));
  for (let from = 0, to = 0; from < text.length; ) {
    let word = 0;
    for (const end = from + 4; from < end; from++) word = (word << 6) | (values[text.charCodeAt(from)] as number);
    bytes[to++] = word >> 16;
    bytes[to++] = word >> 8;
    bytes[to++] = word;
  }
  return bytes;
}

export const unpack = (text: string): Uint8Array<ArrayBuffer> => inflateSync(fromBase64(text));
