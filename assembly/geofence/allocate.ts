const PAGE_BYTES: usize = 65536;

let top: usize = 0;

/** Zeroed memory, aligned for SIMD, that is never given back. */
export function allocate(bytes: usize): usize {
  const start = (max(top, __heap_base) + 15) & ~15;
  top = start + bytes;
  const missingPages = <i32>((top + PAGE_BYTES - 1) / PAGE_BYTES) - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) unreachable();
  return start;
}
