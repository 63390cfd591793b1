import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { alert, area, HEADER, info, named, parameter, resource, translate, translateInfo } from '../support/cap.js';

const DRAFT = { ecig: '0.9' };
const STRICT = { strictIpaws: true };
const withInfo = (fields) => alert({ infos: info(fields) });
const references = 'office@example.org,A-0,2026-06-08T14:00:00-04:00';

function check(result, cases, options) {
  for (const [xml, cause, clause] of cases) {
    const translation = translate(xml, options);
    assert.is(translation.result, result, cause);
    assert.match(translation.reason, cause);
    assert.is(translation.header, undefined);
    if (clause) assert.is(translation.clause, clause);
  }
}

test('3.3.1 the first of a repeated parameter counts, but BLOCKCHANNEL is a list', () => {
  const more = parameter('EAS-ORG', 'bad') + parameter('BLOCKCHANNEL', 'CMAS');
  assert.is(translateInfo({ more }).blocked, false);
  const { header, blocked } = translateInfo({ more: more + parameter('BLOCKCHANNEL', 'EAS') });
  assert.equal([header.text, blocked], [HEADER, true]);
});

test('3.4.1.1 originator', () => {
  for (const org of ['EAS', 'CIV', 'WXR', 'PEP']) assert.is(translateInfo({ org }).header.originator, org);
  assert.is(translateInfo({ org: null }).header.originator, 'CIV');
  check(
    'rejected',
    ['EAN', 'wxr'].map((org) => [withInfo({ org }), 'EAS-ORG']),
  );
});

test('3.4.1.2 event', () => {
  assert.is(translateInfo({ event: 'XYZ', more: named('eventCode', 'Other', 'x') }).header.event, 'XYZ');
  check('rejected', [
    ...['tor', 'TO', 'TORN', 'T0R'].map((event) => [withInfo({ event }), 'three capital']),
    [withInfo({ more: named('eventCode', 'SAME', 'SVR') }), 'more than one'],
  ]);
  check('ignored', [
    ...[null, ''].map((event) => [withInfo({ event }), 'no SAME event', 'ECIG 3.4.1.2']),
    ...['NWS', 'OTH'].map((event) => [withInfo({ event }), 'placeholder']),
  ]);
});

test('3.4.1.3 the first 31 locations, in order', () => {
  const codes = Array.from({ length: 40 }, (_, index) => `0390${99 - index}`);
  const { header, warnings } = translateInfo({ areas: area(codes) });
  assert.equal(header.locations, codes.slice(0, 31));
  assert.match(warnings[0], '31 of 40');
  assert.equal(translateInfo({ areas: area(['000000', '139173', '000000']) }).header.locations, [
    '000000',
    '139173',
    '000000',
  ]);
  check(
    'rejected',
    ['39173', '0391730', '03917x'].map((code) => [withInfo({ areas: area(['039051', code]) }), 'six digits']),
  );
  check(
    'ignored',
    ['', area([]), area(['OHC173'], 'UGC')].map((areas) => [withInfo({ areas }), 'no SAME geocode']),
  );
});

test('3.4.1.3 the first area block, or all of them in the draft', () => {
  const areas = area(['039173']) + area(['039051']);
  assert.equal(translateInfo({ areas }).header.locations, ['039173']);
  assert.match(translateInfo({ areas }).warnings[0], 'left out');
  assert.equal(translateInfo({ areas }, DRAFT).header.locations, ['039173', '039051']);
});

test('3.4.1.4 duration is rounded up', () => {
  const after = (seconds) => new Date(Date.UTC(2026, 5, 8, 18, 29, seconds)).toISOString();
  const cases = {
    1: '0015',
    900: '0015',
    901: '0030',
    2700: '0045',
    2701: '0100',
    3601: '0130',
    358200: '9930',
    9000000: '9930',
  };
  for (const [seconds, duration] of Object.entries(cases)) {
    assert.is(translateInfo({ expires: after(Number(seconds)) }).header.duration, duration);
  }
  assert.is(translateInfo({ expires: null }).header.duration, '0100');
  check(
    'ignored',
    [0, -60].map((seconds) => [withInfo({ expires: after(seconds) }), 'expired', 'ECIG 3.4.1.4']),
  );
  check('rejected', [[withInfo({ expires: '2026-06-08T15:00:00' }), '<expires>']]);
});

test('3.4.1.5 time is the UTC day and minute, in whatever zone it was sent', () => {
  const issued = (sent) => translate(alert({ sent, infos: info({ expires: null }) })).header.issued;
  assert.is(issued('2024-12-31T18:59:59-05:00'), '3662359');
  assert.is(issued('2024-12-31T19:00:00-05:00'), '0010000');
  assert.is(issued('2025-01-01T05:00:00+10:00'), '3661900');
  const anyZone = fc.property(
    fc.integer({ min: 1e9, max: 4e9 }),
    fc.integer({ min: -12, max: 14 }),
    (seconds, hours) => {
      const clock = (shift) => new Date((seconds + shift * 3600) * 1000).toISOString().slice(0, 19);
      return issued(`${clock(hours)}${hours < 0 ? '' : '+'}${hours}:00`) === issued(`${clock(0)}-00:00`);
    },
  );
  fc.assert(anyZone, { seed: 5 });
  check('rejected', [[alert({ sent: '2026-06-08T14:29:00' }), 'time with a zone']]);
});

test("3.4.1.6 the station ID is the device's own", () => {
  assert.is(translateInfo({ more: parameter('EAS-STN-ID', 'KBAD') }, { station: 'KA-TV' }).header.station, 'KA/TV   ');
  assert.throws(() => translateInfo({}, { station: 'NINELETTERS' }), /station ID/);
  assert.throws(() => translateInfo({}, { ecig: 0.9 }), /"1.0" or "0.9"/);
  assert.throws(() => translateInfo({}, { languages: 'es' }), /list of tags/);
});

test('3.4.1.7 must-carry counts in the draft only', () => {
  const more = parameter('EAS-Must-Carry', 'TRUE');
  assert.is(translateInfo({ more }).mustCarry, false);
  assert.is(translateInfo({ more }, DRAFT).mustCarry, true);
  assert.is(translateInfo({ more: parameter('EAS-Must-Carry', 'False') + more }, DRAFT).mustCarry, false);
});

test('3.8.1 and 3.8.2 an Alert and an Update air, and only an Update that airs supersedes', () => {
  const outcome = (fields) => {
    const { result, supersedes } = translate(alert({ references, ...fields }));
    return [result, supersedes.length];
  };
  assert.equal(outcome({}), ['accepted', 0]);
  assert.equal(outcome({ msgType: 'Update' }), ['accepted', 1]);
  assert.equal(outcome({ msgType: 'Update', infos: info({ event: 'NWS' }) }), ['ignored', 0]);
});

test('3.8.3 a Cancel never airs, but may in the draft', () => {
  const cancel = (fields, options) => translate(alert({ msgType: 'Cancel', references, ...fields }), options);
  for (const { result, clause, supersedes } of [
    cancel(),
    cancel({ infos: info({ event: 'x' }) }),
    cancel({ infos: '' }, DRAFT),
  ]) {
    assert.equal([result, clause, supersedes[0].identifier], ['ignored', 'ECIG 3.8.3', 'A-0']);
  }
  assert.equal([cancel({}, DRAFT).header.text, cancel({}, DRAFT).supersedes.length], [HEADER, 1]);
  assert.is(cancel({ infos: info({ event: null }) }, DRAFT).supersedes.length, 1);
  for (const fields of [{ status: 'Test' }, { scope: 'Private' }]) assert.equal(cancel(fields).supersedes, []);
});

test('3.8.4 Ack and Error are ignored', () => {
  check('ignored', [
    ...['Ack', 'Error'].map((msgType) => [alert({ msgType }), msgType, 'ECIG 3.8.4']),
    [alert({ msgType: 'News' }), 'News', 'ECIG 6.7'],
  ]);
});

test('3.9 only Actual airs, and a Test is marked', () => {
  check(
    'ignored',
    ['Test', 'Exercise', 'Draft', 'System'].map((status) => [alert({ status }), status, 'ECIG 3.9']),
  );
  assert.is(translate(alert({ status: 'Test' })).test, true);
  const monthly = translateInfo({ event: 'RMT' });
  assert.equal([monthly.result, monthly.test], ['accepted', false]);
});

test('3.10 CAP 1.1: CIV by default, and FIPS6 for SAME', () => {
  const areas = area(['039173'], 'FIPS6', named('geocode', 'SAME', '039051'));
  const { header } = translate(alert({ version: '1.1', code: null, infos: info({ org: null, areas }) }));
  assert.is(header.text, 'ZCZC-CIV-TOR-039051-039173+0030-1591829-WXYZ/FM -');
});

test('6.5 what is invalid rejects before what is absent ignores', () => {
  const required = ['identifier', 'sender', 'sent', 'status', 'msgType', 'scope'];
  check('rejected', [
    ...required.map((name) => [alert({ [name]: null }), `<${name}>`, 'ECIG 6.5(2)(a)']),
    [alert().slice(0, -3), 'not well formed', 'ECIG 6.5(1)'],
    [alert({ status: 'Real' }), 'status'],
    [withInfo({ event: null, org: 'XXX' }), 'EAS-ORG'],
  ]);
  check('ignored', [
    [alert({ infos: '' }), '<info>'],
    [alert({ scope: 'Restricted' }), 'scope'],
  ]);
});

test('6.7 resources', () => {
  const map = resource({ resourceDesc: 'map', mimeType: 'image/png' });
  for (const more of [resource({ uri: '', derefUri: 'AAAA' }), map])
    assert.is(translateInfo({ more }).result, 'accepted');
  check('ignored', [
    [withInfo({ more: resource({}) }), '<uri>'],
    [withInfo({ more: resource({ uri: 'a', mimeType: null }) }), '<mimeType>'],
    [withInfo({ more: resource({ uri: 'a', resourceDesc: null }) }), '<resourceDesc>'],
  ]);
  check('ignored', [[withInfo({ more: map }), '<uri>']], STRICT);
});

test('6.7 strict IPAWS', () => {
  const cases = [
    [alert({ code: null }), 'IPAWSv1.0'],
    [alert({ version: '1.1' }), 'CAP 1.2'],
    [withInfo({ expires: null }), '<expires>'],
    [withInfo({ org: null }), 'EAS-ORG'],
    [withInfo({ more: resource({ uri: 'a', mimeType: 'audio/mpeg' }) }), 'mimeType'],
  ];
  check('rejected', cases, STRICT);
  for (const [xml] of cases) assert.is(translate(xml).result, 'accepted');
  check('ignored', [[withInfo({ areas: area(['039173'], 'FIPS6') }), 'no SAME geocode']], STRICT);
  assert.is(translate(alert(), STRICT).header.text, HEADER);
});

test.run();
