// Bytes to text, by the rules of XML 1.0 appendix F: a byte-order mark, else the first bytes, else the declaration.

import { quote, Refusal } from './limits.js';

export interface DecodedText {
  text: string;
  /** Set when the bytes contradict their label and a guess was made. */
  warning?: string;
}

const UTF8_RUN_OR_STRAY_BYTE =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,999})|[\x80-\xff]/g;

function decodeAs(label: string, bytes: Uint8Array): string {
  // Without `stream`, some Node releases read Windows-1252 as Latin-1 and lose its quotation marks and dashes.
  const decoder = new TextDecoder(label);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const code = view.getUint32(index * 4, littleEndian);
    return String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }).join('');
}

/** Byte by byte, so that one pasted quotation mark in a feed leaves the other alerts and their signatures whole. */
export function decodeMixed(bytes: Buffer): string {
  const windows1252 = decodeAs(
    'windows-1252',
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
  );
  return bytes
    .toString('latin1')
    .replace(UTF8_RUN_OR_STRAY_BYTE, (stray, run?: string) =>
      run ? Buffer.from(run, 'latin1').toString() : windows1252.charAt(stray.charCodeAt(0)),
    );
}

function declaredEncoding(bytes: Buffer): string {
  const label = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(bytes.toString('latin1', 0, 256))?.[1];
  // A declaration that can be read one byte to a character is not in UTF-16, whatever it says.
  if (!label || /^(utf-?(8|16|32)|unicode|ucs|(us-)?ascii)/i.test(label)) return 'utf-8';
  try {
    return new TextDecoder(label.replace(/^latin-1$/i, 'latin1')).encoding;
  } catch {
    throw new Refusal(`the encoding ${quote(label)} is not known; save the file as UTF-8`);
  }
}

export function decodeText(input: Uint8Array): DecodedText {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const [first, second, third, fourth] = bytes;
  if (first === 0 && second === 0) return { text: decodeUtf32(bytes, false) };
  if (third === 0 && fourth === 0) return { text: decodeUtf32(bytes, true) };
  if ((first === 0xfe && second === 0xff) || first === 0) return { text: decodeAs('utf-16be', bytes) };
  if ((first === 0xff && second === 0xfe) || second === 0) return { text: decodeAs('utf-16le', bytes) };
  const encoding = declaredEncoding(bytes);
  if (encoding !== 'utf-8') return { text: decodeAs(encoding, bytes) };
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch {
    return {
      text: decodeMixed(bytes),
      warning: 'some bytes are not UTF-8 and were read as Windows-1252; save the file as UTF-8 or declare its encoding',
    };
  }
}
