// The test-signal generator, as host/core/generator.ts calls it. Each function works on a run of floats that the host
// has laid out above `heapStart`, so the core allocates nothing. Frequencies are in cycles a sample.

export { writeBurst } from './burst';
export { startCarrier, transmit } from './carrier';
export { fade } from './fading';
export { addNoise, normal, seed, uniform } from './random';
export { add, addPulses, addSine, energy, filter, limit, peak, toInt16 } from './samples';

export function heapStart(): usize {
  return __heap_base;
}
