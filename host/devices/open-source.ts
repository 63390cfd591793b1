// A file or a pipe as a source of bytes.

import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { ByteSource } from '../audio/byte-source.js';
import { TocsinError } from '../errors.js';

// Importing node:fs as a module would load its streams and promises too, at every start.
const require = createRequire(import.meta.url);
const fs: typeof import('node:fs') = require('node:fs');

const PIPE_BYTES = 1 << 16;

const REASONS: Record<string, string> = {
  ENOENT: 'There is no such file. Check the path.',
  ENOTDIR: 'There is no such file. Check the path.',
  EACCES: 'Permission to read it was denied. Check its owner and mode.',
  EISDIR: 'It is a folder. Name the files in it.',
};

function unreadable(error: unknown): TocsinError {
  if (error instanceof TocsinError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new TocsinError(REASONS[code] ?? `It could not be read (${message}).`);
}

/** Reads synchronously, which costs least. */
function fileSource(fd: number, sizeBytes: number | undefined): ByteSource {
  return {
    sizeBytes,
    read(target) {
      try {
        return fs.readSync(fd, target, 0, target.length, null);
      } catch (error) {
        throw unreadable(error);
      }
    },
    close() {
      if (fd !== 0) fs.closeSync(fd);
    },
  };
}

/** Hands on whatever has arrived, and never blocks the event loop while the writer is silent. */
function pipeSource(fd: number, signal?: AbortSignal): ByteSource {
  const buffer = new Uint8Array(PIPE_BYTES);
  let unread = buffer.subarray(0, 0);
  let ended = false;
  let writerIsAhead = false;
  let failure: Error | undefined;
  let wake = () => {};
  const callback = (count: number) => {
    unread = buffer.subarray(0, count);
    wake();
    return false;
  };
  const options = { fd, readable: true, writable: false, onread: { buffer, callback } };
  const socket: Socket = new (require('node:net').Socket)(options);
  const end = (error?: Error) => {
    ended = true;
    failure ??= error;
    wake();
  };
  const stop = () => end();
  socket.on('end', stop).on('error', end);
  signal?.addEventListener('abort', stop);
  const wait = async (target: Uint8Array): Promise<number> => {
    if (!unread.length && !ended) {
      socket.resume();
      await new Promise<void>((resolve) => (wake = resolve));
    }
    if (failure) throw unreadable(failure);
    const part = unread.subarray(0, target.length);
    target.set(part);
    unread = unread.subarray(part.length);
    writerIsAhead = part.length >= PIPE_BYTES / 2;
    return part.length;
  };
  return {
    read(target) {
      // The socket has made the descriptor non-blocking. While the pipe is full, reading it directly spares the event loop.
      if (!writerIsAhead || unread.length || ended || process.platform === 'win32') return wait(target);
      let filled = 0;
      try {
        while (writerIsAhead && target.length - filled >= PIPE_BYTES) {
          const count = fs.readSync(fd, target, filled, target.length - filled, null);
          writerIsAhead = count >= PIPE_BYTES / 2;
          filled += count;
        }
      } catch {
        // The pipe is empty. Any other fault comes up again in the socket.
      }
      return filled || wait(target);
    },
    close() {
      signal?.removeEventListener('abort', stop);
      socket.destroy();
    },
  };
}

/** Loading node:tty takes milliseconds, and a file, a pipe or the null device needs none of it. */
export function isTerminal(fd: number): boolean {
  const stats = fs.fstatSync(fd);
  if (!stats.isCharacterDevice()) return false;
  return stats.rdev !== fs.statSync('/dev/null', { throwIfNoEntry: false })?.rdev && require('node:tty').isatty(fd);
}

/** Opens a path, or a descriptor such as 0 for standard input. Aborting `signal` ends a wait on a silent pipe. */
export function openSource(file: string | number, signal?: AbortSignal): ByteSource {
  try {
    // Opening a named pipe would otherwise block until it has a writer, deaf to Ctrl-C.
    const named = typeof file === 'string' && process.platform === 'linux' && fs.statSync(file).isFIFO();
    const flags = fs.constants.O_RDONLY | (named ? fs.constants.O_NONBLOCK : 0);
    const fd = typeof file === 'number' ? file : fs.openSync(file, flags);
    const stats = fs.fstatSync(fd);
    if (stats.isFIFO() || stats.isSocket()) return pipeSource(fd, signal);
    if (isTerminal(fd)) {
      if (fd !== file) fs.closeSync(fd);
      throw new TocsinError('It is a terminal or a serial port. Name an audio file, or pipe audio in.');
    }
    const path = typeof file === 'string' ? file : undefined;
    return { path, ...fileSource(fd, stats.isFile() ? stats.size : undefined) };
  } catch (error) {
    throw unreadable(error);
  }
}
