// What made notices-3.sql, a journal of version 3. Its notice service went down at 100 s, and it stopped at 200 s.

export const TABLE = '[[notify]]\nservice = "ntfy"\nurl = "http://127.0.0.1:1/topic"\nall_clear = true\n';

export const MESSAGES = [
  // These were told.
  { at: 1, vtec: 'NEW.TO.W.0007' },
  { at: 2, event: 'HUW', vtec: 'NEW.HU.W.1009', ends: null, until: 900 },
  { at: 3, event: 'SVR', vtec: 'NEW.SV.W.0011' },
  { at: 4, event: 'SMW', vtec: 'NEW.MA.W.0004' },
  { at: 50, event: 'SMW', vtec: 'CAN.MA.W.0004' },
  // These were still owed.
  { at: 110, event: 'SVS', vtec: 'CAN.SV.W.0011' },
  { at: 120, event: 'TOA', vtec: 'NEW.TO.A.0003' },
  { at: 130, event: 'FFW', vtec: 'NEW.FF.W.0005' },
  { at: 140, event: 'FFS', vtec: 'CAN.FF.W.0005' },
];
