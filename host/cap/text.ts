// The alert text of ECIG 3.6.4, and the script that speech reads from it (3.5.4).

import { type CapInfo, firstParameter } from './alert.js';
import { baseLanguage, DEFAULT_LANGUAGE, isEnglishNotSpanish } from './languages.js';
import { marineZonesIn } from './marine-zones.js';
import { type Passage, type ScriptLine, scriptOf } from './script.js';
import { ENGLISH, hazardPeriod, requiredSentence, type SentenceFacts, SPANISH } from './sentence.js';
import { collapse, MAX_TEXT_LENGTH, shorten, shortenAtWord } from './shorten.js';

export interface AlertText {
  text: string;
  script: ScriptLine[];
}

/** What follows the opening sentence. A part that the block lacks is empty. */
type Body = Record<'sender' | 'description' | 'instruction', string>;

const BODY_PARTS = ['sender', 'description', 'instruction'] as const;
/** Where space runs out, a sender's name may not crowd out what the public must do. */
const MAX_CROWDED_SENDER_LENGTH = 200;

/** More would crowd out what to do, so the zones are then numbered. */
const MAX_ZONE_NAMES_LENGTH = 400;

const join = (parts: string[]): string => parts.filter(Boolean).join(' ');
const joinBody = (body: Body): string => join(BODY_PARTS.map((part) => body[part]));

function bodyOf(info: CapInfo, messageFrom: string): Body {
  const easText = collapse(firstParameter(info, 'EASText'));
  if (easText) return { sender: '', description: '', instruction: easText };
  const name = collapse(info.senderName);
  const sender = name && `${messageFrom} ${name}${/[.!?]$/.test(name) ? '' : '.'}`;
  return { sender, description: collapse(info.description), instruction: collapse(info.instruction) };
}

/** ECIG 3.6.4.4: half the room each for description and instruction, and what one does not need goes to the other. */
function fit(body: Body, room: number, cut: typeof shorten): Body {
  const whole = joinBody(body);
  if (whole.length <= room) return body;
  const { description, instruction } = body;
  const senderLength = shorten(body.sender, MAX_CROWDED_SENDER_LENGTH).length;
  const left = room - (senderLength ? senderLength + 1 : 0);
  // With no room for two ellipses there is nothing to share.
  if (left < 8) return { sender: '', description: '', instruction: cut(whole, room) };
  const shared = left - (description && instruction ? 1 : 0);
  const forDescription = Math.max(Math.floor(shared / 2), shared - instruction.length);
  const forInstruction = shared - Math.min(description.length, forDescription);
  return {
    sender: cut(body.sender, MAX_CROWDED_SENDER_LENGTH),
    description: cut(description, forDescription),
    instruction: cut(instruction, forInstruction),
  };
}

/** The weather service's Spanish blocks repeat the English bulletin, and only their text for phones is Spanish. */
function inSpanish(body: Body, info: CapInfo): Body {
  const [description = '', instruction = ''] = [body.description, body.instruction].map((text) => {
    // A few words, such as "Evacuate.", may show no language of their own.
    return isEnglishNotSpanish(text, `${body.description} ${body.instruction}`) ? '' : text;
  });
  if (description === body.description && instruction === body.instruction) return body;
  const forPhones = ['CMAMlongtext', 'CMAMtext']
    .map((name) => collapse(firstParameter(info, name)))
    .find((text) => text && !isEnglishNotSpanish(text));
  if (!forPhones) return body;
  return { ...body, description: instruction ? forPhones : description, instruction: instruction || forPhones };
}

/** Without the product's code, and without a description that the instruction only repeats. */
function worthSaying(body: Body, info: CapInfo): Body {
  const product = collapse(firstParameter(info, 'AWIPSidentifier'));
  const hasProduct = product && `${body.description} `.startsWith(`${product} `);
  const description = hasProduct ? body.description.slice(product.length + 1) : body.description;
  const [first, second] = [description, body.instruction].map((text) => text.toLowerCase().replace(/[.!]$/, ''));
  return { ...body, description: first === second ? '' : description };
}

/** The sentence is in Spanish for a Spanish block, and in English for any other. */
export function alertText(info: CapInfo, facts: SentenceFacts): AlertText {
  const isSpanish = baseLanguage(info.language) === 'es';
  const wording = isSpanish ? SPANISH : ENGLISH;
  const marineZones = facts.marineZones ?? marineZonesIn(info, MAX_ZONE_NAMES_LENGTH);
  const sentence = requiredSentence({ ...facts, marineZones }, wording, hazardPeriod(info, facts, wording));
  const room = MAX_TEXT_LENGTH - sentence.length - 1;
  const body = bodyOf(info, wording.messageFrom);
  const said = fit(worthSaying(isSpanish ? inSpanish(body, info) : body, info), room, shortenAtWord);
  const sentenceLanguage =
    baseLanguage(info.language) === baseLanguage(wording.language) ? info.language : wording.language;
  const passages = BODY_PARTS.map((part): Passage => {
    // English that nothing could replace is at least read in an English voice.
    const isEnglish =
      isSpanish && part !== 'sender' && isEnglishNotSpanish(said[part], `${said.description} ${said.instruction}`);
    return { language: isEnglish ? DEFAULT_LANGUAGE : info.language, text: said[part], part };
  });
  return {
    text: join([sentence, joinBody(fit(body, room, shorten))]),
    script: scriptOf([{ language: sentenceLanguage, text: sentence, part: 'opening' }, ...passages]),
  };
}
