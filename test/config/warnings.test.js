import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkConfig } from '../../dist/cli/doctor/config.js';
import { parseConfig } from '../../dist/config/load.js';
import { describeSettings, settingsWarnings, weatherQuery } from '../../dist/config/warnings.js';
import { scratch, tocsin } from '../support/cli.js';

const toml = (locations, rest = '') => `[station]\nid = "WXYZ/FM"\nlocations = ${JSON.stringify(locations)}\n${rest}\n`;
const load = (...args) => parseConfig(toml(...args), 'tocsin.toml');
const NOTIFY = '[[notify]]\nservice = "ntfy"\nurl = "http://127.0.0.1/topic"\n';
const nws = (query) => `[[feed]]\nname = "weather"\nkind = "nws"\ncontact = "a@example.org"\nquery = { ${query} }`;
const WOOD = ['Wood County, OH'];

test('every list of places takes names, and is shown by name', () => {
  const rest = `[output]\nfile = "a.wav"\n[[rule]]\nevents = ["*"]\naction = "log"\nlocations = ["Ohio"]\n${NOTIFY}locations = ["10001"]`;
  assert.equal(describeSettings(load(['Starke County, Indiana'], rest)), [
    'Places of the station: Starke County, IN (018149)',
    'Places of rule 1: all of Ohio (039000)',
    'Places of notify 1: Kent County, DE (010001, not read as a ZIP code)',
    'Time zone: America/Chicago',
  ]);
  assert.match(describeSettings(load(['Coconino, AZ'])).at(-1), /Phoenix \(some of these places keep another/);
});

test('what would silence a station gets one warning, with its remedy, and is not refused', async () => {
  for (const [locations, rest, expected] of [
    [['43402'], '', /43402 is a ZIP code.*Write "Wood County, OH"$/],
    [['77002'], '', /77002 is a ZIP code.*Gulf of Mexico.*Write "Harris County, TX"$/],
    [WOOD, `${NOTIFY}locations = ["039999"]`, /notify 1: 039999 is no known county/],
    [WOOD, `${NOTIFY}events = ["TRO"]`, /"TRO" is no known event/],
    [WOOD, `${NOTIFY}events = ["Heat Warnign"]`, /"Heat Warnign" is no known event/],
    [WOOD, 'position = [41.37, 83.65]', /write -83.65$/],
    [WOOD, '[wea]\nposition = [-83.65, 41.37]', /latitude first/],
    [WOOD, 'position = [39.96, -83.0]', /is 1\d\d km from the station's counties/],
    [WOOD, '[[wea.place]]\nname = "School"\nposition = [41.5, 83.6]', /School .*write -83.6$/],
    [WOOD, nws('zone = "OHZ006"'), /forecast zone OHZ006.*zone = "OHC173"/],
    [['Ohio'], nws('zone = "OHC173"'), /leaves out all of Ohio.*area = "OH"/],
    [WOOD, `${NOTIFY}locations = ["039095"]\n${nws('zone = "OHC173"')}`, /leaves out Lucas.*"OHC173,OHC095"/],
    [WOOD, 'time_zone = "EST"', /"EST" is an abbreviation.*"America\/New_York"$/],
    [WOOD, 'time_zone = "CDT"', /"CDT" is an abbreviation, and was read as America\/Chicago/],
  ]) {
    const warnings = await settingsWarnings(load(locations, rest));
    assert.is(warnings.length, 1, `${rest}: ${warnings}`);
    assert.match(warnings[0], expected);
  }
  const sound = `time_zone = "UTC"\nposition = [41.37, -83.65]\n${NOTIFY}events = ["??W", "extreme heat warning"]\n${nws('zone = "OHC173,LEZ142"')}`;
  assert.equal(await settingsWarnings(load([...WOOD, '096142'], sound)), []);
});

test('the query asks for counties and marine zones, or for whole states', () => {
  assert.equal(weatherQuery(['139173', '039173', '077650']), { zone: 'OHC173,GMZ650' });
  assert.equal(weatherQuery(['039173', '026000', '096142']), { area: 'OH,MI,LE' });
  assert.is(weatherQuery(['039173', '000000']), undefined);
});

test('--check and doctor show the places, and warn of a guessed encoding', async () => {
  const file = join(scratch(), 'tocsin.toml');
  writeFileSync(file, toml(['Doña Ana County, NM', '63122']), 'latin1');
  const { status, stderr } = tocsin(['run', '--check', '--config', file]);
  assert.is(status, 0);
  assert.match(stderr, /Doña Ana County, NM \(035013\).*America\/Denver.*line 3: not UTF-8.*63122 is a ZIP code/s);
  assert.match(
    JSON.stringify((await checkConfig(file)).findings),
    /Doña Ana.*"Save the file as UTF-8\.".*"Write \\"St\. Louis County, MO\\"\."/,
  );
});

test("init writes the county's zone and query, and knows a ZIP code", () => {
  const file = join(scratch(), 'tocsin.toml');
  const { stderr } = tocsin(['init', file, '--locations', 'El Paso County, TX', '--locations', '98101']);
  assert.match(readFileSync(file, 'utf8'), /^time_zone = "America\/Denver".*zone = "TXC141/ms);
  assert.match(stderr, /El Paso County, TX \(048141\).*98101 is a ZIP code.*King County, WA/s);
});

test.run();
