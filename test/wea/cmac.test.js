import { readdirSync, readFileSync } from 'node:fs';
import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { translateCap } from '../../dist/cap/translate.js';
import { capToCmac } from '../../dist/wea/cmac.js';
import { capToWea } from '../../dist/wea/gateway.js';
import { needs, shared } from '../support/needs.js';
import { capXml } from './support.js';

const alertOf = (xml) => readCap(xml)[0].alert;
const write = (fields, options) => capToCmac(alertOf(capXml(fields)), options);
const valuesOf = (cmac, name) =>
  Array.from(new DOMParser().parseFromString(cmac, 'text/xml').getElementsByTagNameNS('cmac:2.0', `CMAC_${name}`));
const fieldOf = (cmac, name) => valuesOf(cmac, name).map((element) => element.textContent);

function assertSameBroadcasts(alert, options) {
  const [direct, written] = [capToWea(alert, options), capToCmac(alert, options)];
  assert.equal([written.result, written.reason], [direct.result, direct.reason]);
  if (direct.result !== 'accepted') return false;
  const { generateText, ...carriers } = options;
  // An Update's serial number comes from all its references, and CMAC has room for one, with no sender.
  const isWhole = alert.references.every(({ sender }, index) => sender === alert.sender && !index);
  const withoutSerial = ({ serial, pdus, ...rest }) => (isWhole ? { ...rest, pdus } : rest);
  const relayed = capToWea(alertOf(written.cmac), carriers).broadcasts;
  assert.equal(relayed.map(withoutSerial), direct.broadcasts.map(withoutSerial));
  return true;
}

/** As another gateway might write it: with a prefix, wrapped for print, and with no CAP geocode. */
const foreign = (head, text = 'Gas leak on Elm St.\n      Leave now.') => `<?xml version = "1.0" encoding = "UTF-8"?>
<c:CMAC_Alert_Attributes xmlns:c="cmac:2.0">${`<CMAC_sending_gateway_id>http://gateway.example</CMAC_sending_gateway_id>
  <CMAC_message_number>0000A001</CMAC_message_number><CMAC_sent_date_time>2026-06-08T18:00:00Z</CMAC_sent_date_time>
  ${head}<CMAC_alert_info><CMAC_severity>Severe</CMAC_severity><CMAC_urgency>Expected</CMAC_urgency>
  <CMAC_certainty>Likely</CMAC_certainty>
  <CMAC_Alert_Area><CMAC_polygon>41,-84 42,-
    84 42,-83 41,-84</CMAC_polygon><CMAC_cmas_geocode>39173</CMAC_cmas_geocode></CMAC_Alert_Area>
  <CMAC_Alert_Text><CMAC_text_language>English</CMAC_text_language>
    <CMAC_short_text_alert_message_length>30
    </CMAC_short_text_alert_message_length><CMAC_short_text_alert_message>${text}</CMAC_short_text_alert_message>
  </CMAC_Alert_Text></CMAC_alert_info>`.replace(/<(\/?)CMAC/g, '<$1c:CMAC')}</c:CMAC_Alert_Attributes>`;
const kind = (status, type) => `<CMAC_status>${status}</CMAC_status><CMAC_message_type>${type}</CMAC_message_type>`;

test('another parser finds the elements of the published example, in its order', () => {
  const { cmac } = write({
    infos: [{ CMAMlongtext: 'A &amp; B &lt;now&gt;' }, { language: 'es-US', CMAMtext: 'Sí.' }],
  });
  const childrenOf = (name) =>
    Array.from(valuesOf(cmac, name)[0].childNodes).flatMap(({ localName }) => localName?.replace('CMAC_', '') ?? []);
  assert.equal(
    ['Alert_Attributes', 'alert_info', 'Alert_Area', 'Alert_Text'].map((name) => childrenOf(name).join(' ')),
    [
      'protocol_version sending_gateway_id message_number sender sent_date_time status message_type cap_alert_uri cap_identifier cap_sent_date_time alert_info',
      'category severity urgency certainty expires_date_time Alert_Area Alert_Text Alert_Text',
      'area_description polygon cmas_geocode cmas_geocode cap_geocode cap_geocode',
      'text_language short_text_alert_message_length short_text_alert_message long_text_alert_message_length long_text_alert_message',
    ],
  );
  assert.match(fieldOf(cmac, 'message_number')[0], /^[\dA-F]{8}$/);
  const expected = {
    sent_date_time: ['2026-06-08T18:00:00Z'],
    cmas_geocode: ['40109', '40083'],
    text_language: ['English', 'Spanish'],
    long_text_alert_message: ['A & B <now>', 'Sí.'],
    long_text_alert_message_length: ['11', '3'],
  };
  for (const [name, values] of Object.entries(expected)) assert.equal(fieldOf(cmac, name), values);
});

test('the proposed profile repeats the category and renames the abduction class', () => {
  const fields = { categories: ['Rescue', 'Safety'], event: 'CAE', WEAHandling: 'Amber' };
  const seen = (profile) =>
    ['category', 'special_handling'].map((name) => fieldOf(write(fields, { profile }).cmac, name));
  assert.equal(seen('current'), [['Rescue'], ['Child Abduction']]);
  assert.equal(seen('proposed'), [['Rescue', 'Safety'], ['Missing/Wanted Person']]);
});

test('CAP to CMAC to broadcast is CAP to broadcast', () => {
  const pick = fc.constantFrom;
  const text = (maxLength) =>
    fc.string({ unit: pick('a', ' ', '\n', '&#13;', '&amp;', '&lt;', ']]&gt;', 'á', '🌪', '\u0085'), maxLength });
  const shapes = ['', '<circle>35.123456789,-97 0.0000001</circle><polygon>1,179 2,-179 0.0000001,179 1,179</polygon>'];
  const alerts = fc.record({
    status: pick('Actual', 'Actual', 'Exercise', 'Test'),
    updates: pick([], ['zero'], ['zero', 'half']),
    levels: pick(
      'Extreme Immediate Observed',
      'severe expected likely',
      'Severe Immediate Likely',
      'Minor Past Likely',
    ),
    categories: fc.subarray(['Met', 'Fire', 'Safety']),
    event: pick('TOR', 'BLU', 'MEP', 'CAE', 'RWT', 'EAN'),
    WEAHandling: pick('', 'Imminent Threat', 'Public Safety', 'Amber', 'WEA Test', 'Presidential', 'Earthquake'),
    CMAMtext: text(40),
    CMAMlongtext: text(300),
    DBGFBYPASS: pick('', 'TRUE'),
    shapes: pick(...shapes),
  });
  const options = fc.record({
    profile: pick('current', 'proposed'),
    longText: fc.boolean(),
    generateText: fc.boolean(),
  });
  let accepted = 0;
  const property = fc.property(alerts, fc.boolean(), options, ({ status, updates, ...info }, spanish, chosen) => {
    const infos = [info, ...(spanish ? [{ ...info, language: 'es-US', shapes: '' }] : [])];
    accepted += assertSameBroadcasts(alertOf(capXml({ status, updates, infos })), chosen);
  });
  fc.assert(property, { seed: 14, numRuns: 150 });
  assert.ok(accepted > 75);
});

needs(test, 'shared')('and so it is for real alerts', () => {
  const alerts = readdirSync(shared('data/cap'))
    .flatMap((name) => readCap(readFileSync(shared(`data/cap/${name}`))))
    .flatMap(({ alert }) => (alert && alert.msgType !== 'Cancel' ? alert : []));
  for (const profile of ['current', 'proposed'])
    assert.ok(alerts.filter((alert) => assertSameBroadcasts(alert, { profile, generateText: true })).length >= 8);
});

test('what CMAC cannot carry is refused', () => {
  const infos = [{}, { language: 'es-US', shapes: '<circle>35,-97 5</circle>' }];
  assert.match(write({ infos }).reason, 'Spanish shapes differ');
  assert.match(write({ CMAMlongtext: 'x'.repeat(1396) }, { longText: true }).reason, '16 pages');
});

test('an Update and a Cancel name the latest message by its number', () => {
  const [number] = fieldOf(write({ identifier: 'two' }).cmac, 'message_number');
  const update = capXml({ identifier: 'three', updates: ['one', 'two'] });
  for (const type of ['Update', 'Cancel']) {
    const { cmac } = capToCmac(alertOf(update.replace('>Update<', `>${type}<`)));
    const names = ['message_type', 'referenced_message_number', 'referenced_message_cap_identifier'];
    assert.equal(
      names.flatMap((name) => fieldOf(cmac, name)),
      [type, number, 'two'],
    );
    assert.is(capToWea(alertOf(cmac)).result, type === 'Update' ? 'accepted' : 'ignored');
  }
  assert.is(write({ msgType: 'Cancel' }).result, 'rejected');
  assert.is(write({ msgType: 'Cancel', scope: 'Private' }).result, 'ignored');
});

test("another gateway's CMAC is read, and is never for EAS", () => {
  const [entry] = readCap(foreign(kind('Actual', 'Alert')));
  const [{ messageId, text, geometries }] = capToWea(entry.alert).broadcasts;
  assert.equal([messageId, text, geometries[0].points[1]], [4378, 'Gas leak on Elm St. Leave now.', [42, -84]]);
  assert.equal(entry.alert.infos[0].areas[0].geocodes, [{ name: 'SAME', value: '039173' }]);
  assert.is(translateCap(entry, { station: 'WXYZ/FM' }).result, 'ignored');
  const sent = (head) => capToWea(alertOf(foreign(head)));
  assert.is(sent(kind('System', 'RMT')).broadcasts[0].messageId, 4380);
  assert.is(sent(kind('System', 'Link Test')).result, 'ignored');
  assert.match(sent(`<CMAC_special_handling>Odd</CMAC_special_handling>${kind('Actual', 'Alert')}`).reason, 'unknown');
  assert.is(capToWea(alertOf(capXml({ WEAHandling: 'Required Monthly Test' }))).result, 'rejected');
  const oneText = foreign(kind('Actual', 'Alert')).replace(/<\/?c:CMAC_Alert_Text>|short_/g, '');
  assert.is(capToWea(alertOf(oneText.replace('cmac:2.0', 'cmac:1.0'))).broadcasts[0].text, text);
});

test("documents may follow one another, a damaged one costs only itself, and CAP's limits hold", () => {
  const [one, two] = ['one', 'two'].map((identifier) => write({ identifier }).cmac);
  const read = (xml) => readCap(xml).map(({ alert, reason }) => alert?.identifier ?? reason);
  assert.equal(read(`${one}${two}<!-- end -->`), ['one', 'two']);
  assert.equal(read(Buffer.from(`\ufeff${one}`, 'utf16le')), ['one']);
  assert.match(read(`${one.replace('</CMAC_sender>', '')}${two}${one.slice(0, 300)}`).join(), /formed.*,two,.*formed/);
  assert.match(read(one.replace('?>', '?><!DOCTYPE x [<!ENTITY a "b">]>')).join(), 'DTDs');
  assert.match(read(two + one.replace('?>', '?><!DOCTYPE x>')).join(), 'DTDs');
  assert.match(read(one.replace('<CMAC_sender>', '<a>'.repeat(70))).join(), 'nested more than 64');
  assert.match(read(one + ' '.repeat(16 << 20)).join(), 'over 16 MB');
});

test.run();
