// The states' postal codes. Many are words as well (OR, IN, LA), or other abbreviations (NE, MT, CT).

import { STATES } from '../same/regions.js';
import { type Around, anyOf, NAME, pattern, type Rule, rule } from './rule.js';
import { spell, type Vocabulary } from './vocabulary.js';

/** These mean nothing else. */
const SURE = /^(AK|AZ|FL|IA|IL|KS|KY|MN|NC|NH|NJ|NV|NY|TN|TX|VT|WI|WV|WY)$/;
/** These need more than a name before them. */
const UNSURE = /^(AS|CO|CT|DE|FM|HI|ID|IN|ME|MH|MP|MT|NE|OK|OR|PW|UM|VI)$/;
const NEED_COMMA = /^(AS|FM|MH|MP|PW|UM|VI)$/;
/** "Stay IN", "Photo ID", "Main St NE", "12 Oak CT". */
const AFTER_NO_TOWN =
  /\b(Stay|Shelter|Go|Get|Come|Check|Call|Text|Bring|Photo|All|Not|Is|Moving|Winds?|St|Street|Ave|Avenue|Rd|Road|Blvd|Dr)\.? $|\b\d{1,5} \w+ $/;
const AFTER_COUNTY = /\b(County|Parish|Borough|Municipio|Census Area|city),? $|\b(COUNTY|PARISH), $/;
const AFTER_OFFICE = pattern`(?:NWS|SNM|(?:Service|SERVICE)(?: in| IN)?)(?:[ /]${NAME}\.?){1,4}(?: [A-Z]{2})* $`;
const AFTER_NAME = pattern`«${NAME},?(?: [A-Z]{2})* $`;
const AFTER_CAPITALS = pattern`«\p{Lu}{3,},? $`;
const BEFORE_COUNTY = pattern`^(?: ${NAME}){1,3} (?:County|Parish)»`;
const BEFORE_NAME = pattern`^ ${NAME}`;
const ENDS_PLACE = pattern`^(?:[.,;:)/*]|$| \d{5}»| (?:and|until|from|has|is|at|for|y|desde|hasta|ha)»)`;

function isState(code: string, { before, after }: Around, isWord: boolean): boolean {
  const ends = ENDS_PLACE.test(after);
  if (SURE.test(code) || AFTER_OFFICE.test(before)) return true;
  // An IPAWS sender's name starts with its state.
  if (/(Message from|Mensaje de) $/.test(before) || (!before && !isWord && BEFORE_COUNTY.test(after)))
    return BEFORE_NAME.test(after) || !isWord;
  if (AFTER_COUNTY.test(before) && (ends || !isWord)) return true;
  const hasComma = before.endsWith(', ');
  const [isNamed, isShouted] = [AFTER_NAME.test(before), AFTER_CAPITALS.test(before)];
  if (!UNSURE.test(code) && !isWord) return isNamed || (isShouted && (hasComma || ends));
  if (!(isNamed || isShouted) || !ends || /^ at \d+ (mile|knot)/i.test(after)) return false;
  if (hasComma || /^ \d{5}\b/.test(after)) return true;
  return isNamed && !NEED_COMMA.test(code) && !AFTER_NO_TOWN.test(before);
}

export function stateRules({ states, shortWords }: Vocabulary): Rule[] {
  const names = new Map([...STATES].map(([number, [code, name]]) => [code, states[number] ?? name]));
  names.set('DC', spell('DC'));
  return [
    rule(pattern`«(${anyOf(names.keys())})(?:»-(?=\d)|»)`, ([code = ''], around) => {
      const isWord = shortWords.includes(code.toLowerCase());
      // A state's highway, such as OH-25.
      if (/^\d/.test(around.after)) return /^(FM|MP|PR)$/.test(code) ? undefined : `${names.get(code)} `;
      return isState(code, around, isWord) ? names.get(code) : undefined;
    }),
  ];
}
