// Runs the user's command once for each alert. Children run side by side, so a stuck one delays no later alert.

import fs from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { TocsinError } from '../../errors.js';
import type { SameHeader } from '../../same/header.js';
import { fail } from '../tell.js';
import { Child } from './child.js';
import { cutClips } from './clips.js';
import { alertEnvironment } from './environment.js';
import type { Output } from './listen.js';

const MAX_RUNNING = 16;
const MAX_WAITING = 10_000;
/** Time for a child to finish by itself after Ctrl-C has ended its audio. */
const INTERRUPT_GRACE_MS = 2000;
const CHECK_EVERY_MS = 100;

function canRun(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.X_OK);
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Better to learn of a wrong command now than at the first alert. */
function checkProgram(program: string): void {
  if (process.platform === 'win32') return;
  const folders = program.includes('/') ? [''] : (process.env.PATH ?? '/usr/bin:/bin').split(delimiter);
  if (folders.some((folder) => canRun(resolve(folder, program)))) return;
  throw new TocsinError(
    `Cannot run "${program}": it was not found, or is not executable. Give its path, such as ./on-alert.sh, ` +
      'and name audio files before the --.',
  );
}

/** A child that has taken no audio for `timeoutSeconds` is stopped, but only when it is in the way. */
export function childRunner(command: string[], timeoutSeconds: number): Output {
  checkProgram(command[0] ?? '');
  const running = new Set<Child>();
  const waiting: Child[] = [];
  let onAllEnded: (() => void) | undefined;
  let watchdog: NodeJS.Timeout | undefined;

  function stopStuck(): void {
    const stuck = [...running].filter((child) => child.idleMs > timeoutSeconds * 1000);
    for (const child of onAllEnded ? stuck : stuck.slice(0, waiting.length)) {
      child.stop(`took no audio for ${timeoutSeconds} s (see --child-timeout)`);
    }
  }

  function advance(): void {
    for (const child of waiting.splice(0, MAX_RUNNING - running.size)) {
      running.add(child);
      void child.run().then(() => {
        running.delete(child);
        advance();
      });
    }
    if (running.size && (waiting.length || onAllEnded)) {
      watchdog ??= setInterval(stopStuck, CHECK_EVERY_MS);
    } else {
      clearInterval(watchdog);
      watchdog = undefined;
    }
    if (!running.size) onAllEnded?.();
  }

  function start(header: SameHeader, sampleRateHz: number, frequencyHz?: number): Child | undefined {
    if (waiting.length >= MAX_WAITING) {
      fail(`${command[0]} was not run for ${header.text}: ${MAX_WAITING} alerts are waiting. Make it finish sooner.`);
      return undefined;
    }
    const radio = { TOCSIN_FREQUENCY: String(frequencyHz ?? '') };
    const child = new Child(command, { ...alertEnvironment(header, sampleRateHz, new Date()), ...radio });
    waiting.push(child);
    advance();
    return child;
  }

  function interrupt(): void {
    waiting.length = 0;
    setTimeout(() => {
      for (const child of running) child.stop('was still running');
    }, INTERRUPT_GRACE_MS).unref();
  }

  return {
    open: (source) =>
      cutClips(source, 'message', (header, { frequency }) => start(header, source.sampleRateHz, frequency)),
    close: (signal) =>
      new Promise((done) => {
        onAllEnded = done;
        if (signal.aborted) interrupt();
        else signal.addEventListener('abort', interrupt);
        advance();
      }),
  };
}
