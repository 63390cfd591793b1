// A queue of bytes in a temporary file, for audio that a child has not yet taken. A file is decoded thousands of
// times faster than a player can play it, and the difference would not fit in memory.

import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** For all spools together. */
const MAX_BYTES = 1e9;
let totalBytes = 0;

export class Spool {
  #fd: number | undefined;
  #start = 0;
  #end = 0;

  get isEmpty(): boolean {
    return this.#start === this.#end;
  }

  /** Throws when there is no room. */
  push(bytes: Uint8Array): void {
    if (totalBytes + bytes.length > MAX_BYTES) throw new Error(`${MAX_BYTES / 1e9} GB is already waiting`);
    if (this.#fd === undefined) {
      const path = join(tmpdir(), `tocsin-${crypto.randomUUID()}`);
      this.#fd = fs.openSync(path, 'wx+', 0o600);
      // With no name, it is gone however the process ends.
      fs.unlinkSync(path);
    }
    fs.writeFileSync(this.#fd, bytes);
    this.#end += bytes.length;
    totalBytes += bytes.length;
  }

  /** Moves the oldest bytes into `target`, and returns the part that it filled. */
  shift(target: Uint8Array): Uint8Array {
    const wanted = Math.min(target.length, this.#end - this.#start);
    const count = this.#fd === undefined ? 0 : fs.readSync(this.#fd, target, 0, wanted, this.#start);
    this.#start += count;
    if (this.isEmpty) this.clear();
    return target.subarray(0, count);
  }

  clear(): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
    totalBytes -= this.#end;
    this.#fd = undefined;
    this.#start = this.#end = 0;
  }
}
