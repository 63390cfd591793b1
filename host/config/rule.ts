// [[rule]]: what to do with which alerts.

import type { z } from 'zod';
import {
  between,
  choice,
  complain,
  eventCodes,
  flag,
  list,
  locationCodes,
  names,
  originatorCodes,
  table,
  whole,
} from './fields.js';

/** 47 CFR 11.51(n). */
export const MAX_DELAY_S = 15 * 60;

export const rule = table({
  events: eventCodes.optional(),
  originators: originatorCodes.optional(),
  locations: locationCodes.optional(),
  in_polygon: flag.optional(),
  sources: names('["lp1"]').optional(),
  urgencies: list(choice('Immediate', 'Expected', 'Future', 'Past', 'Unknown'), '["Immediate"]').optional(),
  severities: list(choice('Extreme', 'Severe', 'Moderate', 'Minor', 'Unknown'), '["Extreme"]').optional(),
  action: choice('log', 'relay', 'delay', 'hold'),
  delay_s: between(1, MAX_DELAY_S).optional(),
  priority: whole(1, 5).optional(),
  repeat: list(choice('extensions', 'continuations'), '["extensions"]').optional(),
}).superRefine(({ action, delay_s }, context) => {
  if (action === 'delay' && !delay_s) complain(context, ['action'], 'is "delay" with no time. Add delay_s = 60.');
  if (action !== 'delay' && delay_s)
    complain(context, ['delay_s'], 'has no effect here. Set action = "delay", or remove it.');
});

export type RuleConfig = z.output<typeof rule>;
