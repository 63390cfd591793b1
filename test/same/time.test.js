import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  durationMinutes,
  formatDuration,
  formatIssueTime,
  headerTimes,
  isValidDuration,
  timeStatus,
} from '../../dist/same/time.js';

const issuedAt = (issued, now) => headerTimes({ issued, duration: '0030' }, new Date(now))?.issuedAt.toISOString();

test('the year is the one nearest to now', () => {
  assert.is(issuedAt('3652350', '2026-01-01T00:05Z'), '2025-12-31T23:50:00.000Z');
  assert.is(issuedAt('0010005', '2025-12-31T23:55Z'), '2026-01-01T00:05:00.000Z');
  assert.is(issuedAt('0601200', '2024-03-01T00:00Z'), '2024-02-29T12:00:00.000Z');
});

test('day 366 falls only in a leap year', () => {
  assert.is(issuedAt('3662350', '2025-01-01T00:05Z'), '2024-12-31T23:50:00.000Z');
  assert.is(issuedAt('3661200', '2027-12-31T12:00Z'), '2028-12-31T12:00:00.000Z');
});

test('an unreadable time is unknown, never expired', () => {
  for (const issued of ['832300', '0000000', '3671200', '1002460']) {
    assert.is(timeStatus({ issued, duration: '0005' }, new Date('2026-06-08T00:00Z')), 'unknown', issued);
  }
});

test('a header is current from 15 minutes before its issue until it expires', () => {
  const status = (clock) => timeStatus({ issued: '1591829', duration: '0130' }, new Date(`2026-06-08T${clock}Z`));
  assert.equal(['18:13:59', '18:14', '19:59', '19:59:01'].map(status), ['early', 'current', 'current', 'expired']);
});

test('a duration rounds up to the next that may be sent', () => {
  const expected = ['0015', '0015', '0030', '0045', '0100', '0100', '0130', '9930', '9930'];
  assert.equal([0, 15, 15.01, 45, 46, 60, 61, 5970, 1e6].map(formatDuration), expected);
  assert.throws(() => formatDuration(Number.NaN), /minutes/);
  const valid = Array.from({ length: 10_000 }, (_, i) => String(i).padStart(4, '0')).filter(isValidDuration);
  assert.is(valid.length, 3 + 99 * 2);
  for (let minutes = 1; minutes <= 5970; minutes++) {
    assert.is(
      formatDuration(minutes),
      valid.find((duration) => durationMinutes(duration) >= minutes),
    );
  }
});

test('any minute survives the header when heard within half a year', () => {
  const halfYearMinutes = 182 * 1440;
  const skews = fc.integer({ min: -halfYearMinutes, max: halfYearMinutes });
  const property = fc.property(fc.integer({ min: 0, max: 6e7 }), skews, (minute, skew) => {
    const time = new Date(minute * 60_000);
    assert.is(issuedAt(formatIssueTime(time), (minute + skew) * 60_000), time.toISOString());
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.run();
