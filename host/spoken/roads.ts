// Roads, the short forms in the names of places, and points of the compass.

import { anyCase, anyOf, NAME, pattern, type Rule, rule, stopIfLast, tableOf } from './rule.js';
import type { Vocabulary } from './vocabulary.js';

/** A street's name is English in any language. */
const KINDS = tableOf(`RD=Road, RDS=Roads, ST=Street, STS=Streets, AVE=Avenue, BLVD=Boulevard, DR=Drive, LN=Lane,
  CT=Court, PL=Place, CIR=Circle, TRL=Trail, TER=Terrace, PKWY=Parkway, FWY=Freeway, EXPY=Expressway, TPKE=Turnpike,
  SQ=Square, CRK=Creek, JCT=Junction, HTS=Heights, CO=County, PT=Point`);
const TITLES = tableOf('ST=Saint, STE=Saint, MT=Mount, FT=Fort, PT=Point, DR=Doctor');
/** Tells "East St. Louis" from "Main St. Stay away". */
const SAINTS = `Albans Anthony Augustine Bernard Catherine Charles Clair Cloud Croix Elmo Francis Francois George Helena
  Helens Ignace James Joe John Johns Joseph Landry Lawrence Louis Lucie Marie Marks Martin Mary Marys Michael Paul Peter
  Peters Petersburg Regis Simons Tammany Thomas Vrain`.split(/\s+/);

const ROAD = anyOf([...KINDS.values(), 'Highway', 'Way', 'Loop', 'Pike']);
const WORD = String.raw`(?:${NAME}|\p{Lu}{2,}|\d+(?:st|nd|rd|th|ST|ND|RD|TH))`;
const AFTER_WORD = pattern`«${WORD} $`;
const AFTER_PREPOSITION = anyCase(
  pattern`«(?:in|at|of|on|to|near|and|or|for|the|from|call|contact|see|de|en|el|la|y) $`,
);
const BEFORE_WORD = pattern`^ ${WORD}`;
const BEFORE_SAINT = anyCase(pattern`^ ${anyOf(SAINTS)}»`);
const BEFORE_ROAD = pattern`^(?: ${WORD}){0,3} ${ROAD}»`;
const AFTER_ROAD = pattern`«${ROAD}\.? $`;
const AFTER_MOTION = anyCase(
  pattern`(?:«(?:moving|heading|traveling|winds?|miles?|millas?|al|hacia el|from the|to the)|\d ?(?:mi|nm|km)) $`,
);

const bothCases = (keys: Iterable<string>): string =>
  anyOf([...keys].flatMap((key) => [key, key[0] + key.slice(1).toLowerCase()]));

export function roadRules({ routes, compass, label, shortWords, abbreviations }: Vocabulary): Rule[] {
  const heading = (point: string): string =>
    compass.get(point) ?? `${compass.get(point.slice(0, 1))} ${compass.get(point.slice(1))}`;
  const prefixes = [...routes.keys(), 'Hwy', 'Rt', 'Rte', 'U.S.', 'Km'].filter((each) =>
    routes.has(each.toUpperCase().replaceAll('.', '')),
  );
  const number = String.raw`(\d{1,4})(?:([NSEW])»| ([NSEW])»(?!\.? \p{Lu})|»)(?![.,]\d)`;
  const numbered = (name = '', digits = '', point = ''): string =>
    `${name} ${label(Number(digits))}${point && ` ${heading(point)}`}`;
  return [
    rule(pattern`«(${anyOf(prefixes)})(\.? |-|)${number}`, ([prefix = '', gap, digits, joined, apart], { after }) => {
      // "Give US 5 minutes", "I 2 think".
      if (gap === ' ' && /^(I|US)$/.test(prefix) && /^ (minutes|hours|days)/i.test(after)) return undefined;
      return numbered(routes.get(prefix.toUpperCase().replaceAll('.', '')), digits, joined || apart);
    }),
    rule(anyCase(pattern`«(Highway|Interstate|Route|Road|Loop|Exit)[ -]${number}`), ([name, digits, joined, apart]) =>
      numbered(name, digits, (joined || apart)?.toUpperCase()),
    ),
    rule(
      pattern`«(${bothCases(new Set([...KINDS.keys(), ...TITLES.keys()]))})»(\.?)`,
      ([short = '', dot = ''], { before, after }) => {
        const key = short.toUpperCase();
        const [kind, title] = [KINDS.get(key), TITLES.get(key)];
        const isNamed = AFTER_WORD.test(before) && !AFTER_PREPOSITION.test(before);
        if (key === 'CO' && short === key) return undefined;
        if (/\d ?$/.test(before) && /^(FT|SQ)$/.test(key)) return undefined;
        if (title && BEFORE_WORD.test(after) && (!kind || !isNamed || (key === 'ST' && BEFORE_SAINT.test(after))))
          return title;
        if (key === 'AVE' && !isNamed && /^ [\p{Lu}\d]/u.test(after)) return abbreviations.get('av') ?? kind;
        if (!kind || !(isNamed || /^(RD|BLVD|PKWY|FWY)$/.test(key) || /\b[A-Z] $/.test(before))) return undefined;
        return (
          kind + (/^ ([NS][EW]?(?!\. \p{Lu})|Sheriff|Emergency|EMA|Fire)\b/u.test(after) ? '' : stopIfLast(dot, after))
        );
      },
    ),
    rule(
      pattern`(?<![.'-])«(N[NE]?E|N[N]?W|S[S]?[EW]|E[NS]E|W[NS]W|[NSEW])»(?![-']|\.\p{L})(\.?)`,
      ([point = '', dot = ''], { before, after }) => {
        const isMoving = AFTER_MOTION.test(before);
        if (shortWords.includes(point.toLowerCase()) || point === 'ESE')
          return isMoving || AFTER_ROAD.test(before) ? heading(point) + dot : undefined;
        // A letter that an earlier rule spelled out.
        if (point.length === 1 && (/(^|[ -])[A-Z] $/.test(before) || /^ [A-Z]\b/.test(after))) return undefined;
        if (BEFORE_ROAD.test(after) && !/^ (Street|Avenue)/.test(after) && !AFTER_ROAD.test(before))
          return heading(point);
        const opensName =
          BEFORE_WORD.test(after) && /(^|\d |[a-z,] )$/.test(before) && !/\p{Lu}\p{Ll}+ $|zone $/u.test(before);
        if (opensName && !isMoving) return heading(point);
        return point.length > 1 || isMoving || AFTER_ROAD.test(before) || /^ of\b/i.test(after)
          ? heading(point) + stopIfLast(dot, after)
          : undefined;
      },
    ),
  ];
}
