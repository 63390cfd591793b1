// A request that is turned down, and the check on what a client sends.

import type { z } from 'zod';

export class Refusal extends Error {
  /** `message` gives the cause and the remedy. `more` joins it in the JSON body. */
  constructor(
    readonly status: number,
    message: string,
    readonly more: { retryAfterSeconds?: number; mistakes?: unknown[] } = {},
  ) {
    super(message);
  }
}

/** A schema's messages follow the words "must be", as those of the config do, unless they are sentences. */
export function checked<Schema extends z.ZodType>(schema: Schema, given: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(given ?? {});
  const [issue] = error?.issues ?? [];
  if (!issue) return data as z.output<Schema>;
  if (issue.code === 'unrecognized_keys')
    throw new Refusal(400, `There is no field ${JSON.stringify(issue.keys[0]?.slice(0, 40))}. Use ${issue.message}.`);
  if (issue.code === 'custom' && issue.params?.sentence)
    throw new Refusal(400, issue.params.reason ?? `${String(issue.path[0])} ${issue.message}`);
  throw new Refusal(
    400,
    issue.path.length ? `${String(issue.path[0])} must be ${issue.message}.` : 'The body must be a JSON object.',
  );
}
