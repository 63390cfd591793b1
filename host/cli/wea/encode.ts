// `tocsin wea encode`: CAP alerts as hex PDUs or as CMAC.

import type { Command } from 'commander';
import type { CapAlert } from '../../cap/alert.js';
import { quote } from '../../cap/limits.js';
import { TocsinError } from '../../errors.js';
import type { WeaProfile } from '../../wea/classes.js';
import { capToCmac } from '../../wea/cmac.js';
import { capToWea } from '../../wea/gateway.js';
import { type PduFormat, toHex } from '../../wea/pdu.js';
import { print } from '../print.js';
import { fail, tell } from '../tell.js';
import { readAlerts } from './cap-input.js';
import { nameOf } from './files.js';

interface Flags {
  json?: true;
  profile?: WeaProfile;
  format: PduFormat | 'both' | 'cmac';
  longText?: true;
  generateText?: true;
  wait?: number;
  serial?: number;
}

export async function run(files: string[], flags: Flags, command: Command): Promise<void> {
  const { json, profile, format, longText, generateText, wait: waitS, serial } = flags;
  if (format === 'cmac' && (waitS ?? serial) !== undefined) {
    command.error(
      'error: CMAC has no wait time or serial number. Give --wait and --serial when you encode it as PDUs.',
    );
  }
  const inputs: { where: string; alert: CapAlert }[] = [];
  for (const file of files) {
    try {
      const alerts = await readAlerts(file);
      const where = (alert: CapAlert): string =>
        nameOf(file) + (alerts.length > 1 ? `, alert ${quote(alert.identifier, 100)}` : '');
      for (const alert of alerts) inputs.push({ where: where(alert), alert });
    } catch (error) {
      if (!(error instanceof TocsinError)) throw error;
      fail(error.message);
    }
  }
  if (serial !== undefined && inputs.length > 1) {
    command.error('error: Alerts that share a serial number pass for duplicates. With --serial, give one alert.');
  }

  const issued = new Map<string, number>();
  for (const { where, alert } of inputs) {
    const { identifier } = alert;
    const options = { profile, longText, generateText, waitS, serial, issued };
    const sent = format === 'cmac' ? capToCmac(alert, options) : capToWea(alert, options);
    if (sent.result !== 'accepted') {
      if (json) print(json, { identifier, ...sent }, '');
      if (sent.result === 'ignored') tell(`${where}: nothing to broadcast: ${sent.reason}.`);
      else fail(`${where}: cannot be broadcast: ${sent.reason}.`);
      continue;
    }
    for (const warning of sent.warnings) tell(`${where}: warning: ${warning}.`);
    if ('cmac' in sent) {
      if (json) print(json, { identifier, result: sent.result, format, cmac: sent.cmac }, '');
      else process.stdout.write(sent.cmac);
      continue;
    }
    for (const broadcast of sent.broadcasts.filter((each) => format === 'both' || each.format === format)) {
      const pdus = broadcast.pdus.map(toHex);
      if (json) print(json, { identifier, result: sent.result, ...broadcast, pdus }, '');
      else for (const pdu of pdus) print(json, {}, pdu);
    }
  }
}
