#!/usr/bin/env node
// The `tocsin` command. A plain `decode` has a quick way in, since start-up is most of what it costs.

import { createRequire } from 'node:module';

const [name, ...args] = process.argv.slice(2);
const quick = (): typeof import('./decode/quick.js') => createRequire(import.meta.url)('./decode/quick.cjs');

if (name !== 'decode' || !quick().startPlainDecode(args)) await import('./program.js');
