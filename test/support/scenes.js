// Tests that mostly wait on real stations, and so run side by side.

import { startStation } from './live-station.js';
import { needs } from './needs.js';

/** `keep(thing)` returns it, and stops it when the file's tests have ended. `start` keeps a station. */
export function scenes(test) {
  const running = [];
  test.after(() => Promise.all(running.map((thing) => thing.stop())));
  const keep = (thing) => {
    running.push(thing);
    return thing;
  };
  function scene(name, wanted, play) {
    const register = needs(test, ...wanted);
    const failure = register === test && play().catch((error) => error);
    register(name, async () => {
      if (await failure) throw await failure;
    });
  }
  return { scene, keep, start: (...args) => keep(startStation(...args)) };
}
