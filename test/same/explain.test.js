import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explainHeader } from '../../dist/same/explain.js';
import { formatHeader, parseHeader } from '../../dist/same/header.js';
import { headerFields } from '../support/headers.js';

const now = new Date('2026-06-08T18:30Z');
const explain = (text, timeZone) => explainHeader(parseHeader(text), { now, timeZone });

test('gives originator, event, places and local valid period', () => {
  assert.is(
    explain('ZCZC-WXR-TOR-039173-039051-139069+0030-1591829-KCLE/NWS-', 'America/New_York').text,
    'The National Weather Service has issued a Tornado Warning for Wood County, OH; Fulton County, OH; and Northwest Henry County, OH, from 2:29 PM EDT until 2:59 PM EDT on June 8, 2026. Sent by KCLE/NWS.',
  );
});

test('a period can cross midnight and a change of the clocks', () => {
  const header = 'ZCZC-CIV-EVI-017031+0600-3050430-WXYZ/FM -';
  assert.match(
    explain(header, 'America/Chicago').text,
    'from 11:30 PM CDT on October 31, 2026 until 4:30 AM CST on November 1, 2026',
  );
  assert.match(explain(header, '-03:30').text, 'from 1:00 AM UTC-03:30 until 7:00 AM UTC-03:30 on November 1');
  assert.match(explain(header).text, 'an Evacuation Immediate for Cook County, IL, from 4:30 AM UTC');
  assert.throws(() => explain(header, 'Mars/Olympus'), /time zone "Mars\/Olympus"/);
});

test('a nationwide test has its fixed wording, and a regional one does not', () => {
  assert.is(
    explain('ZCZC-PEP-NPT-000000+0030-2771820-TEST    -').text,
    'This is a nationwide test of the Emergency Alert System, issued by the Federal Emergency Management Agency, covering the United States from 6:20 PM UTC until 6:50 PM UTC on October 4, 2026. This is only a test. No action is required by the public.',
  );
  assert.match(explain('ZCZC-PEP-NPT-039000+0030-2771820-TEST    -').text, /^The United States Government .* Ohio/);
});

test('a national alert is national whatever its location', () => {
  const { national, eventName } = explain('ZCZC-PEP-EAN-011001+0015-3131903-WI0191  -');
  assert.equal([national, eventName], [true, 'National Emergency Message']);
});

test('an unreadable time is said to be unknown', () => {
  const { issuedAt, expiresAt, text } = explain('ZCZC-CIV-EQW-000000+0005-832300-XDIF/005-');
  assert.equal([issuedAt, expiresAt], [null, null]);
  assert.match(text, 'for 5 minutes from an unknown time');
});

test('SASMEX never gets a US name, and a border station that relays a US alert does', () => {
  const { text, locations } = explain('ZCZC-CIV-RWT-000000+0300-832300-XDIF/005-');
  assert.match(text, 'SASMEX has issued a Required Weekly Test for its whole area in Mexico, for 3 hours');
  assert.is(locations[0].kind, 'unknown');
  assert.match(explain('ZCZC-CIV-EQW-009015+0005-832300-XDIF/005-').text, 'for Mexican location 009015,');
  assert.match(explain('ZCZC-CIV-EQW-006073+0015-0832300-XHAB/925-').text, 'San Diego County, CA');
});

test('a foreign sender is known whatever its time field or originator', () => {
  for (const station of ['XCMX/011', 'XMEX/037', 'XHGO/012', 'EC/GC/CA']) {
    for (const originator of ['CIV', 'CTV', 'WXR', 'PEP']) {
      const { text, originatorName } = explain(`ZCZC-${originator}-NPT-000000-009009-048000+0300-1221200-${station}-`);
      assert.not.match(text + originatorName, /United States|County|Texas|National Weather/);
    }
  }
});

test('with no date to go by, no year is given', () => {
  const { text, issuedAt } = explainHeader(parseHeader('ZCZC-WXR-TOR-039173+0030-0091829-KCLE/NWS-'));
  assert.equal([issuedAt, text.includes('for 30 minutes from 18:29 UTC on day 9 of an unknown year')], [null, true]);
});

test('Canada never gets a US name', () => {
  for (const location of ['065100', '039173', '048000', '000000']) {
    const explanation = explain(`ZCZC-WXR-NPT-${location}+0015-1461523-EC/GC/CA-`);
    assert.is(explanation.originatorName, 'Environment Canada');
    assert.match(explanation.text, new RegExp(`^Environment Canada .* for Canadian location ${location}, from`));
  }
});

test('any header gets a whole sentence and plain JSON', () => {
  const property = fc.property(headerFields, (fields) => {
    const explanation = explain(formatHeader(fields));
    assert.not.match(explanation.text, /undefined|NaN|null|Invalid/);
    assert.equal(JSON.parse(JSON.stringify(explanation)), explanation);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.run();
