// Random headers that obey 47 CFR 11.31, for property tests.

import fc from 'fast-check';

const digits = (min, max, width) => fc.integer({ min, max }).map((number) => String(number).padStart(width, '0'));
const joined = (...parts) => fc.tuple(...parts).map((values) => values.join(''));

export const locationCodes = digits(0, 999_999, 6);

export const headerFields = fc.record(
  {
    originator: fc.constantFrom('EAS', 'CIV', 'WXR', 'PEP'),
    event: fc.stringMatching(/^[A-Z]{3}$/),
    locations: fc.array(locationCodes, { minLength: 1, maxLength: 31, size: 'max' }),
    duration: fc.oneof(fc.constantFrom('0015', '0030', '0045'), joined(digits(1, 99, 2), fc.constantFrom('00', '30'))),
    issued: joined(digits(1, 366, 3), digits(0, 23, 2), digits(0, 59, 2)),
    station: fc.stringMatching(/^[A-Z0-9][A-Za-z0-9/ ().,?]{7}$/),
  },
  { noNullPrototype: true },
);
