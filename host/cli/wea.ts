// `tocsin wea`: Wireless Emergency Alerts. Each subcommand's code is loaded only when it runs.

import type { Command, Option } from 'commander';
import { numberBetween, parseTime } from './arguments.js';
import {
  collect,
  parseBaudRate,
  parseHostAndPort,
  parseLanguages,
  parseOptionNames,
  parsePlace,
  parsePosition,
  parseQuietHours,
  wholeNumberUpTo,
} from './wea/arguments.js';

const JSON_HELP = 'print one JSON object a line';
const CAP_HELP = 'CAP as XML, a feed, GeoJSON from api.weather.gov, or CMAC; - is standard input';
const LONG_HELP = 'allow a text of up to 15 pages, in GSM pages too, past the limits of the rules';
const GENERATE_HELP = "make the English and Spanish texts from the alert's fields, if it has none";

function profileOption(command: Command): Option {
  return command
    .createOption('--profile <name>', 'the rules in force, or a proposal that is not law')
    .choices(['current', 'proposed']);
}

export function define(command: Command): void {
  command.description(
    'Decode, encode, receive and preview Wireless Emergency Alerts. Nothing is transmitted or played.',
  );

  command
    .command('decode')
    .description('Print the messages in cell-broadcast PDUs.')
    .argument('[file...]', 'hex PDUs, one a line, or a modem log with +CBM lines; none or - is standard input')
    .option('--json', JSON_HELP)
    .addOption(profileOption(command))
    .action(async (files, flags, self) => (await import('./wea/decode.js')).run(files, flags, self));

  command
    .command('encode')
    .description('Turn CAP alerts into hex PDUs or CMAC, as a gateway does.')
    .argument('<capfile...>', CAP_HELP)
    .option('--json', JSON_HELP)
    .addOption(profileOption(command))
    .addOption(
      command
        .createOption('--format <name>', 'lte has the long text and the area, gsm the short text; cmac is XML')
        .choices(['lte', 'gsm', 'both', 'cmac'])
        .default('both'),
    )
    .option('--long-text', LONG_HELP)
    .option('--generate-text', GENERATE_HELP)
    .option('--wait <seconds>', 'how long devices wait for a position; 0 turns geofencing off', wholeNumberUpTo(255))
    .option('--serial <number>', 'the serial number, in place of one made from the identifier', wholeNumberUpTo(0xffff))
    .action(async (files, flags, self) => (await import('./wea/encode.js')).run(files, flags, self));

  command
    .command('receive')
    .description('Decide about each alert as a phone would, and say why.')
    .argument(
      '[file...]',
      'PDUs as for decode, and JSON lines for fixes, actions and time; none or - is standard input',
    )
    .option('--json', JSON_HELP)
    .option('--at <lat,lon>', 'where the device is; with no source of position, location is off', parsePosition)
    .option('--accuracy <meters>', 'the error of --at', numberBetween(0, 1e7, 'm'))
    .addOption(command.createOption('--locate', 'wait for fix lines in the input').conflicts('at'))
    .addOption(
      command
        .createOption('--modem <port>', "listen to a cellular modem's AT port until stopped; may repeat")
        .argParser(collect)
        .conflicts('now'),
    )
    .option('--modem-baud <rate>', 'the rate of --modem (default: 115200)', parseBaudRate)
    .option('--modem-command <command>', 'also send this at each set-up, such as AT+QGPS=1; may repeat', collect)
    .addOption(command.createOption('--nmea <port>', 'take the position from a GNSS receiver').conflicts(['at', 'now']))
    .option('--nmea-baud <rate>', 'the rate of --nmea (default: 9600)', parseBaudRate)
    .addOption(
      command
        .createOption('--gpsd <host[:port]>', 'take the position from gpsd, such as localhost')
        .argParser(parseHostAndPort)
        .conflicts(['at', 'now', 'nmea']),
    )
    .addOption(profileOption(command))
    .option('--language <codes>', 'preferred languages, such as en,es (default: en)', parseLanguages)
    .option('--opt-in <options>', 'turn on, such as local-test,monthly-test', parseOptionNames)
    .option('--opt-out <options>', 'turn off, such as amber,severe,public-safety', parseOptionNames)
    .option('--dnd', 'do-not-disturb is on (proposed profile)')
    .option('--quiet-hours <from-to>', 'do-not-disturb hours, such as 22:00-07:00 (proposed profile)', parseQuietHours)
    .option('--time-zone <zone>', "for --quiet-hours, such as America/Chicago (default: this computer's)")
    .option(
      '--place <name=lat,lon>',
      'a place whose alerts are presented wherever the device is; may repeat',
      parsePlace,
    )
    .option('--follow-updates', 'present updates to a presented alert even outside their area')
    .option('--merge-carriers', 'take each file for a carrier, and present each alert once')
    .option('--settings <file>', 'any other settings, as JSON')
    .option('--state <file>', 'remember alerts and choices in this file from run to run')
    .option(
      '--now <time>',
      "start the clock here, such as 2026-06-08T18:29Z, and move it by the input's times",
      parseTime,
    )
    .option('--signals', 'also print sound and vibration, reminders and requests for a fix')
    .option('--history', 'end with the alerts of the last 24 hours')
    .action(async (files, flags, self) => (await import('./wea/receive.js')).run(files, flags, self));

  command
    .command('preview')
    .description('Show what phones would show of a CAP alert, and whom it would reach, before it is sent.')
    .argument('<capfile>', CAP_HELP)
    .option('--places <file>', 'CSV with name, lat and lon columns, or GeoJSON points')
    .option('--cells <file>', "cell sites in OpenCelliD's CSV layout, plain or gzipped; may repeat", collect)
    .option('--svg <file>', 'write a map; - is standard output')
    .option('--geojson <file>', "write the area, the places and each carrier's reach and gaps; - is standard output")
    .option('--identifier <text>', 'which alert, if the file has several')
    .option('--json', JSON_HELP)
    .addOption(profileOption(command))
    .option('--long-text', LONG_HELP)
    .option('--generate-text', GENERATE_HELP)
    .action(async (file, flags, self) => (await import('./wea/preview.js')).run(file, flags, self));
}
