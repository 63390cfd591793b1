// Stands in for @assemblyscript/loader in a bundle for browsers, by the `browser` field of package.json. The loader
// makes a TextDecoder as it is imported, and an AudioWorklet has none. The core passes no strings and has no imports,
// so the engine's own call does all that is needed.

export const instantiateSync = (module) => ({ instance: new WebAssembly.Instance(module) });
