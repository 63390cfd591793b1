// Text from outside must cost time in proportion to its length. Each reader is given a short piece many times over, and
// its processor time is compared with its own on a sixteenth as much: 16 times more is linear, and 256 is quadratic.

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readCap } from '../dist/cap/read.js';
import { translateCap } from '../dist/cap/translate.js';
import { joinLines } from '../dist/cli/tell.js';
import { redacted } from '../dist/config/redact.js';
import { HeaderLines } from '../dist/same/header-lines.js';
import { spokenForm } from '../dist/spoken/form.js';
import { capToWea } from '../dist/wea/gateway.js';
import { PduReader } from '../dist/wea/lines.js';
import { alert, area, info, parameter, STATION } from './support/cap.js';
import { outbreak } from './support/weather.js';

const LENGTH = 48_000;
const MAX_RATIO = 80;
/** Below this, a collection of garbage can decide the ratio. A quadratic pattern takes a second or more. */
const MIN_MS = 250;
const RUNS = Number(process.env.TOCSIN_LINEAR_RUNS ?? 6);

const PIECES = [
  ...' \t\n.,-*+/:@("0aAé',
  ...[
    '\r\n',
    '000,',
    '1 ',
    'a.',
    'a+',
    '. A',
    'OHC173-',
    'Zczc -',
    'ZCZC-',
    'www.',
    'http://',
    '&lt;',
    '+CBM:1',
    'llamé',
  ],
];
const piece = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 3 }).map((parts) => parts.join(''));

async function processorMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

async function assertLinear(read, unit, length = LENGTH) {
  const cost = (size) => processorMs(() => read(`It is hot${unit.repeat(size / unit.length)}x\u2028!`));
  const longMs = await cost(length);
  if (longMs < MIN_MS) return;
  const ratio = Math.min(longMs, await cost(length)) / (await cost(length / 16));
  assert.ok(ratio < MAX_RATIO, `${JSON.stringify(unit)} costs ${ratio.toFixed(0)} times as much`);
}

const fieldsOf = (text) => ({
  ...{ senderName: text, headline: text, description: text, instruction: text, web: text },
  more: ['VTEC', 'CMAMlongtext', 'NWSheadline', 'AWIPSidentifier', 'BLOCKCHANNEL']
    .map((name) => parameter(name, text))
    .join(''),
});

function readAlert(xml) {
  const [entry] = readCap(xml);
  translateCap(entry, { station: STATION });
  if (entry.alert) capToWea(entry.alert);
}

/** Each comes with the pieces that once made it slow. */
const READERS = {
  "an alert's words": [(text) => readAlert(alert({ infos: info(fieldsOf(text)) })), ' ', '*'],
  "an alert's codes, times and shapes": [
    (text) => {
      for (const name of ['references', 'identifier', 'sent']) readAlert(alert({ [name]: text }));
      for (const fields of [{ language: text }, { event: text }, { areas: area([text]) }])
        readAlert(alert({ infos: info(fields) }));
      for (const shape of ['polygon', 'circle'])
        readAlert(alert({ infos: info({ areas: area(['039173'], 'SAME', `<${shape}>${text}</${shape}>`) }) }));
    },
  ],
  'a file that is not CAP': [(text) => ['<', '{"', ''].map((start) => readCap(start + text))],
  speech: [(text) => ['en', 'es'].map((language) => spokenForm(text, language)), '.', '000,', 'OHC173-'],
  'lines of headers': [(text) => new HeaderLines().push(`${text}\n`), 'Zczc -'],
  "a modem's lines": [(text) => new PduReader().push(`+CBM: 1${text.slice(9, 32_000)}\u2028!\n`), ','],
  'a reason': [(reason) => joinLines(redacted({ reason }, {}).reason), ' ', 'a+'],
};

for (const [name, [read, ...known]] of Object.entries(READERS)) {
  test(`linear time for ${name}`, () =>
    fc.assert(
      fc.asyncProperty(piece, (unit) => assertLinear(read, unit)),
      { seed: 1, numRuns: RUNS + known.length, examples: known.map((unit) => [unit]), endOnFailure: true },
    ));
}

test('linear time for a station that tells of an alert', async () => {
  const more = '[[notify]]\nservice = "ntfy"\nurl = "http://127.0.0.1:9/unused"\n';
  const devices = { sendNotice: async () => ({ ok: true }) };
  const read = (text) =>
    outbreak(
      [{ event: 'NWS', ...fieldsOf(text) }, fieldsOf(text)].map((each, at) => ({ ...each, at: at + 1 })),
      { more, devices },
    );
  await fc.assert(
    fc.asyncProperty(piece, (unit) => assertLinear(read, unit, 3 * LENGTH)),
    { seed: 1, numRuns: 1 + Math.floor(RUNS / 3), examples: [[' ']], endOnFailure: true },
  );
});

test.run();
