// Turns firmware/ into dist/firmware, file for file, since Node 20 cannot run TypeScript. `npm run types` checks it.

import { readdirSync, rmSync } from 'node:fs';
import { whenChanged } from './stamp.js';

const FOLDER = 'dist/firmware';

export const buildFirmware = () =>
  whenChanged(`${FOLDER}/.stamp`, ['firmware', 'scripts/build-firmware.js'], async () => {
    const sources = readdirSync('firmware', { recursive: true }).filter((path) => path.endsWith('.ts'));
    rmSync(FOLDER, { recursive: true, force: true });
    const { build } = await import('esbuild');
    await build({ entryPoints: sources.map((path) => `firmware/${path}`), outdir: FOLDER, logLevel: 'warning' });
  });
