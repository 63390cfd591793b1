// A unit's health, from the station's status. It says nothing of any WEA alert.

import { createRequire } from 'node:module';
import type { FleetConfig } from '../config/fleet.js';
import { describePlace } from '../same/places.js';
import { defaultPriority } from '../station/decide/priority.js';
import type { StationStatus } from '../station/status.js';
import { clip, type Health, MAX_ALARMS, MAX_HAZARD_PLACES, MAX_HAZARDS, MAX_PLACES, MAX_SOURCES } from './payloads.js';

/** All of the config that a reporter uses. */
export type UnitSettings = FleetConfig & { unit: string; station: string; locations: string[]; wea: boolean };

export const SOFTWARE: string = createRequire(import.meta.url)('../../package.json').version;

const states = (sources: { name: string; state: string }[]): Health['monitors'] =>
  sources.slice(0, MAX_SOURCES).map(({ name, state }) => ({ name, state }));

export function describeHealth(
  status: StationStatus,
  settings: UnitSettings,
  { state, joinedAt, lastAlert }: Pick<Health, 'state' | 'joinedAt' | 'lastAlert'>,
): Health {
  const { integrity } = status;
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
    hazards: status.hazards
      .toSorted((a, b) => defaultPriority(a.code ?? '') - defaultPriority(b.code ?? ''))
      .slice(0, MAX_HAZARDS)
      .map(({ code, name, places, until, confirmed }) => ({
        ...{ code, name: clip(name), until, confirmed },
        places: places.slice(0, MAX_HAZARD_PLACES).map((place) => describePlace(place).name),
      })),
    lastAlert,
  };
}
