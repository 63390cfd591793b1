// Puts a module's builds into source code, in the form that host/core/unpack.ts reads.

import { deflateRawSync } from 'node:zlib';

/** The text of host/core/generated/NAME.ts. A build is unpacked only when it is asked for. */
export function embedBinaries(/** @type {Record<string, Uint8Array>} */ builds) {
  const getters = Object.entries(builds).map(
    ([build, bytes]) =>
      `  get ${build}() { return unpack('${deflateRawSync(bytes, { level: 9 }).toString('base64')}'); },\n`,
  );
  return `import { unpack } from '../unpack.js';\n\nexport const binaries = {\n${getters.join('')}};\n`;
}
