/** For text that opens with an ASCII character, so that a zero byte gives UTF-16 away even with no byte-order mark. */
export function encodingOf([first, second]: Uint8Array): string {
  return first === 0xff || second === 0 ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}
