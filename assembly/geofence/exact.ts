// The exact sign of a sum of products of doubles.
//
// Every product is added, with no rounding, into one fixed-point number wide enough for them all (a Kulisch
// accumulator). Unlike floating-point expansions this cannot underflow, so it holds for every coordinate there is.

/** Bit 0 is 2^-2148, the square of the least double; factors under 2^11 end below bit 2,240. */
const LIMBS = 72;
/** One signed 64-bit cell for each 32 bits of the sum, so carries can wait until the end. */
const SUM = memory.data(LIMBS * 8, 8);
const LOW_32: u64 = 0xffffffff;

function addToLimb(limb: i32, amount: i64): void {
  const cell = SUM + <usize>limb * 8;
  store<i64>(cell, load<i64>(cell) + amount);
}

function addAtBit(bit: i32, value: u64, sign: i64): void {
  const low = (value & LOW_32) << (bit & 31);
  const high = (value >> 32) << (bit & 31);
  addToLimb(bit >> 5, sign * <i64>(low & LOW_32));
  addToLimb((bit >> 5) + 1, sign * <i64>((low >> 32) + (high & LOW_32)));
  addToLimb((bit >> 5) + 2, sign * <i64>(high >> 32));
}

function exponentField(value: f64): i32 {
  return <i32>(reinterpret<u64>(value) >> 52) & 0x7ff;
}

function significand(value: f64): u64 {
  const implied: u64 = exponentField(value) ? 1 : 0;
  return (reinterpret<u64>(value) & 0xfffffffffffff) | (implied << 52);
}

export function addProduct(a: f64, b: f64): void {
  if (a === 0 || b === 0) return;
  const sign: i64 = a < 0 === b < 0 ? 1 : -1;
  const bit = max(exponentField(a), 1) + max(exponentField(b), 1) - 2;
  const m = significand(a);
  const n = significand(b);
  addAtBit(bit, (m & LOW_32) * (n & LOW_32), sign);
  addAtBit(bit + 32, (m >> 32) * (n & LOW_32) + (m & LOW_32) * (n >> 32), sign);
  addAtBit(bit + 64, (m >> 32) * (n >> 32), sign);
}

/** The sign of the sum so far, which then starts again from zero. */
export function takeSign(): i32 {
  let carry: i64 = 0;
  let remainder: i64 = 0;
  for (let cell = SUM; cell < SUM + LIMBS * 8; cell += 8) {
    carry += load<i64>(cell);
    store<i64>(cell, 0);
    remainder |= carry & <i64>LOW_32;
    carry >>= 32;
  }
  return carry < 0 ? -1 : remainder ? 1 : 0;
}
