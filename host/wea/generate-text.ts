// WEA texts made from an alert's fields (DHS 2.9): what, where, until when, what to do, and who says so.

import { type CapAlert, type CapInfo, firstParameter, valuesNamed } from '../cap/alert.js';
import { isEnglishNotSpanish } from '../cap/languages.js';
import { localTime } from '../cap/local-time.js';
import { collapse, shortenAtWord } from '../cap/shorten.js';
import { spanishEvent } from '../cap/spanish.js';
import { parseCapTime } from '../cap/time.js';
import { endsEvent, isFromWeatherService, vtecsOf } from '../cap/vtec.js';
import { ALL_CODES, eventInfo } from '../same/events.js';
import { timeZoneOf } from '../same/time-zones.js';
import { isWeatherEvent } from '../same/weather-events.js';
import { gsmCodes } from './alphabet.js';
import { eventOf, MISSING_OR_WANTED } from './handling.js';
import { ACTIONS, CATEGORY_NAMES, EMERGENCY, PLAIN_NAMES, SPANISH_WEATHER, WORDINGS } from './phrases.js';
import { LONG_CHARACTERS, SHORT_CHARACTERS, type Texts } from './texts.js';

type Language = keyof typeof WORDINGS;

/** What 15 pages are sure to hold. */
const MOST_CHARACTERS = { gsm7: 1350, ucs2: 580 };
const MAX_NAME_CHARACTERS = 60;
/** What is left of 360 beside the lead and the sender. */
const MAX_LIST_CHARACTERS = 220;
/** A description can run to megabytes. */
const MAX_FIELD_CHARACTERS = 4000;
/** A time nearer than this needs no date. */
const NEAR_MS = 12 * 3_600_000;
/** Not after an initial or a short form, where a cut would leave "Avoid St." */
const SENTENCE_BREAK =
  /(?<=[.!?])(?<!(?<!\p{L})(?:\p{L}|st|mt|ft|dr|rd|ave?|blvd|hwy|rte?|co|no|mrs?|ms|sra?|jr|lic|approx)\.) /iu;

/** Without what IPAWS refuses, and without typography, one mark of which would double the pages. */
function plain(text = ''): string {
  return collapse(
    text
      .slice(0, MAX_FIELD_CHARACTERS)
      .normalize()
      .replace(/[‘’`]/g, "'")
      .replace(/[“”]/g, '"')
      .replace(/[–—~]/g, '-')
      .replace(/…/g, '...')
      .replace(/[[{]/g, '(')
      .replace(/[\]}]/g, ')')
      .replace(/[\\|]/g, '/')
      .replace(/[\s^*•]/g, ' '),
  );
}

const stopped = (text: string): string => (!text || /[.!?]["')]?$/.test(text) ? text : `${text}.`);
const joined = (...parts: string[]): string => parts.filter(Boolean).join(' ');
const asName = (text?: string): string => (plain(text).length <= MAX_NAME_CHARACTERS ? plain(text) : '');

/** A weather follow-up has the code of a statement, so there the event's own name says more. */
function codeOf(info: CapInfo): string | undefined {
  const name = plain(info.event).toLowerCase();
  if (isWeatherEvent(name)) return ALL_CODES.find((code) => eventInfo(code).name.toLowerCase() === name);
  return ALL_CODES.find((code) => code === eventOf(info));
}

function nameOf(english: CapInfo, own: CapInfo | undefined, language: Language): string {
  const code = codeOf(english);
  if (code) {
    const listed = language === 'en' ? eventInfo(code).name : spanishEvent(code).replace(/^una? /, '');
    return PLAIN_NAMES[code]?.[language] ?? listed;
  }
  const [event, ownEvent] = [asName(english.event), asName(own?.event)];
  const general = (CATEGORY_NAMES.get(english.categories[0]?.toLowerCase() ?? '') ?? EMERGENCY)[language];
  if (language === 'en') return event || general;
  return SPANISH_WEATHER.get(event.toLowerCase()) ?? ((ownEvent !== event && ownEvent) || general);
}

/** In the zone of the alert's first county, and failing that in the sender's own offset. */
function untilOf({ sentMs }: CapAlert, info: CapInfo, language: Language): string {
  // A long hazard outlasts the message about it.
  const end = parseCapTime(firstParameter(info, 'eventEndingTime') ?? '') ?? parseCapTime(info.expires ?? '');
  if (!end || end.ms <= sentMs) return '';
  const counties = info.areas.flatMap(({ geocodes }) => valuesNamed(geocodes, 'SAME'));
  const county = counties.find((code) => /^\d{6}$/.test(code) && timeZoneOf(code));
  const zone = (county && timeZoneOf(county)) ?? end.offsetMinutes;
  const [from, to] = [localTime(sentMs, zone), localTime(end.ms, zone)];
  const isPlain = end.ms - sentMs < NEAR_MS || (from.day === to.day && from.month === to.month);
  const { until, date } = WORDINGS[language];
  return joined(until(to.clock), isPlain ? '' : date(to.month, to.day));
}

/** The first response that protects anyone. Assess is for responders, and Monitor is what is left. */
function actionOf(info: CapInfo): keyof typeof ACTIONS | undefined {
  const responses = info.responseTypes.map((response) => response.toLowerCase());
  const stated = responses.find((response) => response !== 'monitor' && Object.hasOwn(ACTIONS, response));
  const code = codeOf(info) ?? '';
  if (stated === 'avoid' && ['FFW', 'FLW', 'CFW', 'SSW'].includes(code)) return 'avoidFloods';
  if (stated) return stated as keyof typeof ACTIONS;
  if (code === 'EVI') return 'evacuate';
  if (code === 'SPW' || code === 'TOR') return 'shelter';
  return responses.includes('monitor') ? 'monitor' : undefined;
}

function sendersOf(alert: CapAlert, info: CapInfo, language: Language): { short: string; long: string } {
  if (isFromWeatherService(alert.sender, info)) return WORDINGS[language].weatherService;
  // IPAWS writes the number of the sender's group, its name, and the agency that asked.
  const name = asName(info.senderName?.replace(/^\d+,([^,]*).*/s, '$1'));
  return { short: name, long: name };
}

/** The sender's own words, the most useful first. The weather service's headline and description repeat the lead. */
function detailsOf(alert: CapAlert, english: CapInfo, own: CapInfo | undefined, language: Language): string[] {
  const { headline, instruction, description } = own ?? {};
  // A missing person's description is often one long list, of which any part helps.
  const listed = plain(description)
    .split(SENTENCE_BREAK)
    .map((sentence) => shortenAtWord(sentence, MAX_LIST_CHARACTERS).replace(/[,;]?(?<!\*)\*+$/, '...'));
  const fields = MISSING_OR_WANTED.includes(eventOf(english))
    ? [listed.join(' '), instruction]
    : [instruction, headline, description];
  return (isFromWeatherService(alert.sender, english) ? [instruction] : fields)
    .map((field) => stopped(plain(field)))
    .filter((field) => field && (language === 'en' || !isEnglishNotSpanish(field)));
}

/** Adds whole sentences while they fit, since half an instruction can say the opposite of the whole. */
function extended(lead: string, fields: readonly string[], fits: (text: string) => boolean): string {
  let text = lead;
  for (const field of fields) {
    for (const sentence of field.split(SENTENCE_BREAK)) {
      if (text.toLowerCase().includes(sentence.toLowerCase().slice(0, -1))) continue;
      if (!fits(joined(text, sentence))) break;
      text = joined(text, sentence);
    }
  }
  return text;
}

/** The facts come from the `english` block, and any free text from the block in the language, if there is one. */
export function generateTexts(
  alert: CapAlert,
  english: CapInfo,
  own: CapInfo | undefined,
  { language, isTest, longText }: { language: Language; isTest: boolean; longText: boolean },
): Texts {
  const wording = WORDINGS[language];
  const drill = alert.status.toLowerCase() === 'exercise' ? wording.exercise : isTest ? wording.test : undefined;
  const vtecs = vtecsOf(english);
  const isOver = /allclear/i.test(`${english.responseTypes}`) || (vtecs.length > 0 && vtecs.every(endsEvent));
  const what = joined(drill?.mark ?? '', nameOf(english, own, language), isOver ? wording.over : '');
  const until = isOver ? '' : untilOf(alert, english, language);
  const response = isOver ? undefined : actionOf(english);
  const action = drill?.action ?? (response ? ACTIONS[response][language] : '');
  const sender = sendersOf(alert, english, language);

  const lead = (...where: string[]): string => joined(stopped(joined(what, ...where)), action);
  const full = lead(wording.here, until);
  const advice = drill || isOver || response === 'monitor' ? '' : ACTIONS.monitor[language];
  // What happened and what to do are the last to go.
  const short = [full, lead(until), lead(wording.here), lead()]
    .flatMap((text) => [joined(text, action ? '' : advice, sender.short), joined(text, sender.short), text])
    .find((text) => text.length <= SHORT_CHARACTERS);

  const fits = (text: string): boolean => {
    const whole = joined(text, sender.long);
    if (!longText) return whole.length <= LONG_CHARACTERS;
    return whole.length <= MOST_CHARACTERS[[...whole].every((each) => gsmCodes(each)?.length === 1) ? 'gsm7' : 'ucs2'];
  };
  const body = extended(full, detailsOf(alert, english, own, language), fits);
  return { short: short ?? stopped(what), long: joined(body, body === full ? advice : '', sender.long) };
}
