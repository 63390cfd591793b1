// The reporter against Mosquitto.

import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { until } from '../support/alerts.js';
import { scratch } from '../support/cli.js';
import { SimulatedUnit, snapshot } from '../support/fleet.js';
import { certificate, mosquitto, PASSWORD } from '../support/mosquitto.js';
import { needs } from '../support/needs.js';
import { header } from '../support/station.js';

const withBroker = needs(test, 'mosquitto_passwd', 'mosquitto_sub', 'openssl');
const codes = ({ alerts }) => alerts.flatMap((alert) => alert.heard.map(() => alert.header.slice(9, 12)));
const said = (unit, event, pattern) =>
  unit.entries.some((entry) => entry.event === event && pattern.test(entry.reason));
const heardBy = (broker, wanted) => until(async () => String(codes(await snapshot(broker))) === wanted);

const running = [];
test.after.each(async () => {
  for (const each of running.splice(0).reverse()) await (each.kill ?? each.stop).call(each);
});
const kept = async (starting) => running[running.push(await starting) - 1];
const unitOn = (broker, keys, options) =>
  kept(new SimulatedUnit({ ...broker.access('a'), unit: 'a', ...keys }, options).start());

withBroker('receipts outlast a broker that forgets, a restart, and an outage longer than keep_days', async () => {
  const broker = await kept(mosquitto(['a']));
  let aheadMs = 0;
  const clock = { nowMs: () => Date.now() + aheadMs, steadyMs: () => performance.now() };
  const unit = await unitOn(broker, {}, { clock });
  unit.hear(header('TOR'));
  await heardBy(broker, 'TOR');
  assert.ok(said(unit, 'notice', /refused Home Assistant/));

  await broker.kill();
  unit.hear(header('SVR'));
  unit.hear(header('SVR'));
  await until(() => said(unit, 'notice', /wait in the journal/));
  await broker.start();
  await heardBy(broker, 'TOR,SVR');
  assert.not(said(unit, 'alarm', /./));

  await broker.kill();
  unit.hear(header('FFW'));
  await unit.stop();
  aheadMs = 30 * 86_400_000;
  await broker.start();
  await unit.start();
  await heardBy(broker, 'FFW');
  assert.is((await snapshot(broker)).units[0].state, 'up');
});

withBroker('a receipt that a frozen broker never acknowledged is sent by the next run', async () => {
  const broker = await kept(mosquitto(['a']));
  const unit = await unitOn(broker);
  await until(() => said(unit, 'notice', /Home Assistant/));
  broker.signal('SIGSTOP');
  unit.hear(header('TOR'));
  await unit.stop();
  assert.is(unit.entries.at(-1).event, 'received');
  broker.signal('SIGCONT');
  await unit.start();
  await heardBy(broker, 'TOR');
});

withBroker('a receipt goes out though the disk refuses the journal, and 1,200 all reach a late report', async () => {
  const broker = await kept(mosquitto(['a']));
  const unit = await unitOn(broker);
  for (let serial = 0; serial < 1200; serial++)
    unit.journal.append({ event: 'wea', reason: '', detail: { messageId: 4371, serial } }, Date.now());
  unit.journal.flush();
  Object.assign(unit.journal, { fault: 'the disk is full', flush() {} });
  const { id } = unit.hear(header('TOR'));
  await until(() => unit.journal.setting('fleet').ackedId === id);
  assert.is((await snapshot(broker)).alerts.length, 1201);
});

withBroker('each refusal is an alarm that names its remedy, and mending it delivers what waited', async () => {
  const broker = await kept(mosquitto(['a']));
  const unit = await unitOn(broker, { password: 'not this one' });
  unit.hear(header('TOR'));
  await until(() => said(unit, 'alarm', /Check the username/));
  await unit.configure({ password: PASSWORD, tls_ca: certificate(scratch(), 'stranger') });
  await until(() => said(unit, 'alarm', /certificate was not accepted/));
  await unit.configure({ tls_ca: 'absent.pem' });
  await until(() => said(unit, 'alarm', /absent.pem cannot be read/));
  unit.entries = [];
  await unit.configure({ tls_ca: broker.ca, unit: 'another' });
  await until(() => said(unit, 'alarm', /access list/));
  await unit.configure({ unit: 'a' });
  await heardBy(broker, 'TOR');
  assert.equal((await snapshot(broker)).units[0].health.alarms, []);
});

withBroker('a client certificate and a password file saved on Windows', async () => {
  const broker = await kept(
    mosquitto(['a'], (folder) => `require_certificate true\ncafile ${certificate(folder, 'a')}`),
  );
  const [password_file, tls_cert, tls_key] = ['password.txt', 'a.pem', 'a.key'].map((name) =>
    join(broker.folder, name),
  );
  writeFileSync(password_file, `\ufeff${PASSWORD} \r\n`, 'utf16le');
  const keys = { url: broker.url, username: 'a', unit: 'a', tls_ca: broker.ca, password_file, tls_cert, tls_key };
  const unit = await kept(new SimulatedUnit(keys).start());
  const { id } = unit.hear(header('TOR'));
  await until(() => unit.journal.setting('fleet').ackedId === id);
});

const RENDER = `import json, sys, jinja2
health, templates = json.load(sys.stdin)
print(json.dumps([jinja2.Template(each, undefined=jinja2.StrictUndefined).render(value_json=health) for each in templates]))`;

function retained(broker, filter) {
  const { stdout } = spawnSync('mosquitto_sub', [...broker.clientFlags, '-t', filter, '-F', '%j', '-W', '1']);
  return String(stdout).split('\n').filter(Boolean).map(JSON.parse);
}

const hasJinja = spawnSync('python3', ['-c', 'import jinja2']).status === 0;
const withJinja = hasJinja ? withBroker : needs(test, 'python3-jinja2');

withJinja("Home Assistant's entities have no commands, render in Jinja, and go when it is turned off", async () => {
  const broker = await kept(mosquitto());
  const lastAlert = { time: '2026-06-08T18:29:00.000Z', header: header('TOR'), code: 'TOR', name: 'Tornado Warning' };
  const unit = await unitOn(broker, broker.access('admin'), { status: { lastAlert } });
  await until(() => unit.journal.setting('fleet:discovered'));
  const messages = retained(broker, '#');
  const configs = messages.filter(({ topic }) => topic.startsWith('homeassistant/'));
  const entities = configs.map(({ payload }) => JSON.parse(payload));
  for (const { topic } of configs) assert.match(topic, /^homeassistant\/(binary_)?sensor\/[\w-]+\/[\w-]+\/config$/);
  assert.is(new Set(entities.map(({ unique_id }) => unique_id)).size, 9);
  assert.not.match(JSON.stringify(entities), 'command');
  const payloadOf = (wanted) => messages.find(({ topic }) => topic === wanted).payload;
  const connected = entities.find(({ name }) => name === 'Connected');
  assert.is(payloadOf(connected.state_topic), connected.payload_on);

  const templated = entities.filter(({ value_template }) => value_template);
  const templates = [
    ...templated.map((each) => each.value_template),
    ...entities.flatMap((each) => each.json_attributes_template ?? []),
  ];
  const input = JSON.stringify([JSON.parse(payloadOf(templated[0].state_topic)), templates]);
  const states = JSON.parse(execFileSync('python3', ['-c', RENDER], { input }));
  assert.equal(Object.fromEntries(templated.map(({ name }, index) => [name, states[index]])), {
    Problem: 'OFF',
    'On air': 'OFF',
    'Last alert': 'Tornado Warning',
    'Hazards in force': '0',
    'Most urgent hazard': 'No hazard',
    'Alerts waiting': '0',
    Platform: 'verified',
    'Input lp1': 'up',
  });
  const attributes = Object.assign(...states.slice(templated.length).map((text) => JSON.parse(text)));
  assert.equal([attributes.alarms, attributes.code], [[], 'TOR']);

  await unit.configure({ home_assistant: false });
  await until(() => !unit.journal.setting('fleet:discovered').length);
  assert.equal(retained(broker, 'homeassistant/#'), []);
});

test.run();
