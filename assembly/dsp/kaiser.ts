// The Kaiser-windowed sinc, from which every filter in the core is cut.

/** The modified Bessel function I0, by its power series. */
function bessel(x: f64): f64 {
  let sum: f64 = 1;
  let term: f64 = 1;
  for (let k = 1; term > 1e-12 * sum; k++) {
    const factor = x / f64(2 * k);
    term *= factor * factor;
    sum += term;
  }
  return sum;
}

/** The window at `position`, which runs from -1 to 1. A larger `beta` trades a wider transition for less leakage. */
export function kaiser(position: f64, beta: f64): f64 {
  return abs(position) > 1 ? 0 : bessel(beta * sqrt(1 - position * position)) / bessel(beta);
}

/** The ideal low-pass response, `at` samples from its center. `cutoff` is in cycles a sample. */
export function lowPass(at: f64, cutoff: f64): f64 {
  return at === 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * at) / (Math.PI * at);
}
