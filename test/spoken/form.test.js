import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { STATES } from '../../dist/same/regions.js';
import { spokenForm } from '../../dist/spoken/form.js';

/** Each line is `written => spoken`, or text that must stay as it is. Case is not compared. */
function says(name, language, lines) {
  test(name, () => {
    for (const line of lines.trim().split(/\s*\n\s*/)) {
      const [written, spoken = written] = line.split(' => ');
      assert.is(spokenForm(written, language).toLowerCase(), spoken.toLowerCase(), written);
    }
  });
}

says(
  'states',
  'en-US',
  `
  Gary, IN until noon => Gary, Indiana until noon
  Salem OR 97301 => Salem Oregon nine seven three zero one
  Denver CO and Billings MT. => Denver Colorado and Billings Montana.
  from NWS Quad Cities IA IL. => from National Weather Service Quad Cities Iowa Illinois.
  Service in Norman OK has issued => Service in Norman Oklahoma has issued
  FOR PORTLAND, OR. => for Portland, Oregon.
  Washington, DC => Washington, D C`,
);

says(
  'words that look like states, days, months and units',
  'en-US',
  `
  TAKE COVER IN A BASEMENT, OR IN A HALL. CALL ME IF IT IS OK.
  Stay IN, OR leave. Bring Photo ID. High CO levels.
  The Sun is hot. Zone E is closed. John W. Smith may go. TORRES Creek.
  2 in Ohio may 5 => two in Ohio may five`,
);

says(
  'times and zones',
  'en-US',
  `
  1130 AM EDT => eleven thirty A.M. Eastern Daylight Time
  105 PM, 1000 AM, 12:00 PM => one oh five P.M., ten A.M., twelve P.M.
  Until 5 p.m. Stay home => Until five P.M. Stay home
  10 AM CDT /9 AM MDT/ Friday => ten A.M. Central Daylight Time, or nine A.M. Mountain Daylight Time, Friday
  2-4 PM or 9am-5pm => two to four P.M. or nine A.M. to five P.M.
  630 to 730 PM MT => six thirty to seven thirty P.M. Mountain Time
  14:30 UTC, 1800Z, 5:00 => fourteen thirty Universal Time, eighteen hundred Universal Time, five o'clock
  2:29 PM UTC-06:00 => two twenty-nine P.M. Universal Time minus six
  midnight ChST => midnight Chamorro Standard Time
  Tune to 1610 AM => Tune to sixteen ten A.M.`,
);

says(
  'dates',
  'en-US',
  `
  June 8, 2026 => June eighth, twenty twenty-six
  on 06/03/2005 => on June third, two thousand five
  until 1/4 => until January fourth
  Mon, Jan. 5th => Monday, January fifth`,
);

says(
  'units, fractions and ranges',
  'en-US',
  `
  20 NM, 1 mi, 15-25 mph => twenty nautical miles, one mile, fifteen to twenty-five miles per hour
  -10°F or 40% => minus ten degrees Fahrenheit or forty percent
  2 in/hr, 2" of rain, a 10-ft wave => two inches per hour, two inches of rain, a ten foot wave
  from 1/4 to 1/2 mile => from one quarter to one half mile
  3/4 in of ice, 1 1/2 inches, 2½ ft => three quarters of an inch of ice, one and a half inches, two and a half feet
  35.0 feet, .25 inches, 5,000 cfs => thirty-five feet, zero point two five inches, five thousand cubic feet per second
  500-1000 feet => five hundred to one thousand feet
  the 30s, $5.50 => the thirties, five dollars fifty
  5'10", 180 lbs, plate ABC1234 => five feet ten inches, one hundred eighty pounds, plate A B C one two three four`,
);

says(
  'telephone numbers',
  'en-US',
  `
  Call 911 or 9-1-1. => Call nine one one or nine one one.
  911 feet => nine hundred eleven feet
  (419) 555-0129 ext. 12 => four one nine, five five five, zero one two nine, extension one two
  1-800-555-0100 => one, eight hundred, five five five, zero one zero zero
  555-0129 => five five five, zero one two nine
  dial 211 or call *77 => dial two one one or call star seven seven`,
);

says(
  'roads',
  'en-US',
  `
  Main Rd and W Oak St. => Main Road and west Oak Street.
  I-35W, US 101, OH-25, FM 1468 => Interstate thirty-five west, U S one oh one, Ohio twenty-five, F M fourteen sixty-eight
  Oak St. Avoid East St. Louis => Oak Street. Avoid East Saint Louis
  Call Dr. Smith of Elm Dr, Mt. Hood => Call Doctor Smith of Elm Drive, Mount Hood
  1234 N 2nd Ave NE => twelve thirty-four north second Avenue northeast
  5 miles NNE of it, moving E => five miles north northeast of it, moving east`,
);

says(
  'web addresses',
  'en-US',
  `
  See https://www.weather.gov/safety/flood. => See weather dot gov slash safety slash flood.
  bit.ly/3xYz9?from=a => bit dot L Y slash three X Y Z nine
  help@example.org => help at example dot org
  Flooding.Be careful => Flooding. Be careful`,
);

says(
  'codes, and the marks of a bulletin',
  'en-US',
  `
  SVRCLE The storm => The storm
  TORCLE * Until noon => Until noon
  Go. /O.NEW.KCLE.TO.W.0012.260608T1829Z-260608T1915Z/ && LAT...LON 4130 8375 $$ => Go.
  Message from 200000,OH Example County,ExampleCo. => Message from Ohio Example County.
  Message from 200000,State Police,Lansing Post. => Message from State Police, Lansing Post.
  Sent by KCLE/NWS. => Sent by K C L E, National Weather Service.
  Sent by WXYZ/FM. => Sent by W X Y Z F M.
  * HAZARD...Hail. - Go ⚠️ now<br/>Don’t wait => Hazard, Hail. Go now, Don't wait`,
);

says(
  'Spanish',
  'es-US',
  `
  el condado de Orleans, LA; y Lane, OR. => el condado de Orleans, Luisiana; y Lane, Oregón.
  EN LA ZONA, SE ESPERA LLUVIA EN MI CASA, AL NORTE
  la 1:29 PM EDT => la una y veintinueve de la tarde hora de verano del este
  las 9:00 p. m. del 1 de junio => las nueve de la noche del primero de junio
  21 mph, 201 millas, 21 pies, 21000 personas => veintiuna millas por hora, doscientas una millas, veintiún pies, veintiún mil personas
  1/2 milla, 1/4 mi, 1 1/2 pulgadas => media milla, un cuarto de milla, una pulgada y media
  5.000 casas, 1,5 m => cinco mil casas, uno punto cinco metros
  el 25/12/2026, el 6/8 => el veinticinco de diciembre de dos mil veintiséis, el seis, ocho
  Llame al 911 => Llame al nueve uno uno
  Carr. 2 e I-35, 5 millas al SE => carretera dos e Interestatal treinta y cinco, cinco millas al sureste
  Mensaje de NWS Miami FL. => Mensaje del Servicio Nacional de Meteorología Miami Florida.
  www.ready.gov/kit => ready punto gov barra kit`,
);

says('another language keeps its words and numbers', 'fr-CA', '* Appelez le 911, OR => Appelez le 911, OR');

test("the manual's examples are true", () => {
  const manual = readFileSync(new URL('../../docs/speech.md', import.meta.url), 'utf8');
  const rows = [...manual.matchAll(/^\| [A-Z][\w ]+\| `(.+)` +\| (.+?) +\| (.+?) +\|$/gm)];
  assert.ok(rows.length > 10);
  for (const [, written, ...spoken] of rows) {
    assert.equal(
      ['en', 'es'].map((language) => spokenForm(written, language).toLowerCase()),
      spoken.map((each) => each.toLowerCase()),
    );
  }
});

test('every state is named after a county, whatever follows', () => {
  for (const [code, name] of STATES.values()) {
    for (const next of code === 'DC' ? [] : [', from', ' and Lane', '; Lane', '.']) {
      assert.is(spokenForm(`Wood County, ${code}${next}`, 'en'), `Wood County, ${name.replace('U.S.', 'U S')}${next}`);
    }
  }
});

test('the dictionary wins over the rules, by whole words, the longest first, and by language', () => {
  const dictionary = {
    Lima: { en: 'Lye-ma' },
    Reading: 'Redding',
    'Reading Rd': 'the 127',
    levee: 'levy',
    'C++': '$&',
    X1: '',
  };
  const say = (text, language = 'en-US') => spokenForm(text, language, dictionary);
  assert.is(say('Lima, OH and Lima St, not Limassol'), 'Lye-ma, Ohio and Lye-ma Street, not Limassol');
  assert.is(say('Lima', 'es'), 'Lima');
  assert.is(say('Keep reading in READING, on Reading\n Rd'), 'Keep reading in Redding, on the 127');
  assert.is(say('Levee X1 C++ \u{f0000}', 'fr'), 'levy $&');
});

test('a time reads the same with its colon and without', () => {
  const times = [
    fc.integer({ min: 1, max: 12 }),
    fc.integer({ min: 0, max: 59 }),
    fc.constantFrom('AM', 'PM'),
    fc.constantFrom('en', 'es'),
  ];
  const property = fc.property(...times, (hour, minute, half, language) => {
    const say = (colon) => spokenForm(`${hour}${colon}${`${minute}`.padStart(2, '0')} ${half} CST`, language);
    assert.is(say(''), say(':'));
    assert.not.match(say(''), /hundred|thousand|cien|mil|\d/);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('no text leaves a digit or a control for the voice, or costs an ordinary word', () => {
  const piece = fc.oneof(
    fc.nat(40).map(String),
    fc.stringMatching(/^\d{1,30}$/),
    fc.constantFrom(...' |/|-|.|:|,|$|°|"|AM|p.m.|th|s|ft|in|St|N|OR|I-|June |call |UTC|Z|½|.gov|(|\n|\0'.split('|')),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const property = fc.property(fc.array(piece, { maxLength: 14 }), fc.constantFrom('en', 'es'), (pieces, language) => {
    const spoken = spokenForm(`Leave ${pieces.join('')} quickly`, language);
    assert.match(spoken, /^Leave.*quickly$/is);
    assert.not.match(spoken, /[\d\p{Cc}\p{Co}]|undefined|NaN/u);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test.run();
