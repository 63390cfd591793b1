// Rules for the arguments that the SAME and the CAP functions share.

import { checkTimeZone } from '../same/explain.js';
import { listOf, matching, ofKind, optional, type Rule, text } from './check.js';

export const headerFields = {
  originator: matching('three letters', /^\w{3}$/),
  event: matching('three letters', /^\w{3}$/),
  locations: listOf(matching('six digits', /^\w{6}$/)),
  duration: matching('four digits', /^\d{4}$/),
  issued: matching('seven digits', /^\d{6,7}$/),
};

export const marineZones = optional(ofKind('the Map from parseMarineZones', 'Map'));

/** Checked even when the header at hand has no time to show, so that the next one brings no surprise. */
export const timeZone: Rule = optional((value, name) => text(value, name) ?? void checkTimeZone(value as string));
