// A 16-bit WAV file that grows. Audio is written before the sizes that claim it, so a kill leaves a valid file.
//
//   0 "RIFF"  4 size  8 "WAVEfmt "  16 16  20 PCM  22 channels  24 rate  28 bytes a second  32 bytes a frame  34 16
//   36 "data"  40 size

import * as fs from 'node:fs';
import { extname } from 'node:path';
import { interleave } from '../../audio/mixdown.js';
import { toInt16 } from '../../audio/stream.js';

const HEADER_BYTES = 44;
/** Many readers take the sizes as signed. */
const MAX_DATA_BYTES = 2_000_000_000;

interface Shape {
  sampleRateHz: number;
  channelCount: number;
}

function header({ sampleRateHz, channelCount }: Shape, dataBytes: number): Buffer {
  const bytes = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0............\x10\0data....', 'latin1');
  bytes.writeUInt32LE(HEADER_BYTES - 8 + dataBytes, 4);
  bytes.writeUInt16LE(channelCount, 22);
  bytes.writeUInt32LE(sampleRateHz, 24);
  bytes.writeUInt32LE(2 * channelCount * sampleRateHz, 28);
  bytes.writeUInt16LE(2 * channelCount, 32);
  bytes.writeUInt32LE(dataBytes, 40);
  return bytes;
}

export class GrowingWav {
  readonly #path: string;
  readonly #shape: Shape;
  #fd = -1;
  #dataBytes = 0;

  /** Throws the file system's error. */
  constructor(path: string, shape: Shape, replace: boolean) {
    this.#path = path;
    this.#shape = shape;
    try {
      this.#open(replace);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  append(channels: Float32Array[]): void {
    const samples = interleave(channels, this.#shape.channelCount);
    if (this.#dataBytes && this.#dataBytes + 2 * samples.length > MAX_DATA_BYTES) this.#startAnother();
    this.#write(new Uint8Array(toInt16(samples).buffer), HEADER_BYTES + this.#dataBytes);
    this.#dataBytes += 2 * samples.length;
    this.#write(header(this.#shape, this.#dataBytes), 0);
  }

  /** Throws unless the disk can take another second of audio. */
  checkRoom(): void {
    try {
      this.#write(
        new Uint8Array(2 * this.#shape.channelCount * this.#shape.sampleRateHz),
        HEADER_BYTES + this.#dataBytes,
      );
    } finally {
      this.#trim();
    }
  }

  close(): void {
    const fd = this.#fd;
    this.#fd = -1;
    if (fd >= 0) fs.close(fd, () => {});
  }

  #open(replace: boolean): void {
    const { O_RDWR, O_CREAT, O_TRUNC, O_NONBLOCK } = fs.constants;
    this.#fd = fs.openSync(this.#path, O_RDWR | O_CREAT | O_NONBLOCK | (replace ? O_TRUNC : 0));
    const { size } = fs.fstatSync(this.#fd);
    this.#dataBytes = Math.max(0, size - HEADER_BYTES - (size % (2 * this.#shape.channelCount)));
    if (size && !this.#canContinue(size)) {
      this.#startAnother();
      return;
    }
    this.#write(header(this.#shape, this.#dataBytes), 0);
    this.#trim();
  }

  #canContinue(size: number): boolean {
    const found = Buffer.alloc(HEADER_BYTES);
    fs.readSync(this.#fd, found, 0, HEADER_BYTES, 0);
    // Sizes that do not agree mean that an editor has put a chunk after the audio.
    return size <= MAX_DATA_BYTES && found.equals(header(this.#shape, found.readUInt32LE(40) % 2 ** 31));
  }

  /** Renames air.wav to air.1.wav, or the next number that is free. */
  #startAnother(): void {
    const extension = extname(this.#path);
    const numbered = (number: number) => `${this.#path.slice(0, -extension.length || undefined)}.${number}${extension}`;
    let number = 1;
    while (fs.existsSync(numbered(number))) number++;
    this.close();
    fs.renameSync(this.#path, numbered(number));
    this.#open(false);
  }

  #trim(): void {
    if (fs.fstatSync(this.#fd).isFile()) fs.ftruncateSync(this.#fd, HEADER_BYTES + this.#dataBytes);
  }

  #write(bytes: Uint8Array, position: number): void {
    for (let at = 0; at < bytes.length; ) at += fs.writeSync(this.#fd, bytes, at, bytes.length - at, position + at);
  }
}
