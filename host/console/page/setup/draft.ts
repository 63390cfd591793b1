// The answers so far.

import type { Answers, Source } from '../../setup/answers.js';
import type { Table } from '../forms/toml-edit.js';

export interface Draft {
  role: Answers['role'];
  id: string;
  locations: string[];
  /** By number, with the frequency if one was chosen. Undefined until the devices have been looked for. */
  dongles?: Record<string, number | 'nwr' | 'strongest'>;
  /** By number: the best weather channel that each has had. */
  strongestMhz: Record<string, number | undefined>;
  inputs: string[];
  stream: string;
  feeds: Answers['feeds'];
  output: string;
  notify?: Table;
  password: string;
  repeated: string;
  isShared: boolean;
  /** A unit is reached only from other machines. */
  isUnit: boolean;
}

export interface StepProps {
  draft: Draft;
  change(changes: Partial<Draft>): void;
}

export function sourcesOf({ dongles = {}, strongestMhz, inputs, stream }: Draft): Source[] {
  return [
    ...Object.entries(dongles).map(([number, choice]) => ({
      rtl_sdr: Number(number),
      frequency_mhz: choice === 'strongest' ? (strongestMhz[number] ?? ('nwr' as const)) : choice,
    })),
    ...inputs.map((device) => ({ device })),
    ...(stream.trim() ? [{ url: stream.trim() }] : []),
  ];
}

export function answersOf(draft: Draft): Answers {
  const { role, id, locations, feeds, output, notify, isShared } = draft;
  return {
    role,
    id: role === 'station' ? id.trim().toUpperCase() : { listener: 'HOME', lab: 'LAB' }[role],
    locations,
    sources: sourcesOf(draft),
    feeds,
    output: (role === 'station' && output) || undefined,
    notify: notify as Answers['notify'],
    isShared,
  };
}
