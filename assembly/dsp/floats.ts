// Arrays of f32, and the addresses that SIMD loads need.

export type Floats = StaticArray<f32>;

/** Nothing is ever freed, so new memory is zero already. Left untouched, it takes no RAM until it is used. */
export function zeros<T>(length: i32): StaticArray<T> {
  return changetype<StaticArray<T>>(__new(usize(length) * sizeof<T>(), idof<StaticArray<T>>()));
}

export function floats(length: i32): Floats {
  return zeros<f32>(length);
}

export function addressOf(array: Floats, index: i32): usize {
  return changetype<usize>(array) + (usize(index) << 2);
}

/** The same memory, from `index` on. It has no `length`, and none of an array's methods work on it. */
export function slice(array: Floats, index: i32): Floats {
  return changetype<Floats>(addressOf(array, index));
}

/** Sets the elements from `from` up to `to`, also of a slice. */
export function fill(array: Floats, value: f32, from: i32, to: i32): void {
  if (value === 0 && to > from) memory.fill(addressOf(array, from), 0, usize(to - from) << 2);
  else for (let i = from; i < to; i++) array[i] = value;
}

/** Copies `count` elements. The two ranges may overlap. */
export function copy(source: Floats, from: i32, target: Floats, to: i32, count: i32): void {
  memory.copy(addressOf(target, to), addressOf(source, from), usize(count) << 2);
}

/** Moves `count` elements from index `from` to the front. */
export function moveToFront(array: Floats, from: i32, count: i32): void {
  copy(array, from, array, 0, count);
}

function sumLanes(lanes: v128): f32 {
  return (
    f32x4.extract_lane(lanes, 0) +
    f32x4.extract_lane(lanes, 1) +
    (f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3))
  );
}

/** The dot product of the floats at two addresses. `count` is a multiple of 4. */
export function dot(a: usize, b: usize, count: i32): f32 {
  const bytes = usize(count) << 2;
  if (ASC_FEATURE_SIMD) {
    let lanes = f32x4.splat(0);
    let at: usize = 0;
    for (; at + 64 <= bytes; at += 64) {
      const x = a + at;
      const y = b + at;
      const low = f32x4.add(f32x4.mul(v128.load(x), v128.load(y)), f32x4.mul(v128.load(x, 16), v128.load(y, 16)));
      const high = f32x4.add(
        f32x4.mul(v128.load(x, 32), v128.load(y, 32)),
        f32x4.mul(v128.load(x, 48), v128.load(y, 48)),
      );
      lanes = f32x4.add(lanes, f32x4.add(low, high));
    }
    for (; at < bytes; at += 16) {
      lanes = f32x4.add(lanes, f32x4.mul(v128.load(a + at), v128.load(b + at)));
    }
    return sumLanes(lanes);
  }
  let sum: f32 = 0;
  for (let at: usize = 0; at < bytes; at += 4) sum += load<f32>(a + at) * load<f32>(b + at);
  return sum;
}

/** Multiplies the floats at two addresses, element by element. `count` is a multiple of 4. */
export function multiply(a: usize, b: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < usize(count) << 2; at += ASC_FEATURE_SIMD ? 16 : 4) {
    if (ASC_FEATURE_SIMD) v128.store(out + at, f32x4.mul(v128.load(a + at), v128.load(b + at)));
    else store<f32>(out + at, load<f32>(a + at) * load<f32>(b + at));
  }
}

/** The value that would stand at index `rank` if the first `count` elements were sorted. Reorders them. */
export function ranked(values: Floats, count: i32, rank: i32): f32 {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** Multiplies one element of a complex array by `cos` + j `sin`. */
export function rotate(re: Floats, im: Floats, at: i32, cos: f32, sin: f32): void {
  const turned = re[at] * cos - im[at] * sin;
  im[at] = re[at] * sin + im[at] * cos;
  re[at] = turned;
}
