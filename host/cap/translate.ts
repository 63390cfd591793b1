// CAP to EAS as the ECIG implementation guide has it: a verdict, and for an accepted alert its header, its text in
// each language and where its audio is to come from. It judges the message alone, never against today's date.

import { TocsinError } from '../errors.js';
import { checkTimeZone } from '../same/explain.js';
import { formatHeader, formatStation, type SameHeader } from '../same/header.js';
import type { MarineZones } from '../same/places.js';
import { blocksChannel, type CapAlert, type CapId, type CapInfo, firstParameter } from './alert.js';
import { blockIn, chooseBlocks, DEFAULT_LANGUAGE, isLanguageTag } from './languages.js';
import { quote } from './limits.js';
import { parseZone } from './local-time.js';
import type { CapEntry } from './read.js';
import { type AttachedAudio, attachedAudio } from './resources.js';
import type { CapSignature } from './signature.js';
import { type AlertText, alertText } from './text.js';
import { parseCapTime } from './time.js';
import { type Admitted, eventCodesOf, judge, type VerdictOptions, withheld } from './verdict.js';

export interface TranslateOptions extends VerdictOptions {
  /** The header's last field, such as `WXYZ/FM`. */
  station: string;
  /** The primary language, then any secondary ones. The default is `['en-US']`. */
  languages?: readonly string[];
  /** For the times in the text: an IANA name or an offset. The default is the sender's own offset. */
  timeZone?: string;
  marineZones?: MarineZones;
}

/** An alert in one language. */
export interface Rendition extends AlertText {
  language: string;
  audio?: AttachedAudio;
}

interface Judged {
  reason: string;
  clause: string;
  signature: CapSignature;
  /** Absent only when the message was too damaged to name itself. */
  id?: CapId;
  msgType?: string;
  /** The status is Test: a log must mark it so (ECIG 3.9). */
  test: boolean;
  /** It carries BLOCKCHANNEL=EAS. Whether to obey that is the policy of the source that it came from. */
  blocked: boolean;
  /** The messages that it withdraws or replaces. A Cancel is `ignored` and still has these. */
  supersedes: CapId[];
  warnings: string[];
}

export interface AcceptedTranslation extends Judged {
  result: 'accepted';
  id: CapId;
  header: SameHeader;
  /** The first rendition's text. */
  text: string;
  /** At least one, in the order that they air. */
  renditions: Rendition[];
  /** The English block, if it is not among the renditions: for when none of them can be heard (ECIG 3.7). */
  fallback?: Rendition;
  /** A governor's message, to be aired whatever the station's originator and event filters say. Guide 0.9 only. */
  mustCarry: boolean;
  sentMs: number;
  /** The alert's own expiry, which the header's duration rounds up. */
  expiresMs: number;
}

export interface DeclinedTranslation extends Judged {
  result: 'ignored' | 'rejected';
}

export type Translation = AcceptedTranslation | DeclinedTranslation;

function checkOptions({ station, ecig = '1.0', languages = [], timeZone }: TranslateOptions): void {
  formatStation(station);
  if (ecig !== '1.0' && ecig !== '0.9') throw new TocsinError(`There is no ECIG guide ${ecig}: use "1.0" or "0.9".`);
  if (!Array.isArray(languages) || !languages.every(isLanguageTag)) {
    throw new TocsinError(`The languages ${JSON.stringify(languages)} are not a list of tags such as en-US and es.`);
  }
  if (timeZone !== undefined) checkTimeZone(timeZone);
}

function render(alert: CapAlert, { info, fields, expiresMs, warnings }: Admitted, options: TranslateOptions) {
  const { station, timeZone, marineZones, languages = [] } = options;
  const zone = timeZone === undefined ? (parseCapTime(alert.sent)?.offsetMinutes ?? 0) : parseZone(timeZone);
  const facts = { fields, sentMs: alert.sentMs, zone, marineZones };
  const rendition = (block: CapInfo): Rendition => ({
    language: block.language,
    ...alertText(block, facts),
    audio: attachedAudio(block, options.strictIpaws),
  });
  const blocks = chooseBlocks(alert.infos, languages);
  const english = blockIn(alert.infos, DEFAULT_LANGUAGE);
  const renditions = blocks.map(rendition);
  const disagreements = blocks
    .filter((block) => eventCodesOf(block).some((event) => event !== fields.event))
    .map(({ language }) => `the ${quote(language)} block names another event than the header does (ECIG 3.7)`);
  return {
    header: { ...fields, station: formatStation(station), text: formatHeader({ ...fields, station }) },
    text: renditions[0]?.text ?? '',
    renditions,
    fallback: english && !blocks.includes(english) ? rendition(english) : undefined,
    // ECIG 3.4.1.7, which 47 CFR 11.56(a)(2) leaves out.
    mustCarry: options.ecig === '0.9' && firstParameter(info, 'EAS-Must-Carry')?.toLowerCase() === 'true',
    sentMs: alert.sentMs,
    expiresMs,
    warnings: [...warnings, ...disagreements],
  };
}

/** Translates one entry from `readCap`. Only wrong options make it throw. */
export function translateCap(entry: CapEntry, options: TranslateOptions): Translation {
  checkOptions(options);
  return translateKeeping(entry, options, []);
}

/** For a station, whose options are checked already, and whose own locations, `kept`, must not fall off the header. */
export function translateKeeping(entry: CapEntry, options: TranslateOptions, kept: readonly string[]): Translation {
  const { signature } = entry;
  if (entry.kind === 'fault') {
    const { reason, clause, id } = entry;
    const flags = { test: false, blocked: false, supersedes: [], warnings: [] };
    return { result: 'rejected', reason, clause, signature, id, ...flags };
  }
  const { alert } = entry;
  const { sender, identifier, sent, msgType } = alert;
  const verdict = judge(alert, options, kept);
  // An Update that cannot air leaves the original in the queue (ECIG 6.6), or the public would hear neither.
  const supersedes =
    msgType === 'Cancel'
      ? verdict.result !== 'rejected' && !withheld(alert)
      : msgType === 'Update' && verdict.result === 'accepted';
  const judged = {
    signature,
    id: { sender, identifier, sent },
    msgType,
    test: alert.status.toLowerCase() === 'test',
    blocked: alert.infos.slice(0, 1).some((info) => blocksChannel(info, 'EAS')),
    supersedes: supersedes ? alert.references : [],
  };
  if (verdict.result !== 'accepted') return { ...verdict, ...judged, warnings: [] };
  const reason = 'it has every element that EAS requires';
  return { result: 'accepted', reason, clause: 'ECIG 6.5(3)', ...judged, ...render(alert, verdict, options) };
}
