// The console, as the station sees it. The server is a process of its own, so that clients share no thread, heap or
// file descriptors with the audio. Nothing heavy is loaded here.
//
//   browser ─ HTTP ─ main.ts, routes/ ─ station-link.ts ═ IPC ═ part.ts ─ controls.ts ─ station
//                          └─ reads the journal's file by itself

import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { type ConsoleConfig, parseListen } from '../config/console.js';
import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import type { Part } from '../station/services.js';
import type { Station } from '../station/station.js';
import { isLoopback } from './addresses.js';
import { type Call, type ConsoleOptions, Controls, type Setup, type ToServer } from './controls.js';
import { readCredentials } from './credentials.js';

const RESTART_MS = 5000;

function readTls({ tls_cert, tls_key }: ConsoleConfig): Setup['tls'] {
  if (!tls_cert || !tls_key) return undefined;
  try {
    const tls = { cert: readFileSync(tls_cert, 'utf8'), key: readFileSync(tls_key, 'utf8') };
    if (!tls.cert || !tls.key) throw new Error('a file is empty');
    createSecureContext(tls);
    return tls;
  } catch (error) {
    throw new TocsinError(
      `console.tls_cert and tls_key cannot be used (${(error as Error).message}). Give a PEM certificate and its unencrypted key.`,
    );
  }
}

export class WebConsole implements Part {
  readonly #station: Station;
  readonly #controls: Controls;
  #config: Config | undefined;
  #setup: Setup | undefined;
  #child: ChildProcess | undefined;
  #restart: NodeJS.Timeout | undefined;

  constructor(station: Station, options: ConsoleOptions) {
    this.#station = station;
    this.#controls = new Controls(station, options);
  }

  /**
   * It does not wait for the server, which takes seconds to load on a small Pi. Settings that it cannot serve fail a
   * reload, since the old ones can stay. At the start they are an alarm, and are tried again: alerts come first.
   */
  async configure(config: Config): Promise<void> {
    const isStart = !this.#config;
    // After a failed reload the old config comes back, and its files may be the very ones that failed.
    if (config === this.#config) return;
    const isSame = JSON.stringify(config.console) === JSON.stringify(this.#config?.console);
    const setup =
      isStart || (isSame && !this.#setup)
        ? this.#tryCheck(config)
        : config.console && this.#check(config, config.console);
    const keyOf = (each?: Setup) => JSON.stringify([each?.settings, each?.tls]);
    if (keyOf(setup) !== keyOf(this.#setup) || !config.console) await this.stop();
    this.#config = config;
    this.#setup = setup;
    if (this.#child) this.#child.send({ config } satisfies ToServer, () => {});
    else this.#start();
  }

  async stop(): Promise<void> {
    const child = this.#child;
    clearTimeout(this.#restart);
    if (this.#config) this.#station.services.alarms.drop('console');
    this.#child = this.#setup = undefined;
    if (!child) return;
    const timer = setTimeout(() => child.kill('SIGKILL'), 1000);
    if (child.connected) child.disconnect();
    await once(child, 'exit').catch(() => {});
    clearTimeout(timer);
  }

  #tryCheck(config: Config): Setup | undefined {
    try {
      return config.console && this.#check(config, config.console);
    } catch (error) {
      this.#station.services.alarms.set('console', `the console cannot start: ${(error as Error).message}`);
      return undefined;
    }
  }

  #check(config: Config, settings: ConsoleConfig): Setup {
    const { host = '', port = 0 } = parseListen(settings.listen) ?? {};
    const { configFile } = this.#station;
    const { password } = readCredentials(config.station.state_dir);
    // 47 CFR 11.35(d).
    if (!isLoopback(host) && !password) {
      throw new TocsinError(
        `console.listen is "${settings.listen}", which other machines can reach, and no password is set. ` +
          `Run \`tocsin access password --config ${configFile}\`, or listen on "127.0.0.1:${port}".`,
      );
    }
    return { config, configFile, settings, host, port, tls: readTls(settings) };
  }

  #start(): void {
    clearTimeout(this.#restart);
    if (!this.#config?.console) return;
    this.#setup ??= this.#tryCheck(this.#config);
    const setup = this.#setup;
    if (!setup) {
      this.#restart = setTimeout(() => this.#start(), RESTART_MS);
      return;
    }
    const child = fork(new URL('./main.js', import.meta.url), {
      serialization: 'advanced',
      // A small young generation, and a C heap that returns what is freed, save some 15 MB.
      execArgv: ['--max-semi-space-size=1'],
      env: { MALLOC_MMAP_THRESHOLD_: '131072', ...process.env },
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#child = child;
    const send = (message: ToServer) => child.send(message, () => {});
    // A station with no console still relays alerts, so this is an alarm and no more.
    const lost = (cause: string) => {
      if (this.#child !== child) return;
      const { alarms } = this.#station.services;
      this.#child = undefined;
      child.kill('SIGKILL');
      if (!alarms.list().some(({ name }) => name === 'console'))
        alarms.set('console', `the console's server ended (${cause}), and is being started again`);
      this.#restart = setTimeout(() => this.#start(), RESTART_MS);
    };
    child.on('error', ({ message }) => lost(message));
    child.on('exit', (status, signal) => lost(signal ?? `status ${status}`));
    child.on('message', async (call: Call) => send(await this.#controls.answer(call)));
    if (child.connected) send({ setup });
  }
}
