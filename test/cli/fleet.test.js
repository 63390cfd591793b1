// `tocsin run` and `tocsin fleet` as processes, with Mosquitto between them.

import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { until } from '../support/alerts.js';
import { alert, info } from '../support/cap.js';
import { MAIN, scratch, tocsin } from '../support/cli.js';
import { fleetTable, SimulatedUnit } from '../support/fleet.js';
import { mosquitto, PASSWORD } from '../support/mosquitto.js';
import { needs } from '../support/needs.js';
import { configOf, header, Scene, START, stage } from '../support/station.js';
import { pduOf, square } from '../wea/support.js';

const withBroker = needs(test, 'mosquitto_passwd', 'mosquitto_sub', 'openssl');
const env = { ...process.env, TOCSIN_FLEET_PASSWORD: PASSWORD };
const login = (broker) => ['fleet', '--url', broker.url, '--tls-ca', broker.ca, '--username', 'report'];
const records = (broker, type) =>
  tocsin([...login(broker), '--json'], { env })
    .lines.map((line) => JSON.parse(line))
    .filter((record) => record.type === type);
const publish = (broker, topic, input) =>
  execFileSync('mosquitto_pub', [...broker.clientFlags, '-q', '1', '-r', '-t', topic, '-s'], { input });

const cleanUp = [];
test.after.each(async () => {
  for (const step of cleanUp.splice(0).reverse()) await step();
});

async function startBroker(users) {
  const broker = await mosquitto(users);
  cleanUp.push(() => broker.kill());
  return broker;
}

function start(args) {
  const child = Object.assign(spawn(process.execPath, [MAIN, ...args], { env }), { text: '' });
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => {
      child.text += text;
    });
  cleanUp.push(() => child.kill('SIGKILL'));
  return child;
}

withBroker(
  'a station reports what it hears and airs, keeps a held alert and a replay to itself, and leaves a will',
  async () => {
    const broker = await startBroker(['WXYZ-FM', 'deaf']);
    const deaf = await new SimulatedUnit({ ...broker.access('deaf'), unit: 'deaf' }).start();
    cleanUp.push(() => deaf.stop());
    const more = `[speech]\nenabled = false\n[wea]\nfile = "pdus.txt"\nposition = [41.37, -83.65]\n${fleetTable(broker.access('WXYZ-FM'))}`;
    const held = pduOf({ serial: 0x4020, text: 'Elsewhere.', geometries: [square(40, -90)] });
    const config = stage({ cap: {}, more, files: { 'pdus.txt': `${Buffer.from(held).toString('hex')}\n`.repeat(2) } });
    const folder = dirname(config);
    const first = start(['run', '-c', config]);
    await until(() => /receipt/.test(broker.log) || first.exitCode !== null);
    first.kill('SIGTERM');
    assert.equal(await once(first, 'exit'), [0, null], first.text);
    assert.is(records(broker, 'unit')[0].reason, 'stopped');

    // Into the same journal.
    const replayed = stage({
      monitors: { lp1: new Scene().codes(header('SVR')) },
      station: `state_dir = "${folder}/state"`,
      more: fleetTable(broker.access('WXYZ-FM')),
    });
    assert.match(tocsin(['run', '-c', replayed, '--replay', START]).stdout, /sent .*SVR/);

    const station = start(['run', '-c', config]);
    const live = start(login(broker));
    await until(
      () => /watching/.test(live.text) && /unit WXYZ-FM: up, 0 alarms, platform unsigned/.test(live.text),
      60_000,
    );
    for (const topic of ['tocsin/WXYZ-FM', 'tocsin/WXYZ-FM/set']) publish(broker, topic, header('EAN', { org: 'PEP' }));
    const time = (aheadMs) => new Date(Date.now() + aheadMs).toISOString().replace(/\.\d+Z/, '-00:00');
    const xml = alert({ sent: time(0), infos: info({ event: 'RWT', expires: time(900_000) }) });
    writeFileSync(join(folder, 'new.xml'), xml);
    renameSync(join(folder, 'new.xml'), join(folder, 'inbox/new.xml'));
    await until(() => /heard +WXYZ-FM: by cap \(inbox\), \d/.test(live.text) && /MISSED +deaf/.test(live.text));
    await until(() => /aired +WXYZ-FM/.test(live.text), 60_000);
    station.kill('SIGKILL');
    await until(() => /unit WXYZ-FM: DOWN \(lost/.test(live.text));
    assert.match(live.text, /unit deaf: up, 0 alarms, platform verified \(build cccccccc\)/);
    live.kill('SIGINT');
    assert.equal(await once(live, 'exit'), [0, null]);

    assert.not.match(station.text, 'EAN');
    assert.not.match(broker.log, /SUBSCRIBE from tocsin:/);
    const alerts = records(broker, 'alert');
    assert.equal(
      alerts.map(({ kind, heard, aired, missed }) => [kind, heard.length, aired.length, missed.length]),
      [
        ['wea', 1, 0, 0],
        ['eas', 1, 1, 1],
      ],
    );
    const all = String(spawnSync('mosquitto_sub', [...broker.clientFlags, '-t', '#', '-W', '1']).stdout);
    assert.not.match(all, /Elsewhere|held|SVR|horse/);
    const receipt = JSON.parse(all.split('\n').find((line) => line.includes('messageId')));
    assert.equal(Object.keys(receipt), ['version', 'type', 'time', 'messageId', 'serial']);
  },
);

withBroker('rubbish, a huge message and terminal codes on the broker do no harm', async () => {
  const broker = await startBroker();
  const receipt = {
    version: 1,
    type: 'heard',
    time: START,
    header: header('TOR'),
    via: '__proto__',
    source: '\x1b[2J\n\x9b',
  };
  publish(broker, 'tocsin/a/health', Buffer.alloc(5 << 20, '['));
  publish(broker, 'tocsin/b/health', '['.repeat(60_000));
  publish(broker, 'tocsin/c/status', Buffer.from([0xff, 0]));
  publish(broker, 'tocsin/d/status', 'online');
  publish(broker, 'tocsin/d/receipt/1', JSON.stringify(receipt));
  const config = join(scratch(), 'tocsin.toml');
  writeFileSync(config, configOf({}));
  assert.match(tocsin(['fleet', '-c', config]).stderr, /names no broker/);
  appendFileSync(config, fleetTable(broker.access('report')));
  const { status, stdout } = tocsin(['fleet', '-c', config, '--once', '--expect', 'e']);
  assert.is(status, 0);
  for (const words of ['Tornado Warning', 'skipped: 2 messages', 'unit e: DOWN (never seen)'])
    assert.match(stdout, words);
  assert.not.match(stdout.replaceAll('\n', ''), /\p{Cc}/u);
});

withBroker('a broker that refuses or is away is an error, and a bad address is wrong usage', async () => {
  const broker = await startBroker();
  const failure = (args) => {
    const { status, stdout, stderr } = tocsin(args, { cwd: broker.folder });
    assert.is(stdout, '');
    return `${status} ${stderr}`;
  };
  assert.match(failure(login(broker)), /^1 .*Check the username/);
  assert.match(failure(['fleet', '--url', broker.url]), /^1 .*--tls-ca/);
  assert.match(failure(['fleet', '--url', broker.url.replace('mqtts', 'mqtt')]), /^1 .*mqtts:/);
  assert.match(failure(['fleet', '--url', broker.url.replace('//', '//a:b@')]), /^2 .*no user/);
  await broker.kill();
  assert.match(failure(login(broker)), /^1 .*ECONNREFUSED.*is running/);
});

test.run();
