import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { watchGpioInput } from '../../dist/devices/gpio/input.js';
import { driveGpioSafe, openGpioOutput } from '../../dist/devices/gpio/output.js';
import { lineCommands } from '../../dist/devices/gpio/tools.js';
import { scratch } from '../support/cli.js';
import { sleep, statuses, stopAfterEach, until } from '../support/events.js';
import { mockGpio } from '../support/gpio.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';

const { PATH } = process.env;
const keep = stopAfterEach(test);
const OUTPUT = new URL('../../dist/devices/gpio/output.js', import.meta.url);

function install(version) {
  process.env.PATH = PATH;
  const gpio = mockGpio(version);
  process.env.PATH = gpio.env.PATH;
  return gpio;
}

function open(options) {
  const status = statuses();
  return { status, line: keep(openGpioOutput({ ...options, onStatus: status.onStatus })) };
}

/** A process that keys line 26, active low, and then runs `then`. */
async function keyed(then) {
  const script = `const line = (await import('${OUTPUT}')).openGpioOutput({ line: 26, activeLow: true, onStatus() {} });
    await line.set(true); console.log('keyed'); ${then}`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script], { detached: true });
  await once(child.stdout, 'data');
  return child;
}

for (const version of [1, 2]) {
  test(`version ${version}: a line starts safe, follows each change in order, and stops safe`, async () => {
    const gpio = install(version);
    const high = open({ line: 17 });
    const low = open({ chip: 'raspberrypi-exp-gpio', line: 3, activeLow: true });
    await Promise.all([true, true, false, true].flatMap((active) => [high.line.set(active), low.line.set(active)]));
    await until(() => gpio.levels(17) === '0101' && gpio.levels(3, 0) === '1010' && gpio.isHeld(17));
    await Promise.all([high.line.stop(), low.line.stop()]);
    await high.line.set(true);
    assert.equal([gpio.levels(17), gpio.levels(3, 0), gpio.isHeld(17)], ['01010', '10101', false]);
    assert.equal(high.status.states(), ['up']);
  });

  test(`version ${version}: a line is driven safe when its process group is killed outright`, async () => {
    const gpio = install(version);
    const child = await keyed('');
    await until(() => gpio.levels(26) === '10');
    process.kill(-child.pid, 'SIGKILL');
    await until(() => gpio.levels(26) === '101' && !gpio.isHeld(26));
  });

  test(`version ${version}: an input is debounced, and a press counts though this process was held up`, async () => {
    const gpio = install(version);
    gpio.drive(5, 0);
    const changes = [];
    const status = statuses();
    const input = keep(watchGpioInput({ line: 5, activeLow: true, onChange: (on) => changes.push(on), ...status }));
    await until(() => changes.length === 1 && gpio.isHeld(5));
    for (const [at, level] of [1, 0, 1, 0, 1].entries()) gpio.drive(5, level, 1000 + at);
    await until(() => changes.length === 2);
    gpio.drive(5, 0, 2000);
    gpio.drive(5, 1, 2005);
    await sleep(80);
    assert.equal(changes, [true, false]);
    gpio.drive(5, 0, 3000);
    gpio.drive(5, 1, 3100);
    await until(() => changes.length === 4);
    gpio.drive(5, 0, 4000);
    await until(() => changes.length === 5);
    process.kill(gpio.holderPid(5), 'SIGKILL');
    await status.reach('lost');
    await status.reach('up');
    await input.stop();
    assert.equal(changes, [true, false, true, false, true, false, true]);
    assert.not(gpio.isHeld(5));
  });
}

test('a kill at any moment of a change leaves the line safe and free', async () => {
  const gpio = install(2);
  const random = new Random(5);
  for (let round = 0; round < 8; round++) {
    const child = await keyed('for (let on = false; ; on = !on) await line.set(on);');
    await sleep(random.below(100));
    child.kill('SIGKILL');
    await once(child, 'exit');
    await sleep(100);
    await until(() => !gpio.isHeld(26) && gpio.levels(26).endsWith('1'));
  }
});

test('a line goes safe and comes back when its tool or its guardian is killed', async () => {
  const gpio = install(2);
  const { line, status } = open({ line: 17 });
  await line.set(true);
  await until(() => gpio.levels(17) === '01' && gpio.isHeld(17));
  process.kill(gpio.holderPid(17), 'SIGKILL');
  assert.match((await status.reach('lost')).reason, /gpioset failed \(signal SIGKILL/);
  await until(() => gpio.levels(17) === '0101');
  const children = readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, 'utf8').trim().split(' ');
  process.kill(
    children.find((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('gpio-guardian')),
    'SIGKILL',
  );
  assert.match((await status.reach('lost')).reason, /guards the line/);
  await line.set(false);
  await status.reach('up');
  await until(() => gpio.isHeld(17));
  assert.is(gpio.levels(17), '01010');
});

test('each mistake is named with its remedy, and nothing waits on a lost line', async () => {
  const gpio = install(1);
  await open({ line: 4 }).line.set(true);
  await until(() => gpio.levels(4) === '01' && gpio.isHeld(4));
  const cases = [
    [{ line: 4 }, /busy.*gpioinfo/],
    [{ line: 54 }, /pinctrl-rp1 has no line 54: use 0 to 53/],
    [{ chip: 'pinctrl-bcm2711', line: 1 }, /no GPIO chip "pinctrl-bcm2711".*pinctrl-rp1/],
  ];
  for (const [options, reason] of cases) {
    const { line, status } = open(options);
    await line.set(true);
    assert.match((await status.reach('lost')).reason, reason);
    await line.stop();
  }
  assert.is(gpio.levels(4), '01');
  await driveGpioSafe({ chip: 'gpiochip4', line: 9, activeLow: true });
  assert.is(gpio.levels(9), '1');
  process.env.PATH = scratch();
  const { status } = open({ line: 5 });
  await status.reach('lost').finally(() => (process.env.PATH = gpio.env.PATH));
  assert.match(status.all[0].reason, /Install the gpiod package/);
});

needs(test, 'gpioset')('the installed tools take these options', async () => {
  const env = { PATH, LC_ALL: 'C' };
  install(/v1\./.test(spawnSync('gpioset', ['--version'], { env }).stdout) ? 1 : 2);
  for (const bias of ['pull-up', 'pull-down', 'none']) {
    const { hold, set, get, monitor } = await lineCommands({ line: 7, bias });
    for (const [program, ...args] of [hold(true), set(false), get, monitor]) {
      // No machine has this chip, so a real line is never touched.
      const { stderr } = spawnSync(
        program,
        args.map((arg) => arg.replace('gpiochip4', 'gpiochip9999')),
        { env },
      );
      assert.match(String(stderr), /No such file|cannot find GPIO chip/);
    }
  }
});

test.run();
