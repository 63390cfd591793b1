import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runHook } from '../../dist/devices/hooks/run.js';
import { scratch } from '../support/cli.js';
import { sleep, stopAfterEach } from '../support/events.js';
import { serve } from '../support/web-server.js';

const keep = stopAfterEach(test);
const EVENT = { event: 'aired', text: '$(touch x) "é"\n' };
const shell = (script, cwd) => ({ kind: 'command', command: ['sh', '-c', script], cwd });

test('a command gets the event and its environment as text', async () => {
  const cwd = scratch();
  const result = await runHook(shell('cat >got; printf %s "$TEXT" >text', cwd), EVENT, {
    environment: { TEXT: `${EVENT.text}\0` },
  });
  assert.equal(result, { ok: true });
  assert.equal(JSON.parse(readFileSync(join(cwd, 'got'))), EVENT);
  assert.is(readFileSync(join(cwd, 'text'), 'utf8'), EVENT.text);
  assert.equal(await runHook(shell('sleep 2 & exit 0'), { big: 'x'.repeat(1 << 20) }, { timeoutMs: 1500 }), {
    ok: true,
  });
});

test('a failure gives its reason', async () => {
  const { reason } = await runHook(
    shell('yes | head -c 999999 >&2; printf "\\nno \\033[2Jpaper\\n" >&2; exit 3'),
    EVENT,
  );
  assert.is(reason, 'sh failed (status 3: no  [2Jpaper).');
  assert.match((await runHook({ kind: 'command', command: [join(scratch(), 'absent')] }, EVENT)).reason, /not found/);
  assert.match((await runHook({ kind: 'command', command: [] }, EVENT)).reason, /could not be run/);
});

test('a time-out or a cancellation stops the command and what it started', async () => {
  const cwd = scratch();
  const slow = shell('trap "" TERM; (sleep 0.6; touch late) & wait', cwd);
  assert.match((await runHook(slow, EVENT, { timeoutMs: 50 })).reason, /did not finish within 0.05 s/);
  assert.match((await runHook(slow, EVENT, { signal: AbortSignal.timeout(50) })).reason, /cancelled/);
  await sleep(700);
  assert.not(existsSync(join(cwd, 'late')));
});

test('a webhook is posted once, and no reason holds its secret', async () => {
  const posts = [];
  const answers = [204, 500, 302, undefined];
  const server = keep(
    await serve(async (request) => {
      posts.push([
        request.method,
        request.headers['content-type'],
        request.headers['x-key'],
        JSON.parse(await text(request)),
      ]);
      return answers.shift();
    }),
  );
  const hook = { kind: 'webhook', url: `${server.url}/SECRET?SECRET`, headers: { 'X-Key': 'k' } };
  assert.equal(await runHook(hook, EVENT), { ok: true });
  assert.equal(posts, [['POST', 'application/json', 'k', EVENT]]);
  const results = [
    await runHook(hook, EVENT),
    await runHook(hook, EVENT),
    await runHook(hook, EVENT, { timeoutMs: 100 }),
  ];
  await server.stop();
  results.push(await runHook(hook, EVENT), await runHook({ kind: 'webhook', url: 'SECRET' }, EVENT));
  for (const [at, reason] of [/answered 500/, /not followed/, /within 0.1 s/, /ECONNREFUSED/, /http:/].entries()) {
    assert.match(results[at].reason, reason);
    assert.not.match(results[at].reason, 'SECRET');
  }
});

test.run();
