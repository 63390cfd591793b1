// Serial and network ports. A serial port is not opened, since that raises RTS and DTR, which may key a relay; and no
// connection is made to anything.

import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { accessSync, constants, statSync } from 'node:fs';
import { createServer, isIPv6 } from 'node:net';
import { parseListen } from '../../config/console.js';
import type { Config } from '../../config/schema.js';
import type { Address } from '../../devices/sdr/address.js';
import { lacksIpv6, udpAddresses } from '../../devices/sdr/udp.js';
import { about, errorCode, type Finding, failed, ok, skipped, type Verdict } from './finding.js';
import type { Neighbor } from './station.js';

/** The values of a key, in whichever sections it stands. */
function valuesOf(wanted: string, settings: unknown): string[] {
  if (!settings || typeof settings !== 'object') return [];
  const values = Object.entries(settings).flatMap(([key, value]) => {
    if (key === 'headers' || key === 'query') return [];
    return key === wanted && typeof value !== 'object' ? [String(value)] : valuesOf(wanted, value);
  });
  return [...new Set(values)];
}

export function checkSerialPort(path: string): Verdict {
  try {
    if (!statSync(path).isCharacterDevice())
      return failed('it is not a serial port', 'Use a name from tocsin devices.');
    accessSync(path, constants.R_OK | constants.W_OK);
    return ok('this user may use it; it was not opened');
  } catch (error) {
    if (errorCode(error) === 'EACCES') return failed('this user may not use it', 'Add the user to the dialout group.');
    return failed('there is no such port', 'Plug it in, and use its name from tocsin devices.');
  }
}

async function checkListener(
  [address, ...more]: Address[],
  protocol: 'tcp' | 'udp',
  isOptional = false,
): Promise<Verdict> {
  const free = ok(`the ${protocol.toUpperCase()} port is free`);
  if (!address) return free;
  const { host, port } = address;
  const listener =
    protocol === 'tcp' ? createServer((socket) => socket.destroy()) : createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  try {
    await once('listen' in listener ? listener.listen(port, host) : listener.bind(port, host), 'listening');
    return await checkListener(more, protocol, true);
  } catch (error) {
    if (isOptional && lacksIpv6(error as Error)) return free;
    const code = errorCode(error);
    if (code === 'EADDRINUSE')
      return failed('another program has the port', 'Find it with sudo ss -lnptu, or choose another port.');
    if (code === 'EACCES') return failed('this user may not listen there', 'Choose a port from 1024 up.');
    return failed(
      `this machine cannot listen there (${code})`,
      "Use one of this machine's addresses, such as 127.0.0.1.",
    );
  } finally {
    listener.close();
  }
}

export async function checkPorts(config: Config, station: Neighbor): Promise<Finding[]> {
  const check = (addresses: Address[], protocol: 'tcp' | 'udp') =>
    station.is === 'stopped' ? checkListener(addresses, protocol) : skipped('it is left to the station');
  const findings = valuesOf('serial', config).map((path) => about(path, checkSerialPort(path)));
  const web = config.console && parseListen(config.console.listen);
  if (web) findings.push(about(`console ${config.console?.listen}`, await check([web], 'tcp')));
  for (const address of valuesOf('udp', config)) {
    findings.push(about(address, await check(udpAddresses(address), 'udp')));
  }
  return findings.length ? findings : [skipped('no serial or network port is set')];
}
