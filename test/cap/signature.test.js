// Everything here is signed by xmlsec1, with certificates from openssl.

import { execFileSync, spawnSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../../dist/cap/read.js';
import { parseTrustAnchors } from '../../dist/cap/trust.js';
import { alert, info, translate, wrap } from '../support/cap.js';
import { scratch, tocsin } from '../support/cli.js';
import { needs } from '../support/needs.js';

const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
const INCLUSIVE = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
const signing = needs(test, 'xmlsec1', 'openssl');
const folder = scratch();
const run = (program, words) =>
  execFileSync(program, words.split(' '), { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
const daysAhead = (days) => new Date(Date.now() + days * 86_400_000).toISOString();
const fresh = (fields) => alert({ sent: daysAhead(1), infos: info({ expires: null }), ...fields });

const CURVE = 'ec -pkeyopt ec_paramgen_curve:P-256';
const PARTIES = {
  root: { key: CURVE, ca: true },
  middle: { key: CURVE, ca: true, issuer: 'root' },
  office: { key: 'rsa:2048', issuer: 'middle' },
  underling: { key: CURVE, issuer: 'office' },
  impostor: { key: CURVE, ca: true, name: 'middle' },
  forger: { key: CURVE, issuer: 'impostor', name: 'office' },
};
const made = new Set();

function certificate(party) {
  const { key, ca = false, issuer, name = party } = PARTIES[party];
  if (!made.has(party)) {
    const signedBy = issuer ? ` -CA ${certificate(issuer)} -CAkey ${issuer}.key` : '';
    const subject = `-subj /CN=${name} -addext basicConstraints=CA:${ca} -addext authorityInfoAccess=caIssuers;URI:http://ca.example.org/${issuer}.p7c`;
    run(
      'openssl',
      `req -x509 -nodes -days 30 -newkey ${key} ${subject} -keyout ${party}.key -out ${party}.pem${signedBy}`,
    );
    made.add(party);
  }
  return `${party}.pem`;
}

function sign(xml, options = {}) {
  const { chain = ['office'], c14n = EXCLUSIVE, transform = '', uri = '', keyInfo = '<X509Data/>', prefix } = options;
  const { digest = 'http://www.w3.org/2001/04/xmlenc#sha256', idOn = 'alert' } = options;
  const { method = `${MORE}${chain[0] === 'office' ? 'rsa' : 'ecdsa'}-sha256` } = options;
  let template = `<Signature xmlns="${DSIG}"><SignedInfo><!-- note --><CanonicalizationMethod Algorithm="${c14n}"/>
    <SignatureMethod Algorithm="${method}"/><Reference URI="${uri}"><Transforms>
    <Transform Algorithm="${DSIG}enveloped-signature"/>${transform && `<Transform Algorithm="${transform}"/>`}
    </Transforms><DigestMethod Algorithm="${digest}"/><DigestValue/></Reference></SignedInfo><SignatureValue/>
    ${keyInfo && `<KeyInfo>${keyInfo}</KeyInfo>`}</Signature>`;
  if (prefix) template = template.replace(/<(\/?)(?=\w)/g, `<$1${prefix}:`).replace('xmlns=', `xmlns:${prefix}=`);
  writeFileSync(
    join(folder, 'in.xml'),
    options.inPlaceOf ? xml.replace(options.inPlaceOf, template) : xml.replace(/<\/(\w+:)?alert>/, `${template}$&`),
  );
  const keys = [`${chain[0]}.key`, ...chain.map(certificate)];
  return run('xmlsec1', `--sign --id-attr:Id ${idOn} --privkey-pem ${keys} in.xml`);
}

const pem = (...parties) => parties.map((party) => readFileSync(join(folder, certificate(party)), 'utf8')).join('');
const signatureOf = (xml, ...anchors) =>
  readCap(xml, { trustAnchors: anchors.length ? parseTrustAnchors(pem(...anchors)) : [] })[0].signature;
const statusOf = (...args) => signatureOf(...args).status;

signing('a .p7c bundle is an anchor, and a rejection names the issuer that is missing and where to get it', () => {
  const signed = sign(fresh());
  assert.match(
    signatureOf(signed, 'root').reason,
    /issuer "middle" is not among .* http:\/\/ca.example.org\/middle.p7c/,
  );
  for (const form of ['DER', 'PEM']) {
    run('openssl', `crl2pkcs7 -nocrl -certfile root.pem -certfile middle.pem -outform ${form} -out bundle.p7c`);
    const trustAnchors = parseTrustAnchors(readFileSync(join(folder, 'bundle.p7c')));
    assert.equal([trustAnchors.length, readCap(signed, { trustAnchors })[0].signature.status], [2, 'valid-trusted']);
  }
  assert.throws(() => parseTrustAnchors(readFileSync(join(folder, 'root.key'))), /not an X.509 certificate/);
});

signing('a signer that has expired is flagged, with or without anchors', () => {
  const late = sign(fresh({ sent: daysAhead(40) }));
  for (const anchors of [[], ['middle']])
    assert.is(signatureOf(late, ...anchors).lapse, `expired on ${daysAhead(30).slice(0, 10)}`);
});

signing('trusted, untrusted, invalid and absent are told apart', () => {
  const signed = sign(fresh(), { chain: ['office', 'middle'] });
  for (const anchor of ['root', 'middle', 'office']) {
    assert.equal(signatureOf(signed, 'impostor', anchor), { status: 'valid-trusted', signer: 'office' });
  }
  assert.is(statusOf(signed), 'valid-untrusted');
  assert.is(statusOf(signed, 'impostor'), 'valid-untrusted');
  assert.is(statusOf(fresh(), 'root'), 'absent');
  const { result, clause, signature, id } = translate(signed.replace('039173', '039175'));
  assert.equal([result, clause, signature.status, id.identifier], ['rejected', '47 CFR 11.56(c)', 'invalid', 'A-1']);
});

signing('a chain must be whole, of authorities, and in force when the alert was sent', () => {
  const untrusted = [
    sign(fresh()),
    sign(fresh(), { chain: ['underling', 'office', 'middle'] }),
    sign(fresh(), { chain: ['forger', 'impostor', 'middle', 'office'] }),
    ...[-2, 31].map((days) => sign(fresh({ sent: daysAhead(days) }), { chain: ['office', 'middle'] })),
  ];
  for (const xml of untrusted) assert.is(statusOf(xml, 'root'), 'valid-untrusted');
  assert.is(statusOf(untrusted.at(-1), 'office'), 'valid-untrusted');
});

signing('a CDATA section left open costs no alert that is trusted', () => {
  const saying = (identifier, description) => fresh({ identifier, infos: info({ expires: null, description }) });
  const signed = (...args) => sign(saying(...args)).replace(/<\?xml.*/, '');
  const feed = wrap(saying('bad', '<![CDATA[open'), signed('b', 'b'), signed('c', '<![CDATA[c]]>'));
  const used = (trustAnchors) => readCap(feed, { trustAnchors }).map((entry) => entry.alert?.identifier);
  assert.equal(used(parseTrustAnchors(pem('middle'))), [undefined, 'b', 'c']);
  assert.equal(used([]), [undefined, undefined, undefined]);
});

signing('the algorithms and spellings that xmlsec1 can write', () => {
  const description = 'a&#13;\r\nb <![CDATA[<&]]><!-- c --><?pi d?>é\u0085\u2028';
  const plain = fresh({ infos: info({ expires: null, description }) }).replace(
    '<alert',
    '<alert Id="top" xmlns:z="urn:z" z:b="&#9;" a="1"',
  );
  const prefixed = fresh()
    .replace(/<(\/?)/g, '<$1cap:')
    .replace('xmlns=', 'xmlns:cap=');
  const cases = [
    ...[INCLUSIVE, `${INCLUSIVE}#WithComments`, EXCLUSIVE, `${EXCLUSIVE}WithComments`].flatMap((c14n) => [
      [plain, { c14n }],
      [plain, { c14n, transform: c14n, prefix: 'ds' }],
      [prefixed, { c14n }],
    ]),
    [`<?xml-stylesheet href="a.xsl"?><!-- c -->${plain}`, {}],
    [`<?xml-stylesheet href="a.xsl"?>${plain}`, { uri: '#top' }],
    [plain, { method: `${DSIG}rsa-sha1`, digest: `${DSIG}sha1` }],
    [plain, { method: `${MORE}rsa-sha512`, digest: `${MORE}sha384` }],
    [plain, { keyInfo: '<KeyValue/>' }],
    [plain, { keyInfo: '' }],
    [plain, { chain: ['underling'] }],
  ];
  for (const [xml, options] of cases) {
    const signed = sign(xml, options);
    assert.is(statusOf(signed, 'office', 'underling'), 'valid-trusted', JSON.stringify(options));
    assert.is(statusOf(signed.replace('TOR', 'SVR'), 'office', 'underling'), 'invalid');
  }
});

signing('a bare DSA key', () => {
  run('openssl', 'genpkey -genparam -algorithm DSA -pkeyopt pbits:1024 -pkeyopt qbits:160 -out dsa.parameters');
  PARTIES.old = { key: 'dsa:dsa.parameters' };
  assert.is(
    statusOf(sign(fresh(), { chain: ['old'], method: `${DSIG}dsa-sha1`, keyInfo: '<KeyValue/>' })),
    'valid-untrusted',
  );
});

signing('each alert in a wrapper is checked by itself', () => {
  const signed = sign(fresh(), { c14n: INCLUSIVE }).replace(/<\?xml.*?\?>/, '');
  const statuses = readCap(wrap(signed, signed.replace('TOR', 'SVR'), fresh(), signed)).map(
    ({ signature }) => signature.status,
  );
  assert.equal(statuses, ['valid-untrusted', 'invalid', 'absent', 'valid-untrusted']);
});

signing('only signed content is used', () => {
  const signed = sign(fresh()).replace(/<\?xml.*?\?>/, '');
  const genuine = translate(signed);
  const extra = fresh({ infos: info({ event: 'EAN', expires: null }) });
  const unsignedAdditions = [
    signed.replace('</Signature>', `<Object>${extra}</Object></Signature>`),
    signed.replace('Take cover', 'Take<!-- no --> cover'),
  ];
  for (const xml of unsignedAdditions) {
    assert.equal(translate(xml), genuine);
    assert.is(readCap(wrap(xml)).length, 1);
  }
  const [signature] = signed.match(/<Signature.*<\/Signature>/s);
  const invalid = [
    signed.replace('</alert>', `${info({ event: 'EAN' })}</alert>`),
    signed.replace('Take cover', 'Take<?x cover?>'),
    signed.replace('xmldsig#">', 'xmldsig">'),
    signed.replace(/<SignatureValue>./, '$&!'),
    extra.replace('</alert>', `${signature}</alert>`),
    sign(fresh().replace('<info>', '<info Id="part">'), { uri: '#part', idOn: 'info' }),
    sign(fresh(), { keyInfo: '' }),
  ];
  for (const xml of invalid) assert.is(statusOf(xml), 'invalid');
});

signing('signatures made side by side or one after another all hold, and pass no other content', () => {
  const signatureIn = (xml) => xml.match(/<Signature.*<\/Signature>/s)[0];
  const add = (xml, more) => xml.replace('</alert>', `${more}</alert>`);
  const plain = fresh();
  const [office, forger] = [sign(plain), sign(plain, { chain: ['forger'] })];
  const both = add(office, signatureIn(forger));
  for (const xml of [both, add(forger, signatureIn(office)), add(office, `\n  ${signatureIn(forger)}`)]) {
    assert.equal([statusOf(xml), signatureOf(xml, 'middle').status], ['valid-untrusted', 'valid-trusted']);
    assert.is(statusOf(xml.replace('039173', '039175'), 'middle'), 'invalid');
  }
  const countersigned = sign(office.replace('<Signature', '<Later/>$&'), { chain: ['forger'], inPlaceOf: '<Later/>' });
  assert.equal([statusOf(countersigned), statusOf(countersigned, 'middle')], ['valid-untrusted', 'valid-trusted']);

  const altered = sign(plain.replace('039173', '039175'), { chain: ['forger'] });
  const forgeries = [
    add(altered, signatureIn(office)),
    add(both, `<info xmlns="${DSIG}"/>`),
    add(both, '<Signature/>'),
    add(both, 'text'),
  ];
  for (const xml of forgeries) assert.is(statusOf(xml, 'middle'), 'invalid');
  const smuggled = add(office, `<Signature xmlns="${DSIG}">${info({ event: 'EAN' })}</Signature>`);
  assert.is(statusOf(smuggled), 'invalid');
  assert.equal(
    readCap(smuggled, { trustAnchors: parseTrustAnchors(pem('middle')) })[0].alert,
    readCap(office)[0].alert,
  );
});

signing("OpenFEMA's archive gives the signed original, in each of its JSON forms", () => {
  const original = sign(fresh());
  const records = [original, original.replace('039173', '039175'), undefined].map((originalMessage) => ({
    identifier: 'not signed',
    msgType: 'Alert',
    originalMessage,
  }));
  const lines = records.map((record) => JSON.stringify(record));
  const read = (json) =>
    readCap(json).map((entry) => entry.alert?.identifier ?? entry.reason.match(/invalid|originalMessage|JSON/)[0]);
  const expected = ['A-1', 'invalid', 'originalMessage'];
  for (const json of [{ metadata: {}, IpawsArchivedAlerts: records }, records])
    assert.equal(read(JSON.stringify(json, null, 1)), expected);
  assert.equal(read([...lines, lines[0].slice(0, 90), lines[0]].join('\r\n')), [...expected, 'JSON', 'A-1']);
  assert.equal([read(lines[0]), read('{"IpawsArchivedAlerts": []}')], [['A-1'], []]);
});

signing('a small document cannot make a huge canonical form', () => {
  const swollen = sign(fresh())
    .replace('<Signature ', `<Signature xmlns:z="${'u'.repeat(100_000)}" `)
    .replace('<SignedInfo>', `<SignedInfo>${'<z:a/>'.repeat(1000)}`);
  assert.match(signatureOf(swollen).reason, 'far more XML');
});

signing('xmlsec1 agrees on what an edit does', () => {
  const signed = sign(fresh());
  const edits = [
    ['<info>', '<info >'],
    ['<info>', '<info> '],
    ['<info>', '<info xmlns:unused="urn:u">'],
    ['tornado', '&#116;ornado'],
    ['tornado', '<![CDATA[tornado]]>'],
    ['tornado', 'Tornado'],
    ['<Transforms>', '<Transforms> '],
    ['<KeyInfo>', '<KeyInfo> '],
    [/\n/g, '\r\n'],
  ];
  const verdicts = edits.map((edit) => {
    const input = signed.replace(...edit);
    const { status } = spawnSync('xmlsec1', ['--verify', '--insecure', '-'], { input });
    assert.is(statusOf(input) !== 'invalid', status === 0, `${edit}`);
    return status === 0;
  });
  assert.is(verdicts.filter(Boolean).length, 5);
});

signing('--trust reads PEM and DER', () => {
  const path = (name) => join(folder, name);
  writeFileSync(path('signed.xml'), sign(fresh()));
  writeFileSync(path('middle.der'), new X509Certificate(pem('middle')).raw);
  writeFileSync(path('both.pem'), `\ufeff# anchors\n${pem('root', 'middle')}`.replaceAll('\n', '\r\n'), 'utf16le');
  const withTrust = (name) => tocsin(['cap', path('signed.xml'), '--station', 'A', '--json', '--trust', path(name)]);
  for (const name of ['middle.der', 'both.pem'])
    assert.is(JSON.parse(withTrust(name).stdout).signature, 'valid-trusted');
  const { status, stderr } = withTrust('office.key');
  assert.is(status, 1);
  assert.match(stderr, 'office.key: It is not an X.509 certificate');
});

test.run();
