// The modems and the position source of `tocsin wea receive`.

import { once } from 'node:events';
import type { DeviceStatus, Running } from '../../devices/device.js';
import type { PositionSource } from '../../devices/gnss/gnss.js';
import { startPosition } from '../../devices/gnss/position.js';
import { startModem } from '../../devices/modem/modem.js';
import { PIN_PATTERN } from '../../devices/modem/sim.js';
import { TocsinError } from '../../errors.js';
import { fail, tell } from '../tell.js';
import type { Session } from './session.js';

export interface LiveFlags {
  modem?: string[];
  modemBaud?: number;
  modemCommand?: string[];
  nmea?: string;
  nmeaBaud?: number;
  gpsd?: { host: string; port?: number };
}

export function followPosition({ nmea, nmeaBaud, gpsd }: LiveFlags, session: Session): Running {
  const source: PositionSource =
    nmea === undefined ? { kind: 'gpsd', ...gpsd } : { kind: 'nmea', path: nmea, baudRate: nmeaBaud };
  return startPosition(source, {
    onFix: (fix) => session.sendFix(fix),
    // Without a position an alert is presented when its wait ends, so the run goes on.
    onStatus: (status) => tell(status.state === 'lost' ? status.reason : 'the position is known.'),
  });
}

/** Runs until a signal comes. A modem that has worked is waited for; one that never did is a mistake, and ends the run. */
export async function listenToModems(flags: LiveFlags, session: Session, named: boolean): Promise<void> {
  // Not a flag, which every user of the machine could read.
  const pin = process.env.TOCSIN_SIM_PIN || undefined;
  if (pin && !PIN_PATTERN.test(pin)) throw new TocsinError('TOCSIN_SIM_PIN is no PIN: give 4 to 8 digits.');
  const done = new AbortController();
  const finish = () => done.abort();
  const modems = [...new Set(flags.modem)].map((path) => {
    let worked = false;
    const onStatus = (status: DeviceStatus) => {
      worked ||= status.state === 'up';
      (worked ? tell : fail)(status.state === 'lost' ? status.reason : `listening to ${path}.`);
      if (!worked) finish();
    };
    const onPdu = (pdu: Uint8Array) => {
      const fault = session.send({ type: 'pdu', pdu, carrier: named ? path : undefined });
      if (fault) tell(`${path}: ${fault}`);
      session.rest();
    };
    return startModem({
      path,
      baudRate: flags.modemBaud,
      pin,
      commands: flags.modemCommand,
      onPdu,
      onStatus,
      onNotice: tell,
    });
  });
  process.once('SIGINT', finish).once('SIGTERM', finish);
  await once(done.signal, 'abort');
  await Promise.all(modems.map((modem) => modem.stop()));
}
