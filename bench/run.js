// Runs every bench/*.bench.js in turn, each in a process of its own.
// `npm run bench -- NAME` runs those whose name contains NAME; flags such as --plot are passed on.

import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const args = process.argv.slice(2);
const flags = args.filter((arg) => arg.startsWith('-'));
const names = args.filter((arg) => !flags.includes(arg));
const all = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith('.bench.js'))
  .map((file) => file.replace('.bench.js', ''));
const chosen = all.filter((name) => !names.length || names.some((word) => name.includes(word)));

if (!chosen.length) {
  console.error(`No benchmark has that name. Choose from: ${all.join(', ')}.`);
  process.exit(2);
}
console.log(`${cpus()[0]?.model ?? process.arch}, Node ${process.versions.node}`);
for (const name of chosen) {
  console.log(`\n== ${name}`);
  const path = fileURLToPath(new URL(`${name}.bench.js`, import.meta.url));
  if (spawnSync(process.execPath, [path, ...flags], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
