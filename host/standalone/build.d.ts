// What scripts/build-standalone.js provides.

declare const TOCSIN_VERSION: string;

declare module '*.svg' {
  const dataUrl: string;
  export default dataUrl;
}
