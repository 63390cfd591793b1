// The buffer that the modulator and the tone generator write into.

const BLOCK_SAMPLES = 4096;

/** Both write four samples at a time, so there is room to run over. */
export const BLOCK = memory.data((BLOCK_SAMPLES + 4) * 4, 16);

export function blockStart(): usize {
  return BLOCK;
}

export function blockSamples(): i32 {
  return BLOCK_SAMPLES;
}
