// `tocsin verify`: the installed files against their signed manifest.

import { existsSync, realpathSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { Command } from 'commander';
import { TocsinError } from '../errors.js';
import { builderKey, fingerprint, readKey } from '../unit/keys.js';
import { INSTALLED_HOME, REINSTALL, signTree, verifyTree } from '../unit/manifest.js';
import { invalidArgument } from './arguments.js';
import { counted, print } from './print.js';
import { fail, tell } from './tell.js';
import { CONFIG_HELP, defaultConfig } from './unit-config.js';

interface Flags {
  key?: string;
  config?: string;
  sign?: string;
  json?: true;
}

function parseKey(value: string): string {
  if (!/^sha256:/i.test(value) || /^sha256:[\da-f]{64}$/i.test(value)) return value;
  return invalidArgument('A fingerprint is "sha256:" and 64 hex digits.');
}

async function trustedKey({ key, config }: Flags, isInstalled: boolean): Promise<string | undefined> {
  if (key !== undefined) return /^sha256:/i.test(key) ? key : fingerprint(readKey(key, 'public'));
  const file = config ?? defaultConfig();
  if (config === undefined && !(isInstalled && existsSync(file))) return undefined;
  const { loadConfig } = await import('../config/load.js');
  try {
    return (await loadConfig(file, { needsSecrets: false })).verify?.key;
  } catch (error) {
    throw new TocsinError(`${(error as Error).message}\nThe trusted key is read from there. Mend it, or give --key.`);
  }
}

function signFolder(home: string, keyFile: string, json: boolean | undefined): void {
  const keyPath = existsSync(keyFile) ? realpathSync(keyFile) : resolve(keyFile);
  if ([home, realpathSync(home)].some((folder) => keyPath.startsWith(folder + sep))) {
    throw new TocsinError(`${keyFile} is inside ${home}, and would travel with it. Keep the key somewhere else.`);
  }
  // The package's manifest also covers files outside its folder, which a new one would quietly drop.
  if (existsSync(`${home}/bin/node`)) {
    throw new TocsinError(`${home} came from a Debian package. Build the package again with your key, and install it.`);
  }
  const { key, isNew } = builderKey(keyFile);
  if (isNew) tell(`made a new key, ${keyFile}. Keep it secret, and off the unit.`);
  const signed = signTree(home, key);
  print(json, { type: 'signed', ...signed }, `signed ${counted(signed.files, 'file')} with ${signed.key}`);
}

async function run(folder: string | undefined, flags: Flags): Promise<void> {
  const home = resolve(folder ?? INSTALLED_HOME);
  if (!existsSync(home) || !statSync(home).isDirectory()) {
    throw new TocsinError(`${folder} is not a folder. Name the one that holds tocsin.manifest, or none.`);
  }
  if (flags.sign !== undefined) return signFolder(home, flags.sign, flags.json);
  const { problems, ...result } = verifyTree(home, await trustedKey(flags, folder === undefined));
  for (const problem of problems) {
    print(
      flags.json,
      { type: 'problem', ...problem },
      `${problem.kind.padEnd(10)}  ${problem.path}: ${problem.reason}`,
    );
  }
  print(flags.json, { type: 'result', ...result, problems: problems.length }, `${result.state}: ${result.reason}`);
  if (result.state === 'failed') fail(REINSTALL);
  else if (result.state === 'unsigned') fail('Install a signed package, or sign these files with --sign KEY.');
  else if (!result.pinned) tell('any key would have passed. Name yours with --key, or as key under [verify].');
}

export function define(command: Command): void {
  command
    .description('Check the installed files against their signed manifest. Exit status 0 means that all match.')
    .argument('[FOLDER]', 'the folder that holds tocsin.manifest (default: this installation)')
    .option('--key <KEY>', 'the only signer to accept: a fingerprint or a PEM file', parseKey)
    .option('-c, --config <FILE>', `take that key from [verify] in ${CONFIG_HELP}`)
    .addOption(
      command
        .createOption('--sign <KEY>', 'sign the files as they are now, with this private key; it is made if missing')
        .conflicts(['key', 'config']),
    )
    .option('--json', 'print one JSON object a line')
    .action(run);
}
