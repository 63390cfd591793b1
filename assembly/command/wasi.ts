// Arguments, the standard streams and the clock, through WASI preview 1.

import {
  args_get,
  args_sizes_get,
  clock_time_get,
  fd_read,
  fd_write,
  poll_oneoff,
  proc_exit,
} from './wasi_snapshot_preview1';

const INPUT = 0;
export const OUTPUT = 1;
export const ERRORS = 2;
const AGAIN = 6;
const INTERRUPTED = 27;
const MONOTONIC = 1;
const PROCESS_CPU_TIME = 2;
const NAP_NANOSECONDS = 2_000_000;

/** Holds what a call takes or gives by address. */
const EXCHANGE = memory.data(96, 8);
const LINE = memory.data(512);

export function readArguments(): StaticArray<string> {
  args_sizes_get(EXCHANGE, EXCHANGE + 4);
  const words = new StaticArray<string>(max(0, load<i32>(EXCHANGE) - 1));
  const addresses = heap.alloc(4 * load<u32>(EXCHANGE));
  const bytes = load<u32>(EXCHANGE, 4);
  args_get(addresses, heap.alloc(bytes));
  for (let i = 0; i < words.length; i++) {
    words[i] = String.UTF8.decodeUnsafe(load<usize>(addresses + 4 * i, 4), bytes, true);
  }
  return words;
}

/** CPU time, or the wall clock in an engine that refuses to tell it. */
export function nowSeconds(): f64 {
  if (clock_time_get(PROCESS_CPU_TIME, 1000, EXCHANGE)) clock_time_get(MONOTONIC, 1000, EXCHANGE);
  return f64(load<u64>(EXCHANGE)) / 1e9;
}

/** A subscription to a clock has its number at byte 16, and the time to wait at byte 24. */
function nap(): void {
  memory.fill(EXCHANGE, 0, 48);
  store<u32>(EXCHANGE, MONOTONIC, 16);
  store<u64>(EXCHANGE, NAP_NANOSECONDS, 24);
  poll_oneoff(EXCHANGE, EXCHANGE + 48, 1, EXCHANGE + 80);
}

/** Returns how many bytes were moved, or -1. An engine may hand over a stream that does not wait, so this does. */
function transfer(stream: i32, address: usize, bytes: i32): i32 {
  while (true) {
    store<usize>(EXCHANGE, address);
    store<i32>(EXCHANGE, bytes, 4);
    const error =
      stream === INPUT ? fd_read(stream, EXCHANGE, 1, EXCHANGE + 8) : fd_write(stream, EXCHANGE, 1, EXCHANGE + 8);
    if (error !== AGAIN && error !== INTERRUPTED) return error ? -1 : load<i32>(EXCHANGE, 8);
    nap();
  }
}

/** Returns 0 at the end of the input. */
export function read(address: usize, bytes: i32): i32 {
  const count = transfer(INPUT, address, bytes);
  if (count < 0) fail(1, 'Standard input cannot be read.');
  return count;
}

function sendLine(stream: i32, length: i32): void {
  store<u8>(LINE + length, 10);
  for (let done = 0; done <= length; ) {
    const count = transfer(stream, LINE + done, length + 1 - done);
    if (count < 0) proc_exit(1);
    done += count;
  }
}

/** Neither this nor `writeLine` allocates, since nothing is ever freed. */
export function writeBytes(stream: i32, address: usize, length: i32): void {
  memory.copy(LINE, address, length);
  sendLine(stream, length);
}

/** `text` is ASCII. */
export function writeLine(stream: i32, text: string): void {
  for (let i = 0; i < text.length; i++) store<u8>(LINE + i, text.charCodeAt(i));
  sendLine(stream, text.length);
}

export function fail(status: i32, message: string): void {
  writeLine(ERRORS, message);
  proc_exit(status);
}
