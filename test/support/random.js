// Seeded random numbers, so that a failure can be repeated.

export class Random {
  #state;

  constructor(seed) {
    this.#state = seed | 0;
  }

  /** Uniform from 0 up to 1: a Weyl sequence through an integer hash. */
  next() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  }

  between(low, high) {
    return low + (high - low) * this.next();
  }

  /** A whole number from 0 to `limit` - 1. */
  below(limit) {
    return Math.floor(limit * this.next());
  }

  oneOf(choices) {
    return choices[this.below(choices.length)];
  }

  /** Normal with unit variance, by Marsaglia's polar method. */
  normal() {
    for (;;) {
      const x = this.between(-1, 1);
      const radius = x * x + this.between(-1, 1) ** 2;
      if (radius > 0 && radius < 1) return x * Math.sqrt((-2 * Math.log(radius)) / radius);
    }
  }
}
