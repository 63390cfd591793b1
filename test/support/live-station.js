// A real `tocsin run` in a process of its own, and alerts that are valid by the real clock.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatIssueTime } from '../../dist/same/time.js';
import { alert, area, info } from './cap.js';
import { MAIN } from './cli.js';
import { header } from './station.js';

const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
});

export const headerNow = (event, options) =>
  header(event, { period: `0100-${formatIssueTime(new Date())}`, ...options });

const capTime = (timeMs) => new Date(timeMs).toISOString().replace(/\.\d+Z/, '-00:00');

export function capNow({ identifier = 'A-1', nowMs = Date.now(), places = ['039173'], ...fields } = {}) {
  const infos = info({ expires: capTime(nowMs + 3_600_000), areas: area(places), ...fields });
  return alert({ identifier, sent: capTime(nowMs), infos });
}

/** `wrapper` is a command that runs the rest of its arguments, and `main` is the `tocsin` to run. */
export function startStation(configFile, { env, wrapper = [], main = MAIN } = {}) {
  const [program, ...args] = [...wrapper, process.execPath, main, 'run', '--config', configFile, '--json'];
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  children.add(child);
  const closed = once(child, 'close').finally(() => children.delete(child));
  const entries = [];
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  createInterface({ input: child.stdout }).on('line', (line) => entries.push(JSON.parse(line)));
  const having = (event, source) =>
    entries.filter((entry) => entry.event === event && (!source || entry.source === source));
  return {
    child,
    entries,
    having,
    /** Resolves with the `count`th such entry. */
    async reach(event, { source, count = 1, timeoutMs = 60_000 } = {}) {
      for (const untilMs = performance.now() + timeoutMs; having(event, source).length < count; await sleep(10)) {
        if (performance.now() < untilMs && children.has(child)) continue;
        const story = entries
          .map(({ time, event, source, reason }) => `${time} ${event} ${source} ${reason}`)
          .join('\n');
        throw new Error(`No ${event} ${source ?? ''}:\n${story}\n${stderr}`);
      }
      return having(event, source)[count - 1];
    },
    /** Resolves with the exit status. */
    async stop(signal = 'SIGKILL') {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}
