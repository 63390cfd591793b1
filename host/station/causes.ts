// Why the decider did something, as data, and the one place where that is put into words.

import type { CauseName, HazardEnd } from '../store/details.js';
import type { Action } from './hazard.js';

/** Why a message should air, though the station knows its hazard. An action is one that the rule asks to repeat. */
export type News = 'spread' | 'returned' | 'worse' | Action;
/** Why a header stands against a third burst that differs. */
export type Objection = 'only-sender' | 'odd-code' | 'vouched-for' | 'aired';
/** What a repeat has in common with a message that has aired or is to, and how far that one has got. */
export interface Likeness {
  same: 'hazard' | 'alert' | 'CAP message' | 'header';
  state: 'held' | 'queued' | 'on air' | 'sent' | 'aborted' | 'logged';
}

const NEWS: Partial<Record<News, string>> = {
  spread: "the hazard has reached more of the station's places",
  returned: 'the hazard had ended, and has returned',
  worse: 'the hazard has grown worse',
  update: 'it is an Update (ECIG 3.8.2)',
};
const OBJECTIONS: Record<Objection, string> = {
  'only-sender': "only the sender's ID differs",
  'odd-code': 'the third has a code that does not exist',
  'vouched-for': 'another source has the same',
  aired: 'it has gone to air',
};
const VALID_PERIOD = '(47 CFR 11.33(a)(10))';
const MONTHLY_TEST = 'a monthly test must air within 60 minutes (47 CFR 11.61(a)(1))';

export const END_WORDS: Record<HazardEnd, string> = {
  cancelled: 'it was cancelled',
  upgraded: 'it was upgraded',
  'allowed-to-expire': 'it was allowed to expire',
  'ran-out': 'it has expired',
  updated: 'it was updated, and no longer covers this area',
  unwatched: 'this area is no longer watched',
  lapsed: 'its messages have stopped, so it has left the list, though it may not be over',
};

/** What a hazard's end meant for the hazard itself, or for a message or an alert of it. */
type Effect =
  { of: 'hazard'; name: string; where?: string } | { of: 'message' | 'repeat' | 'waiting alert' | 'alert on air' };

const ended = (end: HazardEnd) => (effect: Effect) => {
  const words = END_WORDS[end];
  if (effect.of === 'hazard') return `${effect.name}${effect.where ? `, in ${effect.where}` : ''}: ${words}`;
  if (effect.of === 'message' || effect.of === 'repeat')
    return `${effect.of === 'repeat' ? 'duplicate: ' : ''}${words} (ECIG 3.8)`;
  const clause = end === 'updated' ? '(ECIG 3.8.2)' : '(ECIG 3.8.3)';
  return `${words}${effect.of === 'alert on air' ? ' while on air, and plays to its end' : ''} ${clause}`;
};

function repeated({ same, state }: Likeness): string {
  const fate = `${['held', 'queued', 'on air'].includes(state) ? 'is' : 'was'} ${state}`;
  return `duplicate: ${same === 'hazard' ? `its hazard ${fate}, and this adds nothing` : `the same ${same} ${fate} (ECIG 3.11)`}`;
}

/** The CAP rules and the devices have words of their own, which are passed on. */
const quoted = ({ words }: { words: string }): string => words;

const WORDS = {
  cancelled: ended('cancelled'),
  upgraded: ended('upgraded'),
  'allowed-to-expire': ended('allowed-to-expire'),
  'ran-out': ended('ran-out'),
  updated: ended('updated'),
  unwatched: ended('unwatched'),
  lapsed: ended('lapsed'),

  matched: () => 'two bursts matched',
  recovered: () => 'recovered from unequal bursts',
  board: ({ status }: { status?: string }) => `reported by the decoder board${status ? ` as ${status}` : ''}`,
  'third-burst': ({ header, objection }: { header: string; objection?: Objection }) =>
    `a clear third burst contradicts ${header}, which ${objection ? `stands: ${OBJECTIONS[objection]}` : 'it corrects'}`,
  // ECIG 3.9: a CAP test must be marked as one.
  cap: ({ test, msgType, identifier }: { test: boolean; msgType?: string; identifier?: string }) =>
    `CAP ${test ? 'TEST ' : ''}${msgType ?? 'message'}${identifier ? ` ${identifier.slice(0, 200)}` : ''}`,
  signer: ({ lapse }: { lapse: string }) => `its signer's certificate ${lapse}`,
  'county-added': ({ codes }: { codes: string[] }) =>
    `${codes.join(', ')} was put on the header, where ECIG 3.4.1.3 and 6.7 leave no room for it`,
  merged: ({ formerId }: { formerId: number }) => `hazard ${formerId} has proved to be the same as this one`,

  ecig: quoted,
  'not-for-eas': quoted,
  signature: ({ policy, distrust }: { policy: string; distrust?: string }) =>
    distrust ? `its signer is not trusted: ${distrust}` : `it is not signed, and this feed has signature = "${policy}"`,
  blocked: () => 'its sender blocked it from EAS (BLOCKCHANNEL)',
  trial: () => 'its VTEC marks it as a test or an experiment',
  'no-alert': () => 'it names no alert',
  'own-header': () => "the board is itself sending it, under this station's ID",
  'ends-hazard': () => 'it ends a hazard, and does not air (ECIG 3.8.3)',
  early: () => `its issue time is over 15 minutes in the future ${VALID_PERIOD}`,
  'out-of-date': () => `it has expired ${VALID_PERIOD}`,
  'surely-over': () => `it expired before the journal's last entry ${VALID_PERIOD}`,
  'hazard-over': () => 'its hazard is over, though the message has not expired',
  elsewhere: () => "its locations are outside the station's area",
  'no-rule': () => 'no rule matches it',
  'no-output': () => 'the station has no [output], so it is only logged',
  unconfirmed: () => `its header was recovered, with no two bursts equal ${VALID_PERIOD}`,
  'clock-in-doubt': () => 'its valid period was not checked, since the clock is in doubt',
  echo: () => 'duplicate: the header came again inside its own message',
  repeat: repeated,
  copy: repeated,
  'other-alert': () => 'duplicate: another alert tells of its hazard',

  rule: ({ number, action, delayS, follows }: { number: number; action: string; delayS?: number; follows?: string }) =>
    `rule ${number} says ${action}${delayS ? ` ${delayS} s` : ''}${follows ? `, as it follows a ${follows}` : ''}`,
  required: ({ event }: { event: string }) =>
    `${event === 'RMT' ? 'a monthly test for this area is always relayed' : `${event} is always relayed at once`} (47 CFR 11.51(m))`,
  originated: ({ by }: { by: string }) => `originated by ${by}`,
  news: ({ news }: { news: News }) => NEWS[news] ?? `its rule asks for ${news}s`,
  reserve: () => 'it airs only if the alert before it expires',
  'cap-preferred': () => 'this CAP copy is preferred (47 CFR 11.55)',
  operator: ({ by }: { by: string }) => `by ${by}`,
  'operator-on-air': ({ by }: { by: string }) => `by ${by}, while on air`,
  'monthly-test': ({ goesNext }: { goesNext: boolean }) => `${goesNext ? 'it goes next: ' : ''}${MONTHLY_TEST}`,
  'awaits-clock': () => 'it is from before the reboot, and waits until the clock is set or it is forwarded',
  replaced: ({ byId }: { byId: number }) => `it was updated, and alert ${byId} takes its place (ECIG 3.8.2)`,
  corrected: () => 'a clear third burst corrects its header',
  'withdrawn-on-air': ({ how }: { how: 'cancelled' | 'updated' }) => `it was ${how} while on air`,
  'waited-too-long': ({ state }: { state: string }) => `it expired while ${state} ${VALID_PERIOD}`,
  'not-repeated': () => 'repeat_interrupted is off',
  'airs-again': () => 'it will air again',
  'pre-empted': () => 'an EAN pre-empted it',
  stopped: () => 'the station was stopped',
  'went-down': () => 'the station went down while it was on air',
  output: quoted,
  source: ({ source }: { source: string }) => `from ${source}`,
  relayed: ({ source }: { source?: string }) => (source ? `relayed from ${source}` : 'originated here'),
  'cut-short': () => 'an EOM was sent for an alert that was cut short',

  unaired: ({ header, source, why }: { header: string; source: string; why: 'expired' | 'clock' }) =>
    `${header} from ${source} did not air: ${why === 'expired' ? 'it expired in the queue' : 'the clock calls it current, but the journal says that it has expired'}. Look in the journal for the cause, then acknowledge`,
  doubted: ({ header, source, why }: { header: string; source: string; why: 'recovered' | 'third-burst' }) =>
    `${header} from ${source} was not relayed, since ${why === 'recovered' ? 'no two of its bursts were equal' : 'its third burst says otherwise'}. Check whether the alert is real`,
  'alarm-over': () => 'the alarm is over',
  'alarm-unwatched': () => 'it is no longer watched',
  delivered: ({ title, to }: { title: string; to: string }) => `${JSON.stringify(title)} went to ${to}`,
} satisfies Record<CauseName, (facts: never) => string>;

type FactsOf<Name extends CauseName> = Parameters<(typeof WORDS)[Name]> extends [infer Facts] ? Facts : unknown;

export type Cause = { [Name in CauseName]: { is: Name } & FactsOf<Name> }[CauseName];
/** The first is the entry's cause, and the others add to its reason. */
export type Causes = [Cause, ...Cause[]];

export function inWords(...causes: Causes): { cause: CauseName; reason: string } {
  const words = causes.map((cause) => (WORDS[cause.is] as (facts: Cause) => string)(cause));
  return { cause: causes[0].is, reason: words.join('; ') };
}
