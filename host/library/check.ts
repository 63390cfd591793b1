// Checks what a program passes to the library. Types do not bind JavaScript callers, so it is done here, once, and the
// code behind can trust its arguments' types. Ranges that it checks itself are not repeated.

import { TocsinError } from '../errors.js';

/** Gives what is wrong with a value, if anything, as a sentence about `name`. */
export type Rule = (value: unknown, name: string) => string | undefined;
type Rules = Record<string, Rule>;

/** By name, because a value from another realm, such as a worker's or a frame's, fails instanceof. */
const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (value == null || typeof value === 'number' || typeof value === 'boolean') return String(value);
  return `this ${kindOf(value)}`;
}

export const rule =
  (wanted: string, holds: (value: unknown) => unknown): Rule =>
  (value, name) =>
    holds(value) ? undefined : `${name} must be ${wanted}, not ${describe(value)}`;

export const ofKind = (wanted: string, ...kinds: string[]): Rule =>
  rule(wanted, (value) => kinds.includes(kindOf(value)));
export const oneOf = (...values: string[]): Rule =>
  rule(values.map((value) => `"${value}"`).join(' or '), (value) => values.includes(value as string));
export const matching = (wanted: string, pattern: RegExp): Rule =>
  rule(wanted, (value) => typeof value === 'string' && pattern.test(value));
export const optional =
  (check: Rule): Rule =>
  (value, name) =>
    value == null ? undefined : check(value, name);

export const text = ofKind('text', 'String');
export const bytes = ofKind('a Uint8Array or a Buffer', 'Uint8Array');
export const bytesOrText = ofKind('text, a Uint8Array or a Buffer', 'String', 'Uint8Array');
export const number = rule('a number', Number.isFinite);
export const positive = rule('a number above 0', (value) => typeof value === 'number' && value > 0);
export const flag = optional(rule('true or false', (value) => value === !!value || value === 0 || value === 1));
export const date = rule('a valid Date', (value) => kindOf(value) === 'Date' && !Number.isNaN(Number(value)));
/** For an argument that the function checks well itself. */
export const anything: Rule = () => undefined;

function firstFault<Item>(items: Iterable<Item>, faultOf: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const fault = faultOf(item);
    if (fault) return fault;
  }
  return undefined;
}

export const listOf =
  (check: Rule): Rule =>
  (value, name) =>
    Array.isArray(value)
      ? firstFault(value.entries(), ([index, item]) => check(item, `${name}[${index}]`))
      : ofKind('an array')(value, name);

/** Fields that are not named may hold anything. */
export const fields =
  (rules: Rules, wanted = 'an object'): Rule =>
  (value, name) =>
    kindOf(value) === 'Object'
      ? firstFault(Object.entries(rules), ([key, check]) =>
          check((value as Record<string, unknown>)[key], `${name}.${key}`),
        )
      : ofKind(wanted)(value, name);

/** For what only another function of the library makes: the remedy is to pass that, and not to mend a field. */
export const resultOf = (wanted: string, rules: Rules): Rule => rule(wanted, (value) => !fields(rules)(value, ''));

function checkArguments(rules: Rules, given: unknown[]): void {
  const fault = firstFault(Object.entries(rules).entries(), ([at, [argument, check]]) => check(given[at], argument));
  if (fault) throw new TocsinError(`The argument ${fault}.`);
}

/** No rule looks at every field of an alert or a report. Damage that deep shows as the engine's own error. */
function rethrow(error: unknown): never {
  if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
  const message = `An argument is not as docs/api.md describes it (${error.message}). Check its fields.`;
  throw new TocsinError(message, { cause: error });
}

function guarded<Result>(rules: Rules, given: unknown[], work: () => Result): Result {
  try {
    checkArguments(rules, given);
    return work();
  } catch (error) {
    return rethrow(error);
  }
}

/** `list.map(readCap)` also passes an index and the list, which are no options. */
const ownArguments = (given: unknown[]): unknown[] =>
  typeof given[1] === 'number' && Array.isArray(given[2]) && given[2][given[1]] === given[0]
    ? given.slice(0, 1)
    : given;

const named = <Value>(name: string, value: Value): Value => Object.defineProperty(value, 'name', { value: name });

/** `rules` has one entry for each argument, in order. */
export function checked<Work extends (...given: never[]) => unknown>(work: Work, rules: Rules): Work {
  return named(work.name, function (this: unknown, ...all: unknown[]) {
    const given = ownArguments(all);
    return guarded(rules, given, () => Reflect.apply(work, this, given));
  }) as unknown as Work;
}

/** As `checked`, but it rejects and never throws. */
export function checkedAsync<Work extends (...given: never[]) => Promise<unknown>>(work: Work, rules: Rules): Work {
  const start = checked(work, rules);
  const run = async (...given: never[]) => start(...given).catch(rethrow);
  return named(work.name, run) as Work;
}

/** As `checked`, for a constructor and for those methods that do not check their own arguments. */
export function checkedClass<Class extends new (...given: never[]) => object>(
  Base: Class,
  rules: Rules,
  methods: Record<string, Rules> = {},
): Class {
  class Checked extends (Base as unknown as new (...given: unknown[]) => object) {}
  for (const [name, methodRules] of Object.entries(methods)) {
    const value = checked(Base.prototype[name], methodRules);
    Object.defineProperty(Checked.prototype, name, { value, writable: true, configurable: true });
  }
  const Public = new Proxy(named(Base.name, Checked), {
    construct: (target, given, newTarget) => guarded(rules, given, () => Reflect.construct(target, given, newTarget)),
  });
  Checked.prototype.constructor = Public;
  return Public as unknown as Class;
}
