// [[rule]]: what to do with which alerts.

import type { z } from 'zod';
import { about } from './about.js';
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
  events: about(eventCodes.optional(), {
    label: 'Events',
    help: 'Codes such as TOR. ??W means any code that ends in W.',
    unset: 'all',
    isCommon: true,
  }),
  originators: about(originatorCodes.optional(), { label: 'Originators', help: 'Such as WXR, CIV.', unset: 'all' }),
  locations: about(locationCodes.optional(), {
    label: 'Places',
    help: 'If empty, the places of the station are used.',
  }),
  in_polygon: about(flag.optional(), {
    label: "Only when the warned area covers the station's position",
    fallback: false,
  }),
  sources: about(names('["lp1"]').optional(), {
    label: 'Only from',
    help: 'If none is chosen, the rule applies to every source.',
    control: 'checks',
    suggests: 'sources',
    isCommon: true,
  }),
  urgencies: about(list(choice('Immediate', 'Expected', 'Future', 'Past', 'Unknown'), '["Immediate"]').optional(), {
    label: 'Only these urgencies',
    help: 'An alert heard by radio does not state this, so it will not match.',
  }),
  severities: about(list(choice('Extreme', 'Severe', 'Moderate', 'Minor', 'Unknown'), '["Extreme"]').optional(), {
    label: 'Only these severities',
    help: 'An alert heard by radio does not state this, so it will not match.',
  }),
  action: about(choice('log', 'relay', 'delay', 'hold'), {
    label: 'Action',
    options: { log: 'Only log', relay: 'Relay at once', delay: 'Relay after a delay', hold: 'Hold for an operator' },
  }),
  delay_s: about(between(1, MAX_DELAY_S).optional(), {
    label: 'Delay, seconds',
    onlyWith: { action: 'delay' },
    isRequired: true,
  }),
  priority: about(whole(1, 5).optional(), {
    label: 'Priority',
    help: 'From 1, which airs first, to 5.',
    unset: "the event's own",
  }),
  repeat: about(list(choice('extensions', 'continuations'), '["extensions"]').optional(), {
    label: 'Also air these follow-ups',
  }),
}).superRefine(({ action, delay_s }, context) => {
  if (action === 'delay' && !delay_s)
    complain(context, ['delay_s'], 'is missing, and the action is "delay". Add delay_s = 60.');
  if (action !== 'delay' && delay_s)
    complain(context, ['delay_s'], 'has no effect here. Set action = "delay", or remove it.');
});

export type RuleConfig = z.output<typeof rule>;
