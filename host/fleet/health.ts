// A unit's health, from the station's status. It says nothing of any WEA alert.

import { createRequire } from 'node:module';
import type { FleetConfig } from '../config/fleet.js';
import { URGENCIES } from '../devices/notices/notice.js';
import { parseHeader } from '../same/header.js';
import { defaultPriority } from '../station/decide/priority.js';
import type { HazardStatus } from '../station/decide/summary.js';
import type { StationStatus } from '../station/status.js';
import { clip, type Health, MAX_ALARMS, MAX_HAZARD_PLACES, MAX_HAZARDS, MAX_PLACES, MAX_SOURCES } from './payloads.js';

/** All of the config that a reporter uses. */
export type UnitSettings = FleetConfig & { unit: string; station: string; locations: string[]; wea: boolean };

export const SOFTWARE: string = createRequire(import.meta.url)('../../package.json').version;

const states = (sources: { name: string; state: string }[]): Health['monitors'] =>
  sources.slice(0, MAX_SOURCES).map(({ name, state }) => ({ name, state }));

/** Home Assistant drops attributes of over 16,384 bytes. */
const MAX_HAZARDS_BYTES = 15_000;

/** As Home Assistant's templates write it: with spaces, and with an escape for each letter that is not plain ASCII. */
const sizeOf = (value: unknown): number => JSON.stringify(value, null, 1).replace(/[^\n -~]|[<>&']/g, '\\u0000').length;

/** The most urgent first. Where there is not room for all, texts are cut from the last, and then hazards left out. */
function describeHazards(all: readonly HazardStatus[]): Health['hazards'] {
  const rankOf = ({ urgency, code }: HazardStatus) => 10 * URGENCIES.indexOf(urgency) + defaultPriority(code ?? '');
  const chosen = all.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, MAX_HAZARDS);
  const hazards = chosen.map(({ id, code, name, placeNames, since, until, ends, confirmed, severity, urgency }) => ({
    ...{ id, code, name: clip(name), places: placeNames.slice(0, MAX_HAZARD_PLACES).map(clip) },
    ...{ since, until, ends, confirmed, severity, urgency, text: '' },
  }));
  while (sizeOf(hazards) > MAX_HAZARDS_BYTES) hazards.pop();
  for (const [place, hazard] of hazards.entries()) {
    // Each may take twice its share of what is left, so that the first have the most and the last have some.
    const left = hazards.length - place;
    const room = ((MAX_HAZARDS_BYTES - sizeOf(hazards)) * Math.min(2, (left + 1) / 2)) / left;
    const { text = '' } = chosen[place] ?? {};
    let length = Math.min(text.length, Math.floor(room));
    while (length && sizeOf(text.slice(0, length)) + 6 > room) length = Math.floor(0.9 * length);
    // A cut must not leave half of a character.
    const kept = text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
    hazard.text = kept === text ? text : kept && `${kept}…`;
  }
  return hazards;
}

export function describeHealth(
  status: StationStatus,
  settings: UnitSettings,
  { state, joinedAt }: Pick<Health, 'state' | 'joinedAt'>,
): Health {
  const { integrity, lastAlert } = status;
  return {
    version: 1,
    time: status.time,
    state,
    station: settings.station,
    software: SOFTWARE,
    locations: settings.locations.slice(0, MAX_PLACES),
    joinedAt,
    startedAt: status.startedAt,
    intervalS: settings.health_s,
    clockInDoubt: status.clockInDoubt,
    monitors: states(status.monitors),
    feeds: states(status.feeds),
    output: status.output.state,
    wea: settings.wea,
    carrier: settings.carrier ?? null,
    onAir: status.onAir !== null,
    queued: status.queue.length,
    alarms: status.alarms
      .slice(0, MAX_ALARMS)
      .map(({ name, reason, since }) => ({ name: clip(name), reason: clip(reason), since })),
    platform: integrity
      ? { state: integrity.state, reason: clip(integrity.reason), key: integrity.key, digest: integrity.digest }
      : null,
    hazards: describeHazards(status.hazards),
    lastAlert: lastAlert && parseHeader(lastAlert.header) ? lastAlert : null,
  };
}
