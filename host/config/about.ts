// Lets the schema hold each key's label and help beside its type and default, and reads all four out again.

import { z } from 'zod';
import type { About, Control, Described, Value } from './description.js';

const notes = new WeakMap<z.core.$ZodType, Partial<About>>();

/** A copy of `schema` with this said of it. What is said of an outer layer overrides what is said of an inner one. */
export function about<Schema extends z.ZodType>(schema: Schema, said: Partial<About>): Schema {
  const copy = schema.clone();
  notes.set(copy, { ...notes.get(schema), ...said });
  return copy;
}

const optionsOf = (schema: z.ZodEnum): About['options'] =>
  Object.fromEntries(schema.options.map((option) => [option, `${option}`]));

/** What the innermost layer shows. */
function typeOf(schema: z.core.$ZodType): Partial<Described> {
  if (schema instanceof z.ZodObject)
    return { control: 'table', keys: Object.entries(schema.shape).map(([key, each]) => describe(each, key)) };
  if (schema instanceof z.ZodEnum) return { control: 'choice', options: optionsOf(schema) };
  if (schema instanceof z.ZodArray) {
    const { control, keys, options } = read(schema.element);
    const lists: Partial<Record<Control, Control>> = { table: 'tables', choice: 'checks', text: 'list' };
    return { control: lists[control ?? 'text'] ?? 'toml', keys, options };
  }
  const controls: Record<string, Control> = { boolean: 'flag', number: 'number', tuple: 'numbers', record: 'toml' };
  return { control: controls[schema._zod.def.type] ?? 'text' };
}

function read(schema: z.core.$ZodType): Partial<Described> {
  let found: Partial<Described>;
  if (schema instanceof z.ZodOptional) found = { ...read(schema.unwrap()), isRequired: false };
  else if (schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    found = { ...read(schema.unwrap()), isRequired: false, fallback: schema.def.defaultValue as Value };
  else if (schema instanceof z.ZodPipe) found = read(schema.in);
  else found = { isRequired: true, ...typeOf(schema) };
  const said = notes.get(schema);
  // A choice that was given no words is still offered.
  const options = (found.options ?? said?.options) && { ...found.options, ...said?.options };
  return { ...found, ...said, options };
}

export const describe = (schema: z.core.$ZodType, key = ''): Described => ({
  key,
  label: key,
  control: 'text',
  ...read(schema),
});
