// The queue's promises, over random arrivals and actions.

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseHeader } from '../../dist/same/header.js';
import { Queue } from '../../dist/station/decide/queue.js';
import { decide } from '../../dist/station/decide/rules.js';
import { header, START_MS } from '../support/station.js';

const step = fc.record({
  kind: fc.constantFrom('hear', 'hear', 'air', 'air', 'cut', 'restart', 'wait'),
  event: fc.constantFrom('EAN', 'TOR', 'SVR', 'FFW', 'SVA', 'RWT'),
  county: fc.constantFrom('039173', '139173', '039000'),
  minutes: fc.nat(12),
});
const config = { station: { locations: ['039173'] }, rule: [{ action: 'relay' }] };

test('an alert airs at most once, in its turn, in its period, and ends only by airing or expiring', () => {
  const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
    const saved = new Map();
    const listener = { changed: (alert) => saved.set(alert.id, JSON.stringify(alert)), forgotten() {} };
    let queue = new Queue([], listener);
    let nowMs = START_MS;
    const sent = [];
    for (const { kind, event, county, minutes } of steps) {
      if (kind === 'wait') nowMs += minutes * 60_000;
      if (kind === 'restart')
        queue = new Queue(
          [...saved.values()].map((body) => JSON.parse(body)),
          listener,
        );
      queue.passTime({ nowMs, clockInDoubt: false });
      if (kind === 'hear') {
        const arrival = { header: parseHeader(header(event, { places: county })), source: 'lp1' };
        const decision = decide(arrival, config, { nowMs, clockInDoubt: false });
        const copy = { ...arrival, via: 'audio', text: '', content: { is: 'ready', quality: 'whole', tone: false } };
        if (decision.action !== 'log') queue.offer(copy, decision, nowMs, () => saved.size + 1);
      }
      if (kind !== 'air' && kind !== 'cut') continue;
      const { alert } = queue.next(nowMs, { holdOff: false, awaitsCapPoll: () => false }) ?? {};
      assert.is(Boolean(alert), queue.open.length > 0);
      if (!alert) continue;
      assert.ok(nowMs <= Date.parse('2026-06-08T18:59Z'));
      for (const { priority, id } of queue.open)
        assert.ok(priority > alert.priority || (priority === alert.priority && id >= alert.id));
      queue.begin(alert);
      if (kind === 'cut') queue.interrupt(alert, 'a test', nowMs);
      else {
        queue.end(alert, 'sent');
        sent.push(alert.copies[0].header.text);
      }
    }
    assert.is(new Set(sent).size, sent.length);
    for (const { state, expiresMs } of queue.all)
      assert.ok(['sent', nowMs > expiresMs ? 'expired' : 'queued'].includes(state));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.run();
