import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { locationsTouch, placesOverlap } from '../../dist/same/match.js';

test('places overlap, or do not, in both directions', () => {
  for (const [a, b, expected] of [
    ['039173', '039173', true],
    ['039173', '139173', true],
    ['139173', '139173', true],
    ['139173', '239173', false],
    ['039173', '039051', false],
    ['039173', '018173', false],
    ['039000', '539173', true],
    ['139000', '939173', true],
    ['139000', '939000', false],
    ['039000', '018000', false],
    ['039000', '018173', false],
    ['000000', '139173', true],
    ['000000', '077650', true],
    ['077000', '077650', true],
    ['046113', '046102', true],
    ['002261', '002066', true],
    ['002063', '002066', false],
  ]) {
    assert.equal([placesOverlap(a, b), placesOverlap(b, a)], [expected, expected], `${a} ${b}`);
  }
});

test('one shared place is enough, and an empty filter takes everything', () => {
  assert.ok(locationsTouch(['018001', '039173'], ['026001', '139173']));
  assert.not(locationsTouch(['018001', '039173'], ['026001']));
  assert.ok(locationsTouch(['018001'], []));
});

test.run();
