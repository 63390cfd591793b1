// Preloaded into a station: each setting of RTS and DTR is added to the file SERIAL_LINES, since a pty has neither.

import { appendFileSync } from 'node:fs';
import { SerialPort } from 'serialport';

SerialPort.prototype.set = (lines, done) => {
  appendFileSync(process.env.SERIAL_LINES, `${JSON.stringify(lines)}\n`);
  done();
};
