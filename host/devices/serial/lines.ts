// Cuts text from a port or a socket into lines, in bounded memory.

const MAX_LINE_LENGTH = 8192;

export const latin1 = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');

export class LineSplitter {
  /** The line that has not ended yet. */
  rest = '';
  #afterCr = false;

  /** CR, LF and CR LF each end a line. An endless line keeps only its end, since a frame may follow noise. */
  push(bytes: Uint8Array): string[] {
    if (!bytes.length) return [];
    const text = latin1(bytes);
    const lines = (this.rest + (this.#afterCr ? text.replace(/^\n/, '') : text))
      .split(/\r\n?|\n/)
      .map((line) => line.slice(-MAX_LINE_LENGTH));
    this.#afterCr = text.endsWith('\r');
    this.rest = lines.pop() ?? '';
    return lines;
  }

  /** Ends the unfinished line, and returns it. */
  takeRest(): string {
    const { rest } = this;
    this.rest = '';
    return rest;
  }
}
