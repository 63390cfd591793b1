// `tocsin fleet`: what the units on a broker have heard, aired and missed, and which are down.

import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { TocsinError } from '../errors.js';
import type { BrokerAccess } from '../fleet/broker.js';
import { parseTime } from './arguments.js';
import { ReportPrinter } from './fleet/print.js';
import { tell } from './tell.js';

interface Flags {
  config: string;
  url?: string;
  username?: string;
  passwordFile?: string;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
  prefix?: string;
  since?: Date;
  expect?: string[];
  json?: true;
  once?: true;
  live?: true;
}

/** A live report of a large fleet rests this many times as long as a tally took. */
const REST_RATIO = 10;

async function fromConfig(file: string) {
  const remedy = 'Give --url mqtts://HOST, or --config with a [fleet] table.';
  if (!existsSync(file)) throw new TocsinError(`No broker is named, and there is no ${file}. ${remedy}`);
  const { fleet } = await (await import('../config/load.js')).loadConfig(file);
  if (!fleet) throw new TocsinError(`${file} names no broker. ${remedy}`);
  return fleet;
}

async function findBroker(flags: Flags, command: Command): Promise<{ access: BrokerAccess; prefix: string }> {
  const { BROKER_URL, isBrokerUrl, TOPIC_PREFIX, UNIT_NAME } = await import('../config/fleet.js');
  const refuse = (message: string) => command.error(`error: ${message}`);
  if (flags.url !== undefined && !isBrokerUrl(flags.url)) refuse(`--url must be ${BROKER_URL}.`);
  if (!TOPIC_PREFIX.test(flags.prefix ?? 'tocsin')) refuse('--prefix must be letters, digits, "-" and "/".');
  if (flags.expect?.some((unit) => !UNIT_NAME.test(unit))) refuse('--expect must be unit names, such as WXYZ-FM,lab.');
  if (!flags.tlsCert !== !flags.tlsKey) refuse('Give --tls-cert and --tls-key together.');
  // A config's password goes only to the config's broker, and only with its own username.
  const base = flags.url === undefined ? await fromConfig(flags.config) : undefined;
  const password = process.env.TOCSIN_FLEET_PASSWORD || undefined;
  const login = flags.username || flags.passwordFile ? undefined : base;
  const access = {
    url: flags.url ?? base?.url ?? '',
    username: flags.username ?? base?.username,
    password: login?.password ?? password,
    password_file: flags.passwordFile ?? login?.password_file,
    tls_ca: flags.tlsCa ?? base?.tls_ca,
    tls_cert: flags.tlsCert ?? base?.tls_cert,
    tls_key: flags.tlsKey ?? base?.tls_key,
  };
  if (!access.username && flags.passwordFile) refuse('--password-file needs --username.');
  if (!access.username) access.password = undefined;
  if ((access.tls_ca || access.tls_cert) && /^mqtt:/i.test(access.url))
    refuse('Certificates need an mqtts:// address.');
  return { access, prefix: flags.prefix ?? base?.prefix ?? 'tocsin' };
}

async function report(flags: Flags, command: Command): Promise<void> {
  const { access, prefix } = await findBroker(flags, command);
  const [{ Ledger }, { tally }, { watchFleet }] = await Promise.all([
    import('../fleet/ledger.js'),
    import('../fleet/tally.js'),
    import('../fleet/watch.js'),
  ]);
  const isLive = flags.live ?? !(flags.once || flags.json);
  const ledger = new Ledger(prefix);
  const printer = new ReportPrinter(flags.json);
  const stopping = new AbortController();
  let state: 'new' | 'current' | 'lost' = 'new';
  let dueMs = 0;
  if (isLive) for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopping.abort());
  await watchFleet(access, ledger, {
    signal: stopping.signal,
    onLost({ message }) {
      if (state !== 'lost') tell(`${message} The report is out of date until the broker is back.`);
      state = 'lost';
    },
    async onCurrent() {
      const startedMs = performance.now();
      if (startedMs < dueMs) return;
      const nowMs = Date.now();
      ledger.expire(nowMs);
      const result = tally(ledger, { nowMs, sinceMs: flags.since?.getTime(), expected: flags.expect });
      if (state === 'lost') tell('the broker is back.');
      await printer.show(result);
      dueMs = startedMs + Math.min(REST_RATIO * (performance.now() - startedMs), 30_000);
      if (state === 'new' && !ledger.units.size)
        tell(`no unit is under ${prefix}/. Check the prefix, and that this login may read ${prefix}/#.`);
      if (state === 'new' && isLive) tell('watching for changes. Ctrl-C ends it.');
      state = 'current';
      if (!isLive) stopping.abort();
    },
  });
}

export function define(command: Command): void {
  const parseUnits = (value: string, earlier: string[] = []) => [...earlier, ...value.split(/[\s,]+/).filter(Boolean)];
  command
    .description(
      'Report which units heard, aired and missed each alert, and which are down; then print each change as it comes.',
    )
    .addOption(
      command
        .createOption('-c, --config <FILE>', 'settings whose [fleet] table names the broker')
        .default('tocsin.toml')
        .conflicts('url'),
    )
    .option('--url <URL>', 'the broker, such as mqtts://broker.example.org:8883')
    .option('--username <NAME>', 'the login; its password is in --password-file or TOCSIN_FLEET_PASSWORD')
    .option('--password-file <FILE>', 'a file whose first line is the password')
    .option('--tls-ca <FILE>', "the certificate of the broker's authority, if it is a private one")
    .option('--tls-cert <FILE>', 'a client certificate')
    .option('--tls-key <FILE>', 'its key')
    .option('--prefix <TOPIC>', 'where the units publish (default: tocsin)')
    .option('--since <TIME>', 'leave out alerts from before a time such as 2026-06-08T18:00Z', parseTime)
    .option('--expect <LIST>', 'units that count as down if the broker knows nothing of them', parseUnits)
    .option('--once', 'print the report and end')
    .option('--json', 'print the report as one JSON object a line, and end')
    .addOption(
      command.createOption('--live', 'with --json: go on, and print each object that changes').conflicts('once'),
    )
    .action(report);
}
