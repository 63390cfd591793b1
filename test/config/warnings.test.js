import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkConfig } from '../../dist/cli/doctor/config.js';
import { parseConfig } from '../../dist/config/load.js';
import { describeSettings, settingsWarnings, silencingWarnings } from '../../dist/config/warnings.js';
import { weatherQuery } from '../../dist/same/place-codes.js';
import { scratch, tocsin } from '../support/cli.js';

const toml = (locations, rest = '') => `[station]\nid = "WXYZ/FM"\nlocations = ${JSON.stringify(locations)}\n${rest}\n`;
const MONITOR = '[[monitor]]\nname = "lp1"\nfile = "lp1.wav"\n';
const load = (...args) => parseConfig(toml(...args) + MONITOR, 'tocsin.toml');
const NOTIFY = '[[notify]]\nservice = "ntfy"\nurl = "http://127.0.0.1/topic"\n';
const nws = (query) => `[[feed]]\nname = "weather"\nkind = "nws"\ncontact = "a@example.org"\nquery = { ${query} }`;
const RULE = '[[rule]]\naction = "log"\n';
const FOLLOWING = '[[feed]]\nname = "weather"\nkind = "nws"\nquery = "places"\n';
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
    [WOOD, nws('zone = "OHZ006"'), /forecast zone OHZ006.*Use query = "places"$/],
    [['Ohio'], nws('zone = "OHC173"'), /leaves out all of Ohio/],
    [WOOD, `${NOTIFY}locations = ["039095"]\n${nws('zone = "OHC173"')}`, /leaves out Lucas/],
    [WOOD, `${RULE}locations = ["039095"]\n${nws('zone = "OHC173"')}`, /leaves out Lucas/],
    [['70002'], '', /70002 is a ZIP code.*Aimeliik.*Write "Jefferson Parish, LA"$/],
    [['Houston, TX'], '', /read as Houston County, TX, but the town of Houston is in Harris County, TX/],
    [['Aurora, CO'], '', /read as Aurora County, SD, .* is in Arapahoe County, CO/],
    [['South San Francisco'], '', /is in San Mateo County, CA\. .* or "806075" to keep it$/],
    [WOOD, `${NOTIFY}locations = ["austin texas"]`, /notify 1: .*Austin County, TX.*Travis County, TX/],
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

test('a name that leaves no doubt draws no warning, nor do feeds that share the places out', async () => {
  const names = ['Houston County, TX', 'Austin Co., TX', 'Dallas, TX', 'West Palm Beach, FL', 'Ohio', 'Denver, CO'];
  const remote = ['070150', '064040', '068190', '064999', 'LEZ142'];
  for (const config of [
    load([...names, ...remote], FOLLOWING),
    load(['Houston, TX', 'Harris, TX']),
    load(['Guam'], 'time_zone = "ChST"'),
    load(['039173', '026115'], `${nws('zone = "OHC173"')}\n${nws('area = "MI"').replace('weather', 'north')}`),
  ])
    assert.equal(await settingsWarnings(config), []);
});

test('a warning that can lose an alert keeps its key when tables are added, and a lesser one raises no alarm', async () => {
  const keysOf = async (rest) => (await silencingWarnings(load(WOOD, rest))).map(({ key }) => key);
  const faulty = `${NOTIFY}locations = ["Houston, TX", "43402"]\n`;
  assert.is((await keysOf(faulty)).length, 2);
  assert.equal(await keysOf(`time_zone = "EST"\n${NOTIFY}${faulty}${faulty}`), await keysOf(faulty));
});

test('a station with no source is warned, with an alarm, unless a modem brings it WEA', async () => {
  const keysOf = async (rest) =>
    (await silencingWarnings(parseConfig(toml(WOOD, rest), 't.toml'))).map(({ key }) => key);
  assert.equal([await keysOf(''), await keysOf('[wea]')], [['source'], ['source']]);
  assert.equal(await keysOf('[[wea.modem]]\nserial = "/dev/a"'), []);
});

test('a feed that follows the places asks for all that is watched', () => {
  for (const [rest, query] of [
    ['', { zone: 'OHC173' }],
    [`${RULE}locations = ["139095"]\n${NOTIFY}locations = ["LEZ142"]`, { zone: 'OHC173,OHC095,LEZ142' }],
    [`${NOTIFY}locations = ["Michigan"]`, { area: 'OH,MI' }],
    ['[[wea.place]]\nname = "School"\nposition = [41.04, -83.65]', { zone: 'OHC173,OHC063' }],
    [`${RULE}locations = ["000000"]\nevents = ["EAN", "NPT"]`, { zone: 'OHC173' }],
    [`${NOTIFY}locations = ["000000"]`, undefined],
    // The API might refuse a county that it does not know, and then nothing would come.
    [`${RULE}locations = ["046113", "039999", "043402"]`, { area: 'OH,SD' }],
    [`${RULE}locations = ["73069"]`, { area: 'OH,AN' }],
  ])
    assert.equal(load(WOOD, FOLLOWING + rest).feed[0].query, query, rest);
  assert.throws(() => load(WOOD, FOLLOWING.replace('places', 'place')), /must be "places", or a table/);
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

test("init writes the county's zone, and knows a ZIP code and a town", () => {
  const file = join(scratch(), 'tocsin.toml');
  const { stderr } = tocsin(['init', file, '--locations', 'El Paso County, TX', '--locations', '98101; Houston, TX']);
  assert.match(readFileSync(file, 'utf8'), /^time_zone = "America\/Denver"/m);
  assert.match(stderr, /El Paso County, TX \(048141\).*98101 is a ZIP code.*King County, WA.*Harris County/s);
});

test.run();
