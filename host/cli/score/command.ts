// A decoder that is a program: it reads the signal on standard input, and prints what it hears.

import { spawn } from 'node:child_process';
import { endOf } from '../../devices/program.js';
import { TocsinError } from '../../errors.js';
import type { Decoder, Heard } from '../../lab/score/run.js';
import { END_OF_MESSAGE, findHeaders } from '../../same/header.js';

/** A decoder that never ends a line is still heard, and cannot fill the memory. */
const MAX_LINE_LENGTH = 1 << 20;
const LONGEST_HEADER = 300;
/** A second and a half of audio. A slow decoder shows that it is alive by taking each piece. */
const PIECE_BYTES = 65_536;

function readReports(heard: Heard): { push(text: string): void; end(): void } {
  let rest = '';
  const read = (text: string) => {
    for (const line of text.split('\n')) {
      const headers = findHeaders(line);
      for (const { text } of headers) heard.headers.add(text);
      if (headers.reduce((left, { text }) => left.replace(text, ''), line).includes(END_OF_MESSAGE)) heard.eoms++;
    }
  };
  return {
    push(text) {
      rest += text;
      const end = rest.length > MAX_LINE_LENGTH ? rest.lastIndexOf('ZCZC') : rest.lastIndexOf('\n') + 1;
      const cut = rest.length > MAX_LINE_LENGTH && rest.length - end > LONGEST_HEADER ? rest.length - 3 : end;
      read(rest.slice(0, cut));
      rest = rest.slice(cut);
    },
    end: () => read(rest),
  };
}

/** Each listener is a new process, which `signal` ends. */
export const commandDecoder =
  ([program, ...args]: [string, ...string[]], timeoutSeconds: number, signal: AbortSignal): Decoder =>
  () => {
    const child = spawn(program, args, { stdio: 'pipe' });
    const heard: Heard = { headers: new Set(), eoms: 0 };
    const reports = readReports(heard);
    child.stdout.setEncoding('latin1').on('data', reports.push);
    // A write that fails is explained by how the program ended.
    child.stdin.on('error', () => {});
    const outputEnded = new Promise((resolve) => child.stdout.on('close', resolve));
    const ending = endOf(child);
    const kill = () => {
      child.kill('SIGKILL');
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    };
    signal.addEventListener('abort', kill);

    async function inTime<Result>(work: Promise<Result>, failure: string): Promise<Result> {
      let timer: NodeJS.Timeout | undefined;
      const late = new Promise<never>((_, reject) => {
        const error = () => new TocsinError(`${program} ${failure} If it is only slow, raise --timeout.`);
        timer = setTimeout(() => reject(error()), 1000 * timeoutSeconds);
      });
      return Promise.race([work, late]).finally(() => clearTimeout(timer));
    }
    const stalled = `read nothing for ${timeoutSeconds} s. It must read standard input, often named as -.`;
    async function fail(): Promise<never> {
      const { missing, status, summary } = await inTime(ending, stalled);
      if (missing)
        throw new TocsinError(`There is no program ${program}. Give it and its arguments as separate words.`);
      if (status !== 0) throw new TocsinError(`${program} failed (${summary}). Check its arguments.`);
      throw new TocsinError(`${program} ended before its input did. It must read standard input, often named as -.`);
    }

    return {
      async push(bytes) {
        for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
          const piece = bytes.subarray(at, at + PIECE_BYTES);
          if (await inTime(new Promise((resolve) => child.stdin.write(piece, resolve)), stalled)) await fail();
        }
      },
      async end() {
        child.stdin.end();
        const unended = `was still running ${timeoutSeconds} s after its input ended.`;
        const [{ status }] = await inTime(Promise.all([ending, outputEnded]), unended);
        if (status !== 0) await fail();
        signal.removeEventListener('abort', kill);
        reports.end();
        return heard;
      },
    };
  };
