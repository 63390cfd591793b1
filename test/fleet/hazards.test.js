// What real stations report of hazards: their receipts in the fleet's report, and their health in Home Assistant.

import { execFileSync, spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describeHealth } from '../../dist/fleet/health.js';
import { discovery } from '../../dist/fleet/home-assistant.js';
import { Ledger } from '../../dist/fleet/ledger.js';
import { readPublication } from '../../dist/fleet/payloads.js';
import { ReceiptMaker, receiptId } from '../../dist/fleet/receipts.js';
import { tally } from '../../dist/fleet/tally.js';
import { statusOf } from '../support/fleet.js';
import { needs } from '../support/needs.js';
import { START_MS } from '../support/station.js';
import { onAir, outbreak } from '../support/weather.js';

const SETTINGS = {
  ...{ unit: 'a', prefix: 'tocsin', station: 'WXYZ/FM', locations: ['039173'], health_s: 60, wea: false },
  ...{ home_assistant: true, home_assistant_prefix: 'homeassistant' },
};
const iso = (seconds) => new Date(START_MS + seconds * 1000).toISOString();
const healthOf = (status) => describeHealth(status, SETTINGS, { state: 'running', joinedAt: iso(-9) });

const fed = async (...messages) => (await outbreak(messages)).entries.filter(({ event }) => event !== 'start');
const radio = (header) => [{ id: 1, time: iso(9), event: 'received', header, source: 'nwr', detail: { via: 'audio' } }];
/** As an earlier release journaled them. */
const untied = (entries) => entries.map((each) => ({ ...each, detail: { ...each.detail, ties: undefined } }));

function report(units) {
  const ledger = new Ledger('tocsin');
  const publish = (topic, body) => ledger.take({ topic: `tocsin/${topic}`, payload: JSON.stringify(body) }, START_MS);
  for (const [name, entries] of Object.entries(units)) {
    const maker = new ReceiptMaker();
    publish(`${name}/health`, healthOf(statusOf()));
    for (const entry of entries) {
      const receipt = maker.take(entry);
      if (receipt) publish(`${name}/receipt/${receiptId(entry)}`, receipt);
    }
  }
  const { alerts, summary } = tally(ledger, { nowMs: START_MS });
  assert.is(summary.unreadable, 0);
  const rows = alerts.map(({ name, missed }) => [name, ...missed.map(({ unit }) => unit)].join(', '));
  return { alerts, rows, totals: [summary.alerts, summary.updates, summary.cancels] };
}

const places = ['039173', '039095', '039063'];
const NEW = { vtec: 'NEW.TO.W.0007', places };
const CON = { at: 300, vtec: 'CON.TO.W.0007', event: 'SVS', places, after: [NEW] };
const CAN = { at: 600, vtec: 'CAN.TO.W.0007', event: 'SVS', places, after: [NEW, CON], type: 'Cancel' };

test("a radio's header with fewer counties, its CAP copy and its follow-ups are one hazard", async () => {
  const units = { feed: await fed(NEW, CON, CAN), late: await fed(CON), radio: radio(onAir('TOR')), deaf: [] };
  const { alerts, rows, totals } = report({ ...units, 'end-only': await fed(CAN) });
  assert.equal(rows, ['Tornado Warning, deaf, end-only']);
  assert.equal(totals, [1, 1, 1]);
  assert.equal(
    alerts[0].heard.map(({ unit, lateS }) => `${unit} ${Math.round(lateS)}`),
    ['feed 0', 'radio 8', 'late 0'],
  );
  // The follow-up alone finds the header, and no one can miss a follow-up whose warning is unknown.
  assert.equal(report({ late: units.late, radio: units.radio }).rows, ['Tornado Warning']);
  assert.equal(report({ late: units.late, deaf: [] }).rows, ['Tornado Warning']);

  const old = report({ feed: untied(units.feed), radio: units.radio, deaf: [] });
  assert.equal(
    old.alerts.flatMap(({ missed }) => missed.map(({ unit }) => unit)),
    ['deaf'],
  );
  assert.equal(old.totals, [1, 1, 1]);
  assert.equal(report({ old: untied(units.feed), feed: units.feed }).rows, ['Tornado Warning']);
});

test('two warnings with one header stay two, and a civil order keeps its update and its cancellation', async () => {
  const twin = { ...NEW, id: 'twin', vtec: 'NEW.TO.W.0008' };
  const { alerts, rows } = report({ both: await fed(NEW, twin), one: await fed(NEW) });
  assert.equal(rows.sort(), ['Tornado Warning', 'Tornado Warning, one']);
  assert.is.not(alerts[0].id, alerts[1].id);

  const order = { event: 'EVI', org: 'CIV' };
  const update = { ...order, at: 100, after: [order] };
  const civil = report({ a: await fed(order, update, { ...order, at: 200, after: [update], type: 'Cancel' }) });
  assert.equal([civil.rows.length, civil.totals], [1, [1, 1, 1]]);
});

test("a header is joined to a watch whose own header has no room for the radio's county", async () => {
  const many = Array.from({ length: 40 }, (_, n) => `0390${String(2 * n + 1).padStart(2, '0')}`);
  const watch = { vtec: 'NEW.TO.A.0100', event: 'TOA', places: ['039173', ...many] };
  const { rows } = report({ feed: await fed(watch), radio: radio(onAir('TOA', `039173-${many.at(-1)}`)) });
  assert.equal(rows, ['Tornado Watch']);
});

async function healthAfter(messages) {
  let health;
  const direct = ({ station, at }) =>
    at(20, () => {
      health = healthOf(station.status());
    });
  await outbreak(messages, { direct, rules: '' });
  // It must be within a reader's limits too.
  assert.ok(readPublication('tocsin', 'tocsin/a/health', JSON.stringify(health)));
  return health;
}

const HEAT = { at: 5, vtec: 'NEW.XH.W.0002', event: 'NWS', ends: 86_400 };

test("health gives each hazard's id, times, severity and text, and one with no EAS code can be the last alert", async () => {
  const { hazards, lastAlert } = await healthAfter([{ ...NEW, description: 'A tornado is near Perrysburg.' }, HEAT]);
  assert.equal(
    hazards.map(({ id, code, since, ends, severity }) => [id, code, since, ends, severity]),
    [
      [1, 'TOR', iso(1), iso(1800), 'Extreme'],
      [2, null, iso(5), iso(86_400), 'Extreme'],
    ],
  );
  assert.match(hazards[0].text, 'A tornado is near Perrysburg.');
  assert.equal([lastAlert.code, lastAlert.name, lastAlert.hazardId], ['NWS', 'Event', 2]);
});

const RENDER = `import json, sys, jinja2
template, health = json.load(sys.stdin)
print(jinja2.Template(template).render(value_json=health), end='')`;

const hasJinja = spawnSync('python3', ['-c', 'import jinja2']).status === 0;
const withJinja = hasJinja ? test : needs(test, 'python3-jinja2');

withJinja('as its template renders them, they fit in the 16 KB of Home Assistant, the gravest first', async () => {
  for (const words of ['Take cover now. ', 'Refúgiese <ya> & "aquí".\n', '🌪']) {
    const description = words.repeat(300).replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    const floods = Array.from({ length: 25 }, (_, n) => ({ id: `f${n}`, vtec: `NEW.FA.A.00${10 + n}`, event: 'FFA' }));
    const health = await healthAfter([...floods, { ...NEW, at: 2 }].map((each) => ({ ...each, description })));
    const { payload } = discovery(SETTINGS, health).find(({ topic }) => topic.endsWith('/hazards/config'));
    const input = JSON.stringify([JSON.parse(payload).json_attributes_template, health]);
    const rendered = execFileSync('python3', ['-c', RENDER], { input });
    assert.ok(rendered.length <= 16_384, `${rendered.length} bytes`);
    const { hazards } = JSON.parse(rendered);
    assert.equal([hazards.length, hazards[0].code], [20, 'TOR']);
    // Home Assistant cannot store half of a character.
    assert.ok(hazards.every(({ text }) => text?.isWellFormed()));
    assert.ok(hazards[0].text.length > 100);
  }
});

test.run();
