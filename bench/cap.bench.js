// CAP bytes to header and text, beside the packages that a Node program would otherwise start from, and how the time
// grows with size. Each figure is the best of several interleaved rounds, in CPU time. Signing needs openssl.

import { spawnSync } from 'node:child_process';
import { DOMParser } from '@xmldom/xmldom';
import { SignedXml } from 'xml-crypto';
import { readCap } from '../dist/cap/read.js';
import { translateCap } from '../dist/cap/translate.js';
import { alert, area, info, parameter, STATION, wrap } from '../test/support/cap.js';
import { cpuSeconds } from './measure.js';

const ROUNDS = 5;
const BATCH = 1000;
const DSIG = 'http://www.w3.org/2000/09/xmldsig#';

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const counties = (count) => repeat(count, (index) => `039${String(1 + 2 * (index % 88)).padStart(3, '0')}`);
const ring = (count) => repeat(count, (index) => `41.${index % 97},-83.${index % 89}`).join(' ');
const prose = (length) => 'At 229 PM EDT, a severe thunderstorm was located near\nBowling Green. '.repeat(length / 69);

/** The shape of a weather warning: a dozen parameters, a polygon, and each county twice. */
function ordinary(index) {
  const more = repeat(12, (number) => parameter(`parameter${number}`, 'WUUS51 KCLE 081829')).join('');
  const zones = area(counties(5), 'UGC').replace(/^.*?<\/areaDesc>|<\/area>$/g, '');
  const areas = area(counties(5), 'SAME', `<polygon>${ring(12)}</polygon>${zones}`);
  return alert({
    identifier: `A-${index}`,
    infos: info({ description: prose(1200), instruction: prose(350), more, areas }),
  });
}

const toText = (bytes) => readCap(bytes).map((entry) => translateCap(entry, { station: STATION }));

function bestSeconds(tasks, rounds = ROUNDS) {
  const best = tasks.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [index, task] of tasks.entries()) {
      best[index] = Math.min(best[index], cpuSeconds(task));
    }
  }
  return best;
}

function compare(name, texts, signature, peerName, peer) {
  const files = texts.map((text) => Buffer.from(text));
  const [sample] = toText(files[0]);
  if (sample.result !== 'accepted' || sample.signature.status !== signature) throw new Error(sample.reason);
  const peerTexts = texts.slice(0, BATCH / 5);
  const [ours, theirs] = bestSeconds([() => files.forEach(toText), () => peerTexts.forEach(peer)]);
  const [rate, peerRate] = [files.length / ours, peerTexts.length / theirs];
  const size = `${(files[0].length / 1000).toFixed(1)} kB`;
  console.log(`${name}, ${size}: ${rate.toFixed(0)} alerts/s, ${(rate / peerRate).toFixed(1)} times ${peerName}`);
}

function compareSigned(texts) {
  const request = 'req -x509 -nodes -newkey rsa:2048 -subj /CN=bench -keyout -'.split(' ');
  const { stdout } = spawnSync('openssl', request, { encoding: 'utf8' });
  if (!stdout) return console.log('signed: skipped, as openssl is not installed');
  const [privateKey, publicCert] = stdout.split(/(?=-----BEGIN)/);
  const signed = texts.map((text) => {
    const signer = new SignedXml({
      privateKey,
      publicCert,
      signatureAlgorithm: 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
      canonicalizationAlgorithm: 'http://www.w3.org/2001/10/xml-exc-c14n#',
    });
    const digestAlgorithm = 'http://www.w3.org/2001/04/xmlenc#sha256';
    signer.addReference({ xpath: '/*', isEmptyUri: true, transforms: [`${DSIG}enveloped-signature`], digestAlgorithm });
    signer.computeSignature(text);
    return signer.getSignedXml();
  });
  compare(
    'signed',
    repeat(BATCH, (index) => signed[index % signed.length]),
    'valid-untrusted',
    "xml-crypto's check alone",
    (text) => {
      const checker = new SignedXml({ publicCert });
      checker.loadSignature(text.slice(text.indexOf('<Signature'), text.indexOf('</alert>')));
      if (!checker.checkSignature(text)) throw new Error('xml-crypto refused its own signature');
    },
  );
}

const alerts = repeat(BATCH, ordinary);
compare('unsigned', alerts, 'absent', "xmldom's parse alone", (text) =>
  new DOMParser().parseFromString(text, 'text/xml'),
);
compareSigned(alerts.slice(0, 30));

const GROWING = {
  'alerts in a feed': (bytes) => wrap(repeat(bytes / alerts[0].length, ordinary).join('')),
  'one description': (bytes) => alert({ infos: info({ description: prose(bytes) }) }),
  geocodes: (bytes) => alert({ infos: info({ areas: area(counties(bytes / 67)) }) }),
  'polygon points': (bytes) =>
    alert({ infos: info({ areas: area(counties(1), 'SAME', `<polygon>${ring(bytes / 13)}</polygon>`) }) }),
};
console.log('\nms per MB at 1, 4 and 15 MB, which stays level when time is linear in size');
for (const [name, make] of Object.entries(GROWING)) {
  const files = [1e6, 4e6, 15e6].map((bytes) => Buffer.from(make(bytes)));
  if (toText(files[0])[0].result !== 'accepted') throw new Error(`${name} was not accepted`);
  const tasks = files.map((file) => () => toText(file));
  const seconds = bestSeconds(tasks, 2);
  console.log(
    `${name.padEnd(18)}${files.map(({ length }, index) => ((seconds[index] * 1e9) / length).toFixed(0).padStart(6)).join('')}`,
  );
}
