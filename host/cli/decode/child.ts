// One run of the user's command, fed with one message's audio. Nothing here waits for the child.

import { type ChildProcess, spawn } from 'node:child_process';
import { fail, tell } from '../tell.js';
import type { Clip } from './clips.js';
import { Spool } from './spool.js';

const WRITE_BYTES = 1 << 16;
const KILL_AFTER_MS = 2000;

export class Child implements Clip {
  readonly #command: string[];
  readonly #environment: Record<string, string>;
  readonly #spool = new Spool();
  #buffer = new Uint8Array(0);
  #process: ChildProcess | undefined;
  #writing = false;
  #audioEnded = false;
  #stopping = false;
  #activeAtMs = 0;

  constructor(command: string[], environment: Record<string, string>) {
    this.#command = command;
    this.#environment = environment;
  }

  /** How long it has gone without taking audio, once there is no more to come. */
  get idleMs(): number {
    return this.#audioEnded ? performance.now() - this.#activeAtMs : 0;
  }

  /** Resolves when it has ended, in whatever way. */
  async run(): Promise<void> {
    const [program = '', ...args] = this.#command;
    this.#buffer = new Uint8Array(WRITE_BYTES);
    this.#activeAtMs = performance.now();
    try {
      // In a process group of its own, so that stopping a script stops what it started.
      const detached = process.platform !== 'win32';
      const env = { ...process.env, ...this.#environment };
      const child = spawn(program, args, { env, detached, stdio: ['pipe', 'inherit', 'inherit'] });
      this.#process = child;
      // A child need not read its input.
      child.stdin?.on('error', () => this.#discard());
      const ended = new Promise<number | string | null>((resolve, reject) => {
        child.on('error', reject).on('exit', (status, signal) => resolve(status ?? signal));
      });
      this.#pump();
      const result = await ended;
      if (result && !this.#stopping)
        tell(`${this.#name} ended with ${typeof result === 'number' ? 'status ' : ''}${result}.`);
    } catch (error) {
      fail(`${this.#name} could not be started (${(error as Error).message}). Check its path and its first line.`);
    }
    this.#discard();
  }

  write(samples: Int16Array): void {
    if (this.#audioEnded) return;
    let bytes = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
    // Live audio for a child that keeps up never touches the disk.
    if (this.#process && !this.#writing) {
      const first = bytes.subarray(0, WRITE_BYTES);
      this.#buffer.set(first);
      this.#send(this.#buffer.subarray(0, first.length));
      bytes = bytes.subarray(first.length);
    }
    try {
      if (bytes.length) this.#spool.push(bytes);
    } catch (error) {
      fail(`${this.#name} is too far behind, so its audio is cut short (${(error as Error).message}). Check TMPDIR.`);
      this.close();
    }
  }

  close(): void {
    if (this.#audioEnded) return;
    this.#audioEnded = true;
    this.#activeAtMs = performance.now();
    this.#pump();
  }

  stop(reason: string): void {
    if (this.#stopping) return;
    this.#stopping = true;
    tell(`${this.#name} ${reason}, so it was stopped.`);
    this.#signal('SIGTERM');
    const timer = setTimeout(() => this.#signal('SIGKILL'), KILL_AFTER_MS);
    this.#process?.on('exit', () => clearTimeout(timer));
  }

  get #name(): string {
    return `${this.#command[0]} (for ${this.#environment.SAMEDEC_EVT})`;
  }

  #signal(signal: NodeJS.Signals): void {
    try {
      if (this.#process?.pid) process.kill(-this.#process.pid, signal);
    } catch {
      // Windows has no process groups.
      this.#process?.kill(signal);
    }
  }

  #send(bytes: Uint8Array): void {
    this.#writing = true;
    this.#process?.stdin?.write(bytes, (error) => {
      if (error) return;
      this.#writing = false;
      this.#activeAtMs = performance.now();
      this.#pump();
    });
  }

  #pump(): void {
    if (!this.#process || this.#writing) return;
    if (!this.#spool.isEmpty) this.#send(this.#spool.shift(this.#buffer));
    else if (this.#audioEnded) this.#process.stdin?.end();
  }

  #discard(): void {
    this.#audioEnded = true;
    this.#spool.clear();
    this.#process?.stdin?.destroy();
  }
}
