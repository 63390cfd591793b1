// A small shell process that cleans up after this one, however it dies. gpioset and gpiomon outlive a killed parent,
// and a Raspberry Pi kernel keeps a released line at its last level. So the guardian waits for its pipe to close,
// kills the tool that holds the line, and then drives the line safe.

import { type ChildProcess, spawn } from 'node:child_process';
import { type Ending, endOf } from '../program.js';

/** Each line of input is the holder's process ID, or empty. The line stays busy until the holder is quite gone. */
const GUARD = `
trap '' HUP INT QUIT TERM PIPE
while read -r id; do holder=$id; done
[ -z "$holder" ] || kill -KILL "$holder"
tries=20
until "$@"; do
  tries=$((tries - 1))
  [ "$tries" -gt 0 ] || exit 1
  sleep 0.05
done`;

/** The holder names itself before it takes the line, and keeps the pipe open until then: no kill can come between. */
const ANNOUNCE = 'echo $$ >&3 && exec "$@" 3>&-';

export interface Holder {
  process: ChildProcess;
  ended: Promise<Ending>;
}

export class Guardian {
  /** Before `dismiss`, this means that something killed it. */
  readonly ended: Promise<Ending>;
  readonly #shell: ChildProcess;
  #holder: Holder | undefined;

  /** `lastCommand` is run when the guardian is dismissed or this process dies. */
  constructor(lastCommand: string[] = ['true']) {
    // In a session of its own, out of reach of a signal to this process's group.
    this.#shell = spawn('/bin/sh', ['-c', GUARD, 'gpio-guardian', ...lastCommand], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
    });
    this.#shell.stdin?.on('error', () => {});
    this.ended = endOf(this.#shell);
  }

  /** Runs a tool in place of the last one, since a line has one holder at a time. */
  async hold(command: string[]): Promise<Holder> {
    await this.#release();
    const { stdin } = this.#shell;
    if (!stdin?.writable) throw new Error('The process that guards the line has ended.');
    const child = spawn('/bin/sh', ['-c', ANNOUNCE, 'gpio', ...command], {
      stdio: ['ignore', 'pipe', 'pipe', stdin],
      detached: true,
    });
    // The ID may be given to another process.
    child.on('exit', () => stdin.write('\n'));
    this.#holder = { process: child, ended: endOf(child) };
    return this.#holder;
  }

  /** Ends the holder. True if the last command then ran and succeeded. */
  async dismiss(): Promise<boolean> {
    await this.#release();
    this.#shell.stdin?.end();
    return (await this.ended).status === 0;
  }

  async #release(): Promise<void> {
    this.#holder?.process.kill('SIGKILL');
    await this.#holder?.ended;
    this.#holder = undefined;
  }
}
