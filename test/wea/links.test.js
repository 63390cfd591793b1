import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findLinks } from '../../dist/wea/links.js';

const dialed = (text) => findLinks(text).map(({ href }) => href.replace(/^tel:(\+1)?/, ''));
const [A, B] = ['4195550100', '4195550101'];

test('a telephone number gets its link beside any punctuation', () => {
  const forms = ['419-555-0100', '(419) 555-0100', '419.555.0100', '419 555 0100', '1-419-555-0100', '419–555–0100'];
  for (const form of forms) {
    for (const mark of '/-#:;,.*()[]<>"\'!?&=@_|–—…') {
      for (const text of [`Sheriff${mark}${form}`, `${form}${mark}Sheriff`, `Sheriff ${mark}${form}${mark} now`]) {
        const links = findLinks(text).map((link) => [link.text, link.href]);
        assert.equal(links, [[form, `tel:+1${A}`]], text);
      }
      const pair = `${form}${mark}${form.replace('0100', '0101')}`;
      assert.equal(dialed(pair), [A, B], pair);
    }
  }
});

test('so does one in a list, beside a word, or after a word that says to ring it', () => {
  const cases = {
    'Call 911/419-555-0100': ['911', A],
    'Call 419-555-0100/911': [A, '911'],
    'Call 419-555-0100,911': [A, '911'],
    'Dial 211/311.': ['211', '311'],
    'Call 4195550100/4195550101': [A, B],
    'Call PD#4195550100 or call-911': [A, '911'],
    'Sheriff-4195550100': [A],
    'Call419-555-0100x12': [A],
    '419-555-0100/0101 24/7': [A],
    'Open 24/7,419-555-0100': [A],
    'Tips:1-800-CALL-FBI/419/555-0100': ['8002255324', A],
  };
  for (const [text, numbers] of Object.entries(cases)) assert.equal(dialed(text), numbers, text);
});

test('a case, a road, a sum or a longer number gets none', () => {
  const texts = [
    'Case #2026001234',
    'Case 26-419-555-0100',
    'Part 419-555-0100-22',
    'VIN AB4195550100',
    'Reward $4195550100',
    'Call if seen on US-311 or I-911',
    'Call 911,311 times',
    'Plate#911',
    'From 800-1200/900-1300',
  ];
  for (const text of texts) assert.equal(dialed(text), [], text);
});

test.run();
