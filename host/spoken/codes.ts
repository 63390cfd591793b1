// Codes that are meant for machines: the weather service's product lines, and the numbers and call signs of senders.

import { anyOf, pattern, type Rule, rule } from './rule.js';
import { spell, type Vocabulary } from './vocabulary.js';

/** Products whose three letters begin no word. The office's three follow them. */
const PRODUCTS =
  `SVR SVS FFW FFA FFS FLW FLS SMW MWS MWW SPS NPW WSW CFW RFW DSW SQW EWW HLS TCV WCN CWF NSH HWO ESF AQA
  AVW CDW HMW RHW SPW EQW EQR RWT RMT FRW`.split(/\s+/);
/** These could begin a word, so they must stand where a bulletin starts. */
const WORDLIKE_PRODUCTS = 'TOR TSU CEM CAE EVI LAE NUW TOE ADR'.split(' ');
const WORDS = 'TORRES TORQUE TORRID TORINO CEMENT CAESAR ADRIAN ADRIFT'.split(' ');

export function codeRules({ acronyms }: Vocabulary): Rule[] {
  const callSign = (part: string): string => (acronyms.has(part) ? `, ${part}` : spell(part));
  return [
    // VTEC, a WMO heading, a list of zones, and the storm's track and outline.
    rule(pattern`/[OTEX]\.[A-Z]{3}\.[A-Z]{4}\.[\w.-]+/|/[A-Z\d]{5}\.[\dNU]\.[A-Z]{2}\.[\w.]+/`, ' '),
    rule(pattern`«[A-Z]{4}\d\d [KPT][A-Z]{3} \d{6}»`, ' '),
    rule(pattern`«[A-Z]{2}[CZ]\d{3}(?:[->](?:[A-Z]{2}[CZ])?\d{3}){0,200}-\d{6}-`, ' '),
    rule(pattern`«LAT\.\.\.LON[ \d]+|«TIME\.\.\.MOT\.\.\.LOC \d+Z \d+DEG \d+KT[ \d]+|&&|\$\$`, ' '),
    rule(pattern`\(${anyOf(PRODUCTS)}[A-Z\d]{3}\)|«${anyOf(PRODUCTS)}[A-Z][A-Z\d]{2}»`, ' '),
    rule(
      pattern`(?<=^|[.*] )${anyOf(WORDLIKE_PRODUCTS)}[A-Z]{3}(?= (?:\*|\p{Lu}\p{Ll}|BULLETIN|THE NATIONAL))(?<!${anyOf(WORDS)})`,
      ' ',
    ),
    // Spanish: "del Servicio".
    rule(pattern`(?<=«de)(?= (?:NWS|SNM)»)`, 'l'),
    // IPAWS names a sender by its number, its name, and an agency that is often the name again.
    rule(
      pattern`(?<=^|Message from |Mensaje de )\d{5,6} ?, ?(?=\D)([^,]+)(?:, ?([^,.]+))?`,
      ([name = '', agency = '']) => {
        const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{Co}]/gu, '');
        return letters(name).includes(letters(agency)) ? name : `${name}, ${agency}`;
      },
    ),
    // The last field of a header.
    rule(pattern`(?<=Sent by )([A-Z\d][A-Z\d/ +]{1,7})(?=\.)`, ([station = '']) => {
      const parts = station
        .split(/[/ +]+/)
        .map((part) => (/^[A-Z]{5,}$/.test(part) && !/^[KW]/.test(part) ? part : callSign(part)));
      return parts.join(' ').replace(/^, /, '');
    }),
    rule(pattern`«([KW][A-Z]{2,3})[-/](AM|FM|TV|LP|DT|NWS)»`, (parts) => parts.map(callSign).join(' ')),
    // A weather radio transmitter, and a station named by its frequency.
    rule(pattern`«([KW][A-Z]{2})(\d{2,3})»`, ([letters = '', number]) => `${spell(letters)} ${number}`),
    rule(pattern`«([KW][A-Z]{2,3})(?= \d{2,4}(?:\.\d)? ?(?:FM|MHz)»)`, ([letters = '']) => spell(letters)),
  ];
}
