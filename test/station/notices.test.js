// The doctor's test notice, and places by name.

import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { SMTPServer } from 'smtp-server';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseConfig } from '../../dist/config/load.js';
import { settingsWarnings } from '../../dist/config/warnings.js';
import { searchPlaces } from '../../dist/same/place-search.js';
import { stage } from '../support/station.js';

const placed = (place) => parseConfig(`[station]\nid = "KXYZ"\nlocations = ["${place}"]\n`, 'a.toml');

test('a county is found by name, town or ZIP code, and gives its time zone', () => {
  for (const query of ['Wood County, OH', 'Bowling Green, OH', '43402'])
    assert.is(searchPlaces(query)[0].code, '039173', query);
  const { station } = placed('Wood County, OH');
  assert.equal([station.locations, station.time_zone], [['039173'], 'America/New_York']);
  for (const [place, zone] of [
    ['017031', 'Chicago'],
    ['004013', 'Phoenix'],
    ['006037', 'Los_Angeles'],
  ])
    assert.is(placed(place).station.time_zone, `America/${zone}`);
  assert.throws(() => placed('Wood County'), /WV|West Virginia/);
});

test('a ZIP code as a location is warned of, not refused', async () => {
  assert.match((await settingsWarnings(placed('043402'))).join(), /ZIP/);
  assert.not.match((await settingsWarnings(placed('039173'))).join(), /ZIP/);
});

test('the doctor sends a test to each service, and shows no secret', async () => {
  const paths = [];
  const mails = [];
  const web = createServer(async (request, response) => {
    if (await text(request)) paths.push(request.url.split('/')[1]);
    response.end('{"status":1}');
  }).listen(0, '127.0.0.1');
  await once(web, 'listening');
  const smtp = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    onData: (stream, _, done) => text(stream).then((mail) => done(null, void mails.push(mail))),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  const services = ['apprise', 'discord', 'ntfy', 'pushover', 'slack'];
  const tables = services.map(
    (service) =>
      `[[notify]]\nservice = "${service}"\nurl = "http://127.0.0.1:${web.address().port}/${service}/hush-hush"\n${service === 'pushover' ? 'token = "hush-hush"\nuser = "u"\n' : ''}`,
  );
  const email = `[[notify]]\nservice = "email"\nurl = "smtp://127.0.0.1:${smtp.server.address().port}"\nto = "me@example.org"\n`;
  const args = ['dist/cli/main.js', 'doctor', '--notify', '-c', stage({ more: tables.join('') + email })];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args).catch((error) => error);
  web.close();
  smtp.close();
  assert.equal(paths.sort(), services, stdout + stderr);
  assert.match(mails.join(), /^To: me@example.org/m);
  assert.not.match(stdout + stderr, 'hush-hush');
});

test.run();
