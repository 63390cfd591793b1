#!/usr/bin/env node
// The `tocsin` command. A plain `decode` has a quick way in, since start-up is most of what it costs.
//
// scripts/build-entry.js joins this file and its imports into tocsin.cjs, which Node starts without its module loader.

import { startPlainDecode } from './decode/quick.js';

const [name, ...args] = process.argv.slice(2);

if (name !== 'decode' || !startPlainDecode(args)) import('./main.js');
