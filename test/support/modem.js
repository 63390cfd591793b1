// A cellular modem and a GNSS receiver, each at the far end of a pty.

import { startPty } from './pty.js';

/**
 * `answer(command)` may return a reply of its own, or null for none. `commands` lists what it was sent, and
 * `restart()` makes it forget its set-up.
 */
export async function startMockModem(answer = () => undefined) {
  const state = {};
  let rest = '';
  const reply = (command) => {
    const [, name, sign, value] = /^AT(\+\w+)?([=?])?(.*)/.exec(command) ?? [];
    const own = answer(command);
    if (own !== undefined) return own;
    if (command === 'ATE0') state.quiet = true;
    if (name === '+QURCCFG') return 'ERROR';
    if (sign === '=') state[name] = value;
    if (name === '+XCMAS') return 'ERROR';
    return sign === '?' ? `${name}: ${state[name] ?? 0}\r\n\r\nOK` : 'OK';
  };
  const modem = await startPty((text) => {
    const commands = (rest + text).split('\r');
    rest = commands.pop();
    for (const command of commands) {
      modem.commands.push(command);
      const echo = state.quiet ? '' : `${command}\r`;
      const lines = reply(command);
      if (lines !== null) modem.send(`${echo}\r\n${lines}\r\n`);
    }
  });
  return Object.assign(modem, {
    commands: [],
    state,
    restart() {
      for (const name of Object.keys(state)) delete state[name];
    },
    broadcast: (pdu) => modem.send(`\r\n+CBM: ${pdu.length}\r\n${Buffer.from(pdu).toString('hex').toUpperCase()}\r\n`),
  });
}

export function sentence(body) {
  const sum = Buffer.from(body).reduce((total, byte) => total ^ byte, 0);
  return `$${body}*${sum.toString(16).padStart(2, '0').toUpperCase()}\r\n`;
}

/** Reports a place in the north and west ten times a second, while its port is plugged in. */
export async function startMockGnss([lat, lon]) {
  const angle = (degrees, digits) => (100 * Math.floor(degrees) + 60 * (degrees % 1)).toFixed(4).padStart(digits, '0');
  const place = `${angle(lat, 9)},N,${angle(-lon, 10)},W`;
  const cable = await startPty();
  let timeMs = Date.now();
  const timer = setInterval(() => {
    timeMs += 1000;
    const [, year, month, day, time] = /(\d\d)-(\d\d)-(\d\d)T(.{8})/.exec(
      new Date(timeMs).toISOString().replaceAll(':', ''),
    );
    cable.send(
      sentence(`GPGGA,${time},${place},1,08,0.9,300.0,M,-26.0,M,,`) +
        sentence(`GPRMC,${time},A,${place},0.0,0.0,${day}${month}${year},,,A`),
    );
  }, 100);
  timer.unref();
  return cable;
}
