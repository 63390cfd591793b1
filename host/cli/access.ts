// `tocsin access`: the console's password and API tokens. A running station takes up each change at once.

import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import type { Command } from 'commander';
import { decodeText } from '../cap/encoding.js';
import { loadConfig } from '../config/load.js';
import {
  type Credentials,
  digest,
  hashPassword,
  MAX_PASSWORD_LENGTH,
  newSecret,
  readCredentials,
  SCOPES,
  type Scope,
  writeCredentials,
} from '../console/credentials.js';
import { openSource } from '../devices/open-source.js';
import { readAtMost } from '../devices/read-bytes.js';
import { TocsinError } from '../errors.js';
import { invalidArgument } from './arguments.js';
import { print } from './print.js';

interface Flags {
  config: string;
  scope: Scope;
  json?: true;
}

const stateDirOf = async ({ config }: Flags): Promise<string> =>
  (await loadConfig(config, { needsSecrets: false })).station.state_dir;

const parseName = (name: string): string =>
  /^\w[\w.-]{0,39}$/.test(name)
    ? name
    : invalidArgument('Use up to 40 letters, digits, dots and hyphens, such as automation.');

/** Twice and unseen at a terminal. From a pipe or a file, the first line. */
async function readPassword(): Promise<string> {
  if (!process.stdin.isTTY) {
    const bytes = await readAtMost(openSource(0), 8 * MAX_PASSWORD_LENGTH);
    if (!bytes) throw new TocsinError('Standard input is too long to be a password. Give one line.');
    return decodeText(bytes).text.split(/[\r\n]/)[0] ?? '';
  }
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const typing = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  const typed: string[] = [];
  process.stderr.write('New password (15 characters or more, no dictionary words, used nowhere else): ');
  for await (const line of typing) {
    if (typed.push(line) === 2) break;
    process.stderr.write('\nAgain: ');
  }
  typing.close();
  process.stderr.write('\n');
  if (typed[0] === undefined || typed[0] !== typed[1])
    throw new TocsinError('The password was not typed the same twice, and is unchanged. Try again.');
  return typed[0];
}

async function change(stateDir: string, changes: (old: Credentials) => Partial<Credentials>): Promise<void> {
  const old = readCredentials(stateDir);
  await writeCredentials(stateDir, { ...old, ...changes(old) });
}

export function define(command: Command): void {
  command.description("Set the console's password, and make and revoke API tokens.");
  const sub = (name: string, description: string) =>
    command
      .command(name)
      .description(description)
      .option('-c, --config <FILE>', "the station's settings", 'tocsin.toml');

  sub('password', 'set the password, typed or from standard input; every login ends').action(async (flags: Flags) => {
    const stateDir = await stateDirOf(flags);
    const password = await hashPassword(await readPassword());
    await change(stateDir, () => ({ password }));
    console.error('The password is set.');
  });

  sub('token', 'make an API token and print it, this once')
    .argument('<NAME>', 'what the journal calls it', parseName)
    .addOption(
      command
        .createOption('--scope <SCOPE>', 'what it may do; display is for a WEA kiosk or the crawl')
        .choices(SCOPES)
        .default('full'),
    )
    .option('--json', 'print a JSON object')
    .action(async (name: string, flags: Flags) => {
      const [token, { scope }] = [`tocsin_${newSecret()}`, flags];
      await change(await stateDirOf(flags), ({ tokens }) => {
        if (tokens.some((each) => each.name === name))
          throw new TocsinError(
            `There is a token named ${name}. Choose another name, or run \`tocsin access revoke ${name}\`.`,
          );
        return { tokens: [...tokens, { name, scope, sha256: digest(token), createdAt: new Date().toISOString() }] };
      });
      print(flags.json, { name, scope, token }, token);
      const use =
        scope === 'display'
          ? "Open the console's /login?key=TOKEN in the kiosk, adding &to=crawl for the crawl"
          : 'Send it as "Authorization: Bearer TOKEN"';
      console.error(`${use}. It cannot be shown again.`);
    });

  sub('revoke', 'end a token')
    .argument('<NAME>', "the token's name", parseName)
    .action(async (name: string, flags: Flags) =>
      change(await stateDirOf(flags), ({ tokens }) => {
        if (tokens.some((each) => each.name === name)) return { tokens: tokens.filter((each) => each.name !== name) };
        throw new TocsinError(`There is no token named ${name}. See \`tocsin access list\`.`);
      }),
    );

  sub('list', 'list the tokens')
    .option('--json', 'print one JSON object a line')
    .action(async (flags: Flags) => {
      const { password, tokens } = readCredentials(await stateDirOf(flags));
      console.error(password ? 'A password is set.' : 'No password is set.');
      for (const { name, scope, createdAt } of tokens)
        print(flags.json, { name, scope, createdAt }, `${name}  ${scope}  ${createdAt}`);
    });
}
