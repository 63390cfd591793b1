// The options of `tocsin cap`.

import type { Command } from 'commander';
import { isLanguageTag } from '../../cap/languages.js';
import { invalidArgument, numberBetween, parseSampleRate } from '../arguments.js';

export interface Flags {
  station: string;
  json?: true;
  ecig: '1.0' | '0.9';
  strictIpaws?: true;
  language?: string[];
  timeZone?: string;
  marineTable?: string;
  trust?: string[];
  replies?: string;
  output?: string;
  rate: number;
  speech: boolean;
  speechCommand?: string[];
  dictionary?: string;
  spoken?: true;
  download?: true;
  allowPrivate?: string[];
  audioFolder?: string;
  maxDownloadMb?: number;
  downloadTimeout?: number;
  streamTimeout?: number;
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function parseLanguages(value: string, earlier: string[] = []): string[] {
  const tags = value.split(',').map((tag) => tag.trim());
  return tags.every(isLanguageTag) ? [...earlier, ...tags] : invalidArgument('Give language tags, such as es,en-US.');
}

function parseHosts(value: string, earlier: string[] = []): string[] {
  const hosts = value.split(',').map((host) => host.trim());
  if (hosts.every((host) => /^([\w.-]+|\[?[\da-f]*:[\da-f]*:[\da-f:.]*\]?)$/i.test(host)))
    return [...earlier, ...hosts];
  return invalidArgument('Give host names or addresses with no port, such as audio.lan,192.168.1.20.');
}

/** Words, which quotes may hold together. Nothing else of a shell's syntax applies. */
function parseCommand(value: string): string[] {
  const word = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
  const words = value.match(word)?.map((each) => each.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  if (words?.[0] && !value.replace(word, '').trim()) return words;
  return invalidArgument("Give a program and its arguments, with quotes in pairs, such as 'flite -o {output}'.");
}

export function addFlags(command: Command): Command {
  const seconds = numberBetween(0.01, 3600, 'seconds');
  return command
    .requiredOption('--station <id>', 'the last field of the header: up to 8 characters, such as WXYZ/FM')
    .option('--json', 'print one JSON object an alert')
    .addOption(command.createOption('--ecig <version>', 'the guide to follow').choices(['1.0', '0.9']).default('1.0'))
    .option('--strict-ipaws', 'reject what the IPAWS profile forbids')
    .option(
      '--language <tags>',
      'the primary language, then secondary ones, such as es,en (default: en-US)',
      parseLanguages,
    )
    .option('--time-zone <zone>', "for times in the text, such as America/Chicago (default: the sender's offset)")
    .option('--marine-table <file>', "the National Weather Service's table of marine zone names")
    .option('--trust <file>', 'certificates of trusted authorities or signers, PEM or DER; may be repeated', repeated)
    .option('--replies <folder>', 'write a CAP Ack or Error there for each alert')
    .optionsGroup('Audio:')
    .option('-o, --output <file>', 'write the whole activation as a WAV file; - is standard output')
    .option('-r, --rate <hz>', 'its sample rate', parseSampleRate, 22_050)
    .option('--speech-command <command>', 'reads text, writes audio (default: flite or espeak-ng)', parseCommand)
    .option('--dictionary <file>', 'how to say your own names: lines such as Bexar = "Bear", or a station config')
    .option('--spoken', 'print the words that a voice is given, in place of the text')
    .option('--no-speech', 'send codes only when an alert has no audio of its own')
    .option('--download', 'fetch audio that an alert links to, from public addresses')
    .option('--allow-private <hosts>', 'with --download, also from these hosts with private addresses', parseHosts)
    .option('--audio-folder <folder>', 'let an alert name an audio file inside this folder')
    .option(
      '--max-download-mb <mb>',
      'the most to fetch for one recording (default: 32)',
      numberBetween(0.01, 1024, 'MB'),
    )
    .option('--download-timeout <s>', 'how long a recording may take (default: 120)', seconds)
    .option('--stream-timeout <s>', 'how long a stream may take to start (default: 30)', seconds)
    .addHelpText(
      'after',
      '\nA file from -o can set off real receivers. Never broadcast it outside an emergency or an\nauthorized test (47 CFR 11.45).',
    );
}
